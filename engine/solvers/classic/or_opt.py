"""Or-opt: Akyüz (1991), section 3.2.4. Relocates two stops, or else one, within their route.

He puts two stops back in reverse. They are also tried as they were, for one-way distances.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.improving import descend, improve
from engine.solvers.classic.insertion_points import LEAST_GAIN
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.method import Run

_STRINGS = ((2, True), (2, False), (1, False))  # how many stops, and whether they are reversed


def solve(problem: Problem, run: Run) -> Plan:
    return improve(problem, run, "Or-opt", or_opt)


def or_opt(checker: TourChecker, tours: Sequence[Tour], run: Run) -> list[Tour]:
    return [descend(checker, tour, run, _relocations) for tour in tours]


def _relocations(network: Network, tour: Tour) -> Iterator[Tour]:
    """The tour after each relocation of a string of nodes that saves km."""
    km, nodes, path = network.km, tour.nodes, np.array(tour.path)
    points = np.arange(tour.van.locked, len(nodes) + 1)
    for length, is_reversed in _STRINGS:
        starts = np.arange(tour.van.locked, len(nodes) - length + 1)[:, np.newaxis]
        before, first, last, after = (path[starts + n] for n in (0, 1, length, length + 1))
        saved = km(before, first) + km(last, after) - km(before, after)
        if is_reversed:
            saved += km(first, last) - km(last, first)
            first, last = last, first
        tails, heads = path[points], path[points + 1]
        added = km(tails, first) + km(last, heads) - km(tails, heads)
        is_elsewhere = (points < starts) | (points > starts + length)
        for start, point in (
            np.argwhere((saved - added > LEAST_GAIN) & is_elsewhere) + tour.van.locked
        ):
            string, rest = nodes[start : start + length], nodes[:start] + nodes[start + length :]
            at = point if point < start else point - length
            moved = (*rest[:at], *(string[::-1] if is_reversed else string), *rest[at:])
            yield network.without_empty_trips(tour.through(moved))
