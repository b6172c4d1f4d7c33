"""The Register tab of the Data page."""
