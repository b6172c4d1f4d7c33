"""The compiled part of the search. `layout` has the arrays, and `annealing` is the way in."""
