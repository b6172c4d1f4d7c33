"""The tabs of the Methods page."""
