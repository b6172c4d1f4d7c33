"""The points at which a client could be inserted into some tours: one on each leg."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats
from engine.solvers.classic.network import Network, Tour

LEAST_GAIN = 1e-9  # anything less is floating-point noise
_LEAST_COST_PER_KM = 1e-3  # where distance is free, shorter tours are still preferred

_POINT_DTYPE = np.dtype(
    [
        *((name, np.intp) for name in ("tour", "position", "trip", "before", "after")),
        *((name, float) for name in ("cost_per_km", "opening_cost")),
    ]
)


class InsertionPoints:
    """The insertion points of some tours, as arrays with an entry for each leg.

    A point lies between the nodes `before` and `after`. `position` is the index in its tour's nodes
    that a client would get, and `room` is what its trip can still load. `opening_cost` is the cost
    of sending the van out if its tour is empty. It is infinite among locked visits.
    """

    def __init__(self, network: Network, tours: Sequence[Tour]) -> None:
        self._network = network
        loads, rows = network.loads.tolist(), []
        trips: list[float] = []  # the room on each
        for number, tour in enumerate(tours):
            van, cost_per_km = tour.van, max(tour.van.vehicle.cost_per_km, _LEAST_COST_PER_KM)
            room = van.vehicle.cash_limit * (1 + 1e-12) + 1e-7
            opening_cost = 0.0 if tour.nodes else self.opening_cost_of(tour)
            for position, (before, after) in enumerate(pairwise(tour.path)):
                if before in network.clients:
                    trips[-1] -= loads[before]
                else:
                    trips.append(room)
                point_cost = opening_cost if position >= van.locked else np.inf
                rows.append(
                    (number, position, len(trips) - 1, before, after, cost_per_km, point_cost)
                )
        table = np.array(rows, _POINT_DTYPE)
        self.tour, self.position, self.trip = table["tour"], table["position"], table["trip"]
        self.before, self.after = table["before"], table["after"]
        self.cost_per_km, self.opening_cost = table["cost_per_km"], table["opening_cost"]
        self.room = np.take(trips, self.trip)

    def opening_cost_of(self, tour: Tour) -> float:
        """What a van costs before its first stop: its fixed cost, and the way to its end depot."""
        vehicle, km = tour.van.vehicle, self._network.km(tour.van.start, tour.van.end)
        return vehicle.fixed_cost + vehicle.cost_per_km * float(km)

    def cost(self, clients: ArrayLike, points: ArrayLike) -> Floats:
        """The cost of inserting the clients at the points, without wages. The two broadcast."""
        detour = self._network.detour_km(self.before.take(points), clients, self.after.take(points))  # type: ignore[arg-type]
        return np.asarray(self.cost_per_km.take(points) * detour + self.opening_cost.take(points))  # type: ignore[arg-type]


def ascending(values: Floats) -> Iterator[int]:
    """The flat indices of the finite values, lowest first.

    The sort waits until after the first, which is often the only one that is needed.
    """
    if values.size and values.flat[lowest := int(values.argmin())] < np.inf:
        yield lowest
        finite = np.flatnonzero(values < np.inf)
        yield from finite[np.argsort(values.flat[finite], kind="stable")][1:].tolist()
