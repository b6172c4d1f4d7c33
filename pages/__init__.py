"""The dashboard: a folder for each page, over shared widgets and the tab's state."""
