"""Reads cells as values. A convention is decided for a whole column, never for one cell."""
