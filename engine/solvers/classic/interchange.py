"""Node interchange: Akyüz (1991), section 3.2.3.

The best move of one stop, or swap of two, between routes is made until none saves anything. The
routes are then made 2-optimal, and the search starts again. In a large plan, a stop is tried only
with its nearest others.
"""

from collections.abc import Sequence

import numpy as np

from engine.base.array_types import Indices
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.exchanges import in_route_order
from engine.solvers.classic.improving import descend, improve
from engine.solvers.classic.insertion_points import LEAST_GAIN
from engine.solvers.classic.neighbourhood import Neighbourhood, nearest_clients
from engine.solvers.classic.network import Tour
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.method import Run

_MOST_PAIRS = 40_000  # which is every pair of 200 stops
_FEWEST_NEIGHBOURS = 20


def solve(problem: Problem, run: Run) -> Plan:
    return improve(problem, run, "Interchange", interchange)


def two_optimal(checker: TourChecker, tours: Sequence[Tour], run: Run) -> list[Tour]:
    """First-improvement 2-opt in each tour: Akyüz (1991), section 3.2.2.

    After each exchange, the search starts again from the first leg.
    """
    return [descend(checker, tour, run, in_route_order) for tour in tours]


def interchange(checker: TourChecker, tours: Sequence[Tour], run: Run) -> list[Tour]:
    """Alternates 2-opt with the best moves and swaps between tours, until nothing changes."""
    most = max(_FEWEST_NEIGHBOURS, _MOST_PAIRS // max(1, len(checker.network.clients)))
    neighbours = nearest_clients(checker.network, most)
    while True:
        start = tours = two_optimal(checker, tours, run)
        while not run.is_over and (better := _after_best_move(checker, tours, neighbours)):
            tours = better
        if tours == start:
            return start


def _after_best_move(
    checker: TourChecker, tours: Sequence[Tour], neighbours: Indices
) -> list[Tour]:
    """The tours after the best allowed move or swap. Empty if none saves anything."""
    tours = [tour for tour in tours if tour.nodes]
    if len(tours) < 2:
        return []
    neighbourhood = Neighbourhood(checker.network, tours, neighbours, within_routes=False)
    noise = LEAST_GAIN * (1 + max(tour.van.vehicle.cost_per_km for tour in tours))
    for move in neighbourhood.best_first(
        np.where(neighbourhood.changes < -noise, neighbourhood.changes, np.inf)
    ):
        if checker.allows(list(move.tours.values()), [tours[number] for number in move.tours]):
            moved = [move.tours.get(number, tour) for number, tour in enumerate(tours)]
            if checker.stocks.cover(moved):
                return moved
    return []
