"""The compiled part of the search. `arrays` has the data, and `annealing` is the entry point."""
