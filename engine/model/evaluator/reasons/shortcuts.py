"""Ways to and from a stop that are shorter by way of other stops, as on one-way roads."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import GreatCircle, Planar

_MOST_STOPS = 200  # finding all shortest paths takes cubic time
_LEAST_GAIN = 1e-6


class Shortcuts:
    """The shortest and the quickest paths between the depots and these stops, through the stops."""

    def __init__(self, problem: Problem, stops: Sequence[Site]) -> None:
        self._sites = [*problem.depots, *stops[:_MOST_STOPS]]
        self._rows = {site.id: row for row, site in enumerate(self._sites)}
        is_straight = isinstance(problem.travel, GreatCircle | Planar)
        tables = () if is_straight else problem.travel.matrix(self._sites).arrays().values()
        self._next_hops = [_next_hops(table, len(problem.depots)) for table in tables]

    def loops(self, start: Site, stop: Site, end: Site) -> Iterator[list[Site]]:
        """The stops of each such path from `start` through `stop` to `end`, unless it is direct."""
        for next_hops in self._next_hops if stop.id in self._rows else ():
            row, rows = self._rows[start.id], []
            for goal in (self._rows[stop.id], self._rows[end.id]):
                while row != goal:
                    rows.append(row := int(next_hops[row, goal]))
            if len(loop := dict.fromkeys(rows[:-1])) > 1:
                yield [self._sites[row] for row in loop]


def _next_hops(lengths: Floats, first_via: int) -> Indices:
    """Floyd and Warshall's table of the next row on the way from each row to each column."""
    next_hops = np.broadcast_to(np.arange(len(lengths)), lengths.shape)
    for via in range(first_via, len(lengths)):
        through = lengths[:, [via]] + lengths[[via], :]
        is_shorter = through < lengths - _LEAST_GAIN
        lengths = np.where(is_shorter, through, lengths)
        next_hops = np.where(is_shorter, next_hops[:, [via]], next_hops)
    return next_hops
