"""Keeping plans: the database that work is saved in, and the file that a plan travels in."""
