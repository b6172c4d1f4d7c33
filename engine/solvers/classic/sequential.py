"""Builds one route at a time from a ranked list of pairs, as SSA, SARD and SADF all do."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Area, Construction
from engine.solvers.classic.gaps import ascending
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.network import Tour, Van
from engine.solvers.classic.pairs import Pairs
from engine.solvers.classic.trials import Setting, best_setting
from engine.solvers.method import Run
from engine.travel.source import Floats


def solve_sequentially(
    problem: Problem, run: Run, name: str, value_of: Callable[[Pairs, Setting], Floats]
) -> Plan:
    construction = Construction(problem)

    def build(setting: Setting) -> list[Tour]:
        def router(area: Area, garage: Garage) -> Iterator[Tour]:
            values = value_of(area.pairs, setting)
            return _Builder(area, values, restarts=bool(setting["restart"])).tours(garage)

        return construction.build(router)

    return best_setting(construction, run, name, build)


class _Builder:
    """Stops go by their index in the area's `pairs.jobs`."""

    def __init__(self, area: Area, values: Floats, *, restarts: bool) -> None:
        pairs = self._pairs = area.pairs
        self._area, self._restarts, self._jobs = area, restarts, pairs.jobs.tolist()
        self._order = order = pairs.best_first(values)
        self._loads = area.judge.network.loads[pairs.jobs]
        self._waiting = self._loads.copy()  # a stop's load, which is infinite once it is routed
        self._ranks = np.full((len(self._jobs), len(self._jobs)), np.inf)
        self._ranks[pairs.first[order], pairs.second[order]] = np.arange(len(order))
        if not pairs.is_directed:
            self._ranks = np.minimum(self._ranks, self._ranks.T)

    def tours(self, garage: Garage) -> Iterator[Tour]:
        for van in garage.largest_first(self._area.van.start):
            for seed in self._seeds(van):
                if not garage.has(van):
                    break
                garage.take(van)
                yield self._tour(van, self._grown(van, seed))

    def _seeds(self, van: Van) -> Iterator[list[int]]:
        """The best unrouted pairs that fit the van, and then the stops that pair with none."""
        waiting, room = self._waiting, _room(van)
        for pair in self._pairs.walk(self._order, lambda i, j: waiting[i] + waiting[j] <= room):
            if waiting.item(pair[0]) + waiting.item(pair[1]) <= room:
                ways = [[*pair]] if self._pairs.is_directed else [[*pair], [*pair[::-1]]]
                yield from [way for way in ways if self._fits(van, way)][:1]
        for stop in np.flatnonzero(waiting <= room).tolist():
            if waiting[stop] <= room and self._fits(van, [stop]):
                yield [stop]

    def _grown(self, van: Van, stops: list[int]) -> list[int]:
        """Goes on down the list, adding at either end whatever fits."""
        reached = self._ranks[stops[0], stops[-1]]
        self._waiting[stops] = np.inf
        room = _room(van) - self._loads[stops].sum()
        ranks = np.empty((2, len(self._jobs)))
        while True:
            ranks[0], ranks[1] = self._ranks[:, stops[0]], self._ranks[stops[-1]]
            ranks[(self._waiting > room) | (ranks < (0 if self._restarts else reached))] = np.inf
            for index in ascending(ranks):
                at_the_end, stop = divmod(index, len(self._jobs))
                if self._fits(van, longer := [*stops, stop] if at_the_end else [stop, *stops]):
                    break
            else:
                return stops
            stops, reached, room = longer, ranks.item(index), room - self._loads.item(stop)
            self._waiting[stop] = np.inf

    def _fits(self, van: Van, stops: list[int]) -> bool:
        return self._area.judge.fits(self._tour(van, stops))

    def _tour(self, van: Van, stops: list[int]) -> Tour:
        return Tour(van, tuple([self._jobs[stop] for stop in stops]))


def _room(van: Van) -> float:
    """Finite, and a little more than the capacity, on which the judge decides."""
    return min(van.vehicle.cash_limit, 1e300) * (1 + 1e-9) + 1e-6
