"""PyVRP's iterated local search (Wouda, Lan and Kool, 2024) as a method."""

from engine.solvers.pyvrp.search import solve

__all__ = ["solve"]
