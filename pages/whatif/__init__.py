"""The tabs of the Scenarios page."""
