"""Builds one route at a time from a ranked list of pairs, as SSA, SARD and SADF all do."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.base.array_types import Floats
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Construction, DepotArea
from engine.solvers.classic.insertion_points import ascending
from engine.solvers.classic.network import BasedVehicle, Tour
from engine.solvers.classic.parameter_sweep import ParameterValues, best_setting
from engine.solvers.classic.savings_pairs import SavingsPairs
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.method import Run


def solve_sequentially(
    problem: Problem,
    run: Run,
    name: str,
    value_of: Callable[[SavingsPairs, ParameterValues], Floats],
) -> Plan:
    """Runs sequential savings with the pairs ranked by `value_of`, for each swept setting."""
    construction = Construction(problem)

    def build(setting: ParameterValues) -> list[Tour]:
        def builder(area: DepotArea, spare_vehicles: SpareVehicles) -> Iterator[Tour]:
            values = value_of(area.pairs, setting)
            restarts = bool(setting["restart"])
            return _SequentialBuilder(area, values, restarts=restarts).tours(spare_vehicles)

        return construction.build(builder)

    return best_setting(construction, run, name, build)


class _SequentialBuilder:
    """Builds one depot's tours, each from a seed pair that is then extended at its ends.

    A stop is an index into the area's `pairs.clients`. With `restarts`, the list is read from the
    top again after each addition.
    """

    def __init__(self, area: DepotArea, values: Floats, *, restarts: bool) -> None:
        pairs = self._pairs = area.pairs
        self._area, self._restarts, self._clients = area, restarts, pairs.clients.tolist()
        self._order = order = pairs.best_first(values)
        self._loads = area.checker.network.loads[pairs.clients]
        self._unrouted_loads = self._loads.copy()  # infinite once a stop is routed
        self._ranks = np.full((len(self._clients), len(self._clients)), np.inf)
        self._ranks[pairs.first[order], pairs.second[order]] = np.arange(len(order))
        if not pairs.is_directed:
            self._ranks = np.minimum(self._ranks, self._ranks.T)

    def tours(self, spare_vehicles: SpareVehicles) -> Iterator[Tour]:
        """Yields tours, on the largest vans first, and takes their vans from `spare_vehicles`."""
        for van in spare_vehicles.largest_first(self._area.van.start):
            for seed in self._seeds(van):
                if not spare_vehicles.has(van):
                    break
                spare_vehicles.take(van)
                yield self._tour(van, self._grown(van, seed))

    def _seeds(self, van: BasedVehicle) -> Iterator[list[int]]:
        """The best unrouted pairs that fit the van, and then the stops that pair with none."""
        loads, room = self._unrouted_loads, _loose_capacity(van)
        for pair in self._pairs.walk(self._order, lambda i, j: loads[i] + loads[j] <= room):
            if loads.item(pair[0]) + loads.item(pair[1]) <= room:
                ways = [[*pair]] if self._pairs.is_directed else [[*pair], [*pair[::-1]]]
                yield from [way for way in ways if self._fits(van, way)][:1]
        for stop in np.flatnonzero(loads <= room).tolist():
            if loads[stop] <= room and self._fits(van, [stop]):
                yield [stop]

    def _grown(self, van: BasedVehicle, stops: list[int]) -> list[int]:
        """Extends a seed: goes on down the list, adding at either end whatever fits."""
        reached = self._ranks[stops[0], stops[-1]]
        self._unrouted_loads[stops] = np.inf
        room = _loose_capacity(van) - self._loads[stops].sum()
        ranks = np.empty((2, len(self._clients)))
        while True:
            ranks[0], ranks[1] = self._ranks[:, stops[0]], self._ranks[stops[-1]]
            ranks[(self._unrouted_loads > room) | (ranks < (0 if self._restarts else reached))] = (
                np.inf
            )
            for index in ascending(ranks):
                at_the_end, stop = divmod(index, len(self._clients))
                if self._fits(van, longer := [*stops, stop] if at_the_end else [stop, *stops]):
                    break
            else:
                return stops
            stops, reached, room = longer, ranks.item(index), room - self._loads.item(stop)
            self._unrouted_loads[stop] = np.inf

    def _fits(self, van: BasedVehicle, stops: list[int]) -> bool:
        return self._area.checker.fits(self._tour(van, stops))

    def _tour(self, van: BasedVehicle, stops: list[int]) -> Tour:
        return Tour(van, tuple([self._clients[stop] for stop in stops]))


def _loose_capacity(van: BasedVehicle) -> float:
    """A finite load limit just above the van's capacity. The tour checker applies the exact one."""
    return min(van.vehicle.cash_limit, 1e300) * (1 + 1e-9) + 1e-6
