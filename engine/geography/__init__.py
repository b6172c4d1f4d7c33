"""Coasts and towns, from installed data: the offline map, and evidence about coordinates."""
