"""The Threshold algorithm of Mızrak Özfırat (2008): chapters 4 and 5, and section 6.1.1."""

from engine.solvers.exact.threshold.algorithm import solve

__all__ = ["solve"]
