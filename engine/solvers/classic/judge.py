"""Whether a tour keeps the rules, and what it costs. The evaluator has the last word."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from engine.model.journey import follow
from engine.model.rules import broken_on_route
from engine.model.violation import exceeds
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.screen import Screen

_MOST_REMEMBERED = 50_000


class Judge:
    def __init__(self, network: Network) -> None:
        self.network, self._screen = network, Screen(network)
        self._pays_by_the_hour = any(vehicle.cost_per_hour for vehicle in network.problem.fleet)
        self.fits = lru_cache(_MOST_REMEMBERED)(self._fits)
        self.cost = lru_cache(_MOST_REMEMBERED)(self._cost)

    def total(self, tours: Iterable[Tour]) -> float:
        return sum(map(self.cost, tours))

    def allows(self, shorter: Sequence[Tour], before: Sequence[Tour]) -> bool:
        """Whether a change that saves driving keeps the rules, and does not lose it in wages."""
        return all(map(self.fits, shorter)) and not (
            self._pays_by_the_hour and exceeds(self.total(shorter), self.total(before))
        )

    def _fits(self, tour: Tour) -> bool:
        verdict = self._screen.verdict(tour) if tour.nodes else True
        return self.cost(tour) < math.inf if verdict is None else verdict

    def _cost(self, tour: Tour) -> float:
        """Infinite if it breaks a rule."""
        if not tour.nodes:
            return 0.0
        journey = follow(self.network.problem, self.network.route(tour))
        return math.inf if broken_on_route(self.network.problem, journey) else journey.cost
