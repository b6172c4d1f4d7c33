"""Enhanced 2-opt: Fenerci (2013), section 5.2.2.2. Best-improvement 2-opt within each route."""

from collections.abc import Iterator, Sequence

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.exchanges import changes_km, exchanged
from engine.solvers.classic.improving import descend, improve
from engine.solvers.classic.insertion_points import ascending
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return improve(problem, run, "Enhanced 2-opt", enhanced_two_opt)


def enhanced_two_opt(checker: TourChecker, tours: Sequence[Tour], run: Run) -> list[Tour]:
    """Makes the best feasible 2-opt exchange in each tour, until none saves anything."""
    return [descend(checker, tour, run, _best_first) for tour in tours]


def _best_first(network: Network, tour: Tour) -> Iterator[Tour]:
    changes = changes_km(network, tour)
    for index in ascending(changes):
        yield exchanged(network, tour, *divmod(index, len(changes)))
