"""The published heuristics, one to a file, over a few shared parts."""
