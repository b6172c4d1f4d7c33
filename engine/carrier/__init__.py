"""Hired trucks at least cost under a carrier's tariff, after Koca (2010)."""
