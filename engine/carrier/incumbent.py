"""The cheapest sound loading and the highest bound so far, and the news of them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.carrier.loading import Truck, cost_of, faults_of
from engine.carrier.packing import own_trucks
from engine.carrier.shipment import Shipment
from engine.model.evaluator.optimality import proving_bound


class LoadingProgress(NamedTuple):
    cost: float
    lower_bound: float


class LoadingIncumbent:
    """It begins with each point's own trucks, where the limits allow those."""

    def __init__(
        self, shipment: Shipment, tell: Callable[[LoadingProgress], None] = lambda news: None
    ) -> None:
        self.shipment, self._tell = shipment, tell
        self.trucks: Sequence[Truck] = ()
        self.cost, self.bound = math.inf, 0.0
        self.notes: list[str] = []
        self.offer(own_trucks(shipment))

    @property
    def is_settled(self) -> bool:
        return self.bound >= proving_bound(self.cost)

    def offer(self, trucks: Sequence[Truck]) -> None:
        cost = cost_of(self.shipment, trucks)
        if cost < self.cost and not any(faults_of(self.shipment, trucks)):
            self.trucks, self.cost = trucks, cost
            self._tell(LoadingProgress(self.cost, self.bound))

    def raise_bound(self, bound: float) -> None:
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound = bound
            self._tell(LoadingProgress(self.cost, self.bound))
