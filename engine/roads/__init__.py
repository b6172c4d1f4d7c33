"""Distances, times and paths over roads: from a table, a map extract, a server or a matrix."""
