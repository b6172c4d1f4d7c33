"""Coasts and towns, for the offline map and as evidence about coordinates."""
