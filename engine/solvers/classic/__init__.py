"""The published construction and improvement heuristics, one to a file, and their shared parts."""
