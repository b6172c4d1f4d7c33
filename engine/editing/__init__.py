"""Changing a plan by hand: moves, amendments, locks, and the history that undoes them."""
