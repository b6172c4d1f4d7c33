"""Every leg of some tours, as a place to which a job could go."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats
from engine.solvers.classic.network import Network, Tour

LEAST_GAIN = 1e-9  # anything less is floating-point noise
_LEAST_RATE = 1e-3  # where distance is free, shorter tours are still preferred

_GAP = np.dtype(
    [
        *((name, np.intp) for name in ("tour", "position", "trip", "before", "after")),
        *((name, float) for name in ("rate", "fee")),
    ]
)


class InsertionPoints:
    """A gap's `position` is the index in its tour's nodes that a job would get.

    `room` is what its trip can still load, `rate` its van's cost per km, and `fee` what it costs
    to send an idle van out. Gaps among locked visits have an infinite fee.
    """

    def __init__(self, network: Network, tours: Sequence[Tour]) -> None:
        self._network = network
        loads, rows = network.loads.tolist(), []
        trips: list[float] = []  # the room on each
        for number, tour in enumerate(tours):
            van, rate = tour.van, max(tour.van.vehicle.cost_per_km, _LEAST_RATE)
            room = van.vehicle.cash_limit * (1 + 1e-12) + 1e-7
            fee = 0.0 if tour.nodes else self.idle_fee(tour)
            for position, (before, after) in enumerate(pairwise(tour.path)):
                if before in network.clients:
                    trips[-1] -= loads[before]
                else:
                    trips.append(room)
                own_fee = fee if position >= van.locked else np.inf
                rows.append((number, position, len(trips) - 1, before, after, rate, own_fee))
        table = np.array(rows, _GAP)
        self.tour, self.position, self.trip = table["tour"], table["position"], table["trip"]
        self.before, self.after = table["before"], table["after"]
        self.rate, self.fee, self.room = table["rate"], table["fee"], np.take(trips, self.trip)

    def idle_fee(self, tour: Tour) -> float:
        """What a van costs before its first stop: its fixed cost, and the way to its end depot."""
        vehicle, km = tour.van.vehicle, self._network.km(tour.van.start, tour.van.end)
        return vehicle.fixed_cost + vehicle.cost_per_km * float(km)

    def cost(self, clients: ArrayLike, gaps: ArrayLike) -> Floats:
        """Of each job in each gap, without wages."""
        detour = self._network.detour_km(self.before.take(gaps), clients, self.after.take(gaps))  # type: ignore[arg-type]
        return np.asarray(self.rate.take(gaps) * detour + self.fee.take(gaps))  # type: ignore[arg-type]


def ascending(values: Floats) -> Iterator[int]:
    """The flat indices of the finite values, lowest first. Often the first is all that is asked."""
    if values.size and values.flat[lowest := int(values.argmin())] < np.inf:
        yield lowest
        finite = np.flatnonzero(values < np.inf)
        yield from finite[np.argsort(values.flat[finite], kind="stable")][1:].tolist()
