"""The cheapest feasible loading and the highest lower bound so far."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.carrier.loading import Truck, cost_of, faults_of
from engine.carrier.packing import own_trucks
from engine.carrier.shipment import Shipment
from engine.model.evaluator.optimality import proving_bound


class LoadingProgress(NamedTuple):
    """A progress report: the incumbent's cost, infinite if there is none yet, and the bound."""

    cost: float
    lower_bound: float


class LoadingIncumbent:
    """The cheapest feasible loading so far, with a lower bound and notes for the planner.

    It begins with each point's own trucks, where the limits allow those.
    """

    def __init__(
        self,
        shipment: Shipment,
        on_progress: Callable[[LoadingProgress], None] = lambda progress: None,
    ) -> None:
        self.shipment, self._on_progress = shipment, on_progress
        self.trucks: Sequence[Truck] = ()
        self.cost, self.bound = math.inf, 0.0
        self.notes: list[str] = []
        self.offer(own_trucks(shipment))

    @property
    def is_proved(self) -> bool:
        """Whether the bound proves the loading optimal, or that there is none."""
        return self.bound >= proving_bound(self.cost)

    def offer(self, trucks: Sequence[Truck]) -> None:
        """Keeps and reports a loading if it is feasible and cheaper than the incumbent."""
        cost = cost_of(self.shipment, trucks)
        if cost < self.cost and not any(faults_of(self.shipment, trucks)):
            self.trucks, self.cost = trucks, cost
            self._on_progress(LoadingProgress(self.cost, self.bound))

    def raise_bound(self, bound: float) -> None:
        """Keeps and reports a higher lower bound, capped at the incumbent's cost."""
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound = bound
            self._on_progress(LoadingProgress(self.cost, self.bound))
