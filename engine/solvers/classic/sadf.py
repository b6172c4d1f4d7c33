"""Savings with angle and distance factors: Fenerci (2013), section 5.2.1.3.

SSA, with each saving raised for a narrow angle, and for being short among the pairs of like angle.
The distance factor is 1 for the farthest pair, as in the thesis's example and tables; its prose
says the closest.
"""

from functools import cache

import numpy as np

from engine.base.array_types import Floats
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.parameter_sweep import ParameterValues
from engine.solvers.classic.savings_pairs import SavingsPairs
from engine.solvers.classic.sequential import solve_sequentially
from engine.solvers.method import Run

_SECTOR_DEGREES = 10
_WIDEST_SECTOR = 17


def solve(problem: Problem, run: Run) -> Plan:
    pair_scores = cache(_pair_scores)

    def adjusted_savings(pairs: SavingsPairs, setting: ParameterValues) -> Floats:
        narrowness, closeness = pair_scores(pairs)
        angle_factor = 1 + narrowness * setting["angle_weight"] / 100
        distance_factor = 1 + closeness * setting["distance_weight"] / 100
        return pairs.savings * angle_factor * distance_factor

    return solve_sequentially(problem, run, "SADF", adjusted_savings)


def _pair_scores(pairs: SavingsPairs) -> tuple[Floats, Floats]:
    """Each pair's narrowness and closeness, from which its two factors are made.

    Narrowness is the number of 10° sectors of angle that are wider than the pair's. Closeness is
    the share of the pairs in its sector that are farther apart.
    """
    sectors = (pairs.angles // _SECTOR_DEGREES).astype(np.intp)
    sizes = np.bincount(sectors)
    ranks = np.empty(len(sectors))
    ranks[np.lexsort((-pairs.km, sectors))] = np.arange(len(sectors))
    ranks -= (sizes.cumsum() - sizes)[sectors]
    return (_WIDEST_SECTOR - sectors).astype(float), ranks / sizes[sectors]
