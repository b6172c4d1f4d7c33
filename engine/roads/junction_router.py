"""Travel on a table of roads between named junctions, as in Akyüz (1991), section 5.2.

A site is at the junction that its `node` names. Without one it joins the nearest junction that has
a position, over side streets that the table lacks: a straight line with the usual detour factor.
Two sites that join one junction reach each other directly in the same way.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.wording import quoted
from engine.model.site import Site
from engine.model.travel.source import CITY_SPEED_KMH, Legs, Point, Trace
from engine.model.travel.straight import DETOUR_FACTOR, great_circle_km
from engine.roads.graph import Graph, Stretch
from engine.roads.road_table import RoadTable
from engine.roads.router import Router, too_far

FURTHEST_FROM_A_JUNCTION_KM = 15.0


class JunctionRouter(Router):
    """Routes on a road table.

    `anchors` are the positions that sites give to junctions. The table's own come first.
    """

    def __init__(
        self, table: RoadTable, anchors: Mapping[str, Point], *, is_geographic: bool
    ) -> None:
        self._table, self._is_geographic = table, is_geographic
        own = table.positions if table.is_geographic == is_geographic else {}
        self._positions = {
            table.numbers[name]: point
            for name, point in {**anchors, **own}.items()
            if name in table.numbers
        }
        self._placed = np.array(list(self._positions), dtype=np.intp)
        self._points = np.array(list(self._positions.values())).reshape(-1, 2)

    def faults(self, sites: Sequence[Site]) -> list[str]:
        return list(map(self._fault, sites))

    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        (starts, out_km), (ends, in_km) = self._joins(origins), self._joins(destinations)
        legs = _graph_of(self._table).measure(starts, ends, on_progress)
        side_km = out_km[:, np.newaxis] + in_km
        rows, columns = np.nonzero((starts[:, np.newaxis] == ends) & (side_km > 0))
        direct = self._straight_km(_points(origins)[rows], _points(destinations)[columns])
        side_km[rows, columns] = np.minimum(side_km[rows, columns], direct)
        side_km *= DETOUR_FACTOR if self._is_geographic else 1
        if legs.minutes is None:
            return Legs(legs.km + side_km)
        return Legs(legs.km + side_km, legs.minutes + side_km * 60 / CITY_SPEED_KMH)

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        return [self._trace(*leg) for leg in legs]

    def backdrop(self, centre: Point, most_points: int) -> list[list[Floats]]:
        network, known = self._table.network, self._positions
        ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
        lines = np.array([(known[a], known[b]) for a, b in ends if a in known and b in known])
        away = np.abs(lines.reshape(-1, 2, 2)[:, 0] - centre).sum(axis=1)
        return [list(lines[np.argsort(away, kind="stable")[: most_points // 2]])]

    def _fault(self, site: Site) -> str:
        if site.node:
            is_known = site.node in self._table.numbers
            return "" if is_known else f"Its node {quoted(site.node)} is not in the road table."
        if not self._positions:
            return "It has no node, and no junction of the road table has a position."
        km = self._join(site)[1] if self._is_geographic else 0
        return too_far(km, "junction", FURTHEST_FROM_A_JUNCTION_KM)

    def _join(self, site: Site) -> tuple[int, float]:
        """The junction that a site joins, and the straight-line km to it."""
        if site.node:
            return self._table.numbers[site.node], 0.0
        km = self._straight_km(self._points, _points([site]))
        return int(self._placed[km.argmin()]), float(km.min())

    def _joins(self, sites: Sequence[Site]) -> tuple[Indices, Floats]:
        junctions, km = zip(*map(self._join, sites), strict=True)
        return np.array(junctions), np.array(km)

    def _straight_km(self, one: Floats, other: Floats) -> Floats:
        if self._is_geographic:
            return great_circle_km(one[:, 1], one[:, 0], other[:, 1], other[:, 0])
        return np.asarray(np.hypot(*(one - other).T))

    def _trace(self, origin: Site, destination: Site) -> Trace:
        start = self._join(origin)[0]
        stretches = _graph_of(self._table).path(start, self._join(destination)[0])
        if not stretches:
            return Trace.straight(origin, destination)
        passed = [start, *map(self._end_of, stretches)]
        points = [self._positions[junction] for junction in passed if junction in self._positions]
        streets = (self._table.streets[stretch.road] for stretch in stretches)
        return Trace(
            ((origin.x, origin.y), *points, (destination.x, destination.y)),
            tuple(street for street, _ in groupby(filter(None, streets))),
            tuple(self._table.junctions[junction] for junction in passed),
        )

    def _end_of(self, stretch: Stretch) -> int:
        network = self._table.network
        return int((network.heads if stretch.end else network.tails)[stretch.road])


@lru_cache(maxsize=4)
def _graph_of(table: RoadTable) -> Graph:
    return Graph(table.network)


def _points(sites: Sequence[Site]) -> Floats:
    return np.array([(site.x, site.y) for site in sites], dtype=float)
