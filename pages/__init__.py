"""The dashboard: one thin file for each page."""
