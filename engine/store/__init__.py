"""Saved work: the database of plans, weeks and carrier loads, and a batch's folder of results."""
