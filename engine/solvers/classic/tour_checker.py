"""The feasibility and cost of a tour, as the evaluator would give them."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from engine.model.evaluator.violation import exceeds
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.quick_check import QuickCheck
from engine.solvers.classic.stocks import Stocks

_MOST_REMEMBERED = 50_000


class TourChecker:
    """Tells whether a tour keeps the rules (`fits`) and what it costs (`cost`), with a cache.

    `fits` tries the quick check first, and asks the evaluator when that cannot tell. Tours that
    each fit must also be covered, all together, by the `stocks`.
    """

    def __init__(self, network: Network) -> None:
        self.network, self._quick_check = network, QuickCheck(network)
        self.stocks = Stocks(network)
        self._pays_by_the_hour = any(vehicle.cost_per_hour for vehicle in network.problem.fleet)
        self.fits = lru_cache(_MOST_REMEMBERED)(self._fits)
        self.cost = lru_cache(_MOST_REMEMBERED)(self._cost)

    def total(self, tours: Iterable[Tour]) -> float:
        """The cost of all these tours."""
        return sum(map(self.cost, tours))

    def allows(self, shorter: Sequence[Tour], before: Sequence[Tour]) -> bool:
        """Whether tours that save driving keep the rules, and do not lose the saving.

        It may be lost in wages, or with a reload that was dropped and lay on a short cut.
        """
        if not all(map(self.fits, shorter)):
            return False
        may_cost_more = self._pays_by_the_hour or _node_count(shorter) < _node_count(before)
        return not (may_cost_more and exceeds(self.total(shorter), self.total(before)))

    def allows_alone(self, shorter: Tour, before: Tour) -> bool:
        """As `allows`, whatever the other tours load: so it takes no more from any stock."""
        return self.allows([shorter], [before]) and not self.stocks.draw_more([shorter], [before])

    def _fits(self, tour: Tour) -> bool:
        verdict = self._quick_check.verdict(tour) if tour.nodes else True
        if verdict is False or not self.stocks.cover([tour]):
            return False
        return verdict or self.cost(tour) < math.inf

    def _cost(self, tour: Tour) -> float:
        """The evaluator's cost of a tour: 0 if it is empty, and infinite if it breaks a rule."""
        if not tour.nodes:
            return 0.0
        journey = evaluate_route(self.network.problem, self.network.route(tour))
        return math.inf if route_violations(self.network.problem, journey) else journey.cost


def _node_count(tours: Iterable[Tour]) -> int:
    return sum(len(tour.nodes) for tour in tours)
