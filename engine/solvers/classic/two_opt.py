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
    return [_single_pass(checker, tour, run) for tour in tours]


def _single_pass(checker: TourChecker, tour: Tour, run: Run) -> Tour:
    legs = [frozenset(leg) for leg in pairwise(tour.path)]
    changes, places = changes_km(checker.network, tour), _places(tour)
    for number, leg in enumerate(legs):
        if run.is_over:
            break
        for later in legs[number + 1 :] if leg in places else ():
            first, second = sorted((places[leg], places.get(later, places[leg])))
            if changes[first, second] < np.inf:
                shorter = exchanged(checker.network, tour, first, second)
                if checker.allows([shorter], [tour]):
                    tour = shorter
                    changes, places = changes_km(checker.network, tour), _places(tour)
                    break
    return tour


def _places(tour: Tour) -> dict[frozenset[int], int]:
    """A leg still exists if it is now driven the other way."""
    return {frozenset(leg): position for position, leg in enumerate(pairwise(tour.path))}
