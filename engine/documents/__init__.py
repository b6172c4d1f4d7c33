"""A problem and a plan to JSON and back, for exported files and for the store."""
