"""Single-pass 2-opt: Fenerci (2013), section 5.2.2.1.

Each leg of the starting route, in order, is exchanged with the first later one that still exists
and gives a gain. The thesis's worked example is garbled, and this reading fits its tables best.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.exchanges import changes_km, exchanged
from engine.solvers.classic.improving import improve
from engine.solvers.classic.network import Tour
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return improve(problem, run, "2-opt", two_opt)


def two_opt(checker: TourChecker, tours: Sequence[Tour], run: Run) -> list[Tour]:
    """Makes one pass of 2-opt exchanges over each tour's legs."""
    return [_single_pass(checker, tour, run) for tour in tours]


def _single_pass(checker: TourChecker, tour: Tour, run: Run) -> Tour:
    legs = [frozenset(leg) for leg in pairwise(tour.path)]
    changes, positions = changes_km(checker.network, tour), _leg_positions(tour)
    for number, leg in enumerate(legs):
        if run.is_over:
            break
        for later in legs[number + 1 :] if leg in positions else ():
            first, second = sorted((positions[leg], positions.get(later, positions[leg])))
            if changes[first, second] < np.inf:
                shorter = exchanged(checker.network, tour, first, second)
                if checker.allows_alone(shorter, tour):
                    tour = shorter
                    changes, positions = changes_km(checker.network, tour), _leg_positions(tour)
                    break
    return tour


def _leg_positions(tour: Tour) -> dict[frozenset[int], int]:
    """Each leg's position in the tour, by its two ends, so that a reversed leg is still found."""
    return {frozenset(leg): position for position, leg in enumerate(pairwise(tour.path))}
