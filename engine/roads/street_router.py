"""Travel on the streets of a map extract. A site is served from the nearest point of a road."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path

import numpy as np
import shapely
from shapely.ops import substring

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError, Place
from engine.base.folders import UNREADABLE, atomic_writer
from engine.model.site import Site
from engine.model.travel.source import Legs, Point, Trace
from engine.model.travel.straight import great_circle_km
from engine.roads.extract import StreetMap, read_extract
from engine.roads.graph import Graph, RoadPoints, Stretch
from engine.roads.leg_cache import folder_of
from engine.roads.osm_tags import RANKS
from engine.roads.router import FURTHEST_FROM_A_STREET_KM, Router, too_far

_FADING_BY_RANK = 3.0  # a smaller road is drawn only this many times nearer to the centre


@lru_cache(maxsize=2)
def street_router(path: Path, name: str, cache_name: str) -> "StreetRouter":
    """The router of a map extract. Its streets are read once, and then cached on disk."""
    cached = folder_of(cache_name) / "streets.npz"
    with suppress(*UNREADABLE), np.load(cached) as arrays:
        return StreetRouter(StreetMap(**arrays))
    streets = read_extract(path, name)
    if not streets.is_connected.any():
        raise InputError("The map extract has no road that a van can come back on.", Place(name))
    with suppress(OSError), atomic_writer(cached) as file:
        np.savez(file, **streets._asdict())
    return StreetRouter(streets)


class StreetRouter(Router):
    """Routes on an extract's streets, with each site snapped to the nearest connected road."""

    def __init__(self, streets: StreetMap) -> None:
        self._streets = streets
        self._names = streets.names.tobytes().decode().split("\n")
        # Scaling the longitudes makes "nearest" mean the same in every direction.
        self._axis_scale = np.array([math.cos(math.radians(np.median(streets.points[:, 1]))), 1])

    def faults(self, sites: Sequence[Site]) -> list[str]:
        snapped = self._snapped(sites)
        spots = shapely.line_interpolate_point(
            self._lines(snapped.roads), snapped.fractions, normalized=True
        )
        lon, lat = (shapely.get_coordinates(spots) / self._axis_scale).T
        away = great_circle_km([site.y for site in sites], [site.x for site in sites], lat, lon)
        return [too_far(km, "road", FURTHEST_FROM_A_STREET_KM) for km in away]

    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        graph, nodes = self._graph_with([*origins, *destinations])
        return graph.measure(nodes[: len(origins)], nodes[len(origins) :], on_progress)

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        graph, nodes = self._graph_with([site for leg in legs for site in leg])
        paths = (graph.path(*ends) for ends in nodes.reshape(-1, 2).tolist())
        return [self._trace(*leg, stretches) for leg, stretches in zip(legs, paths, strict=True)]

    def backdrop(self, centre: Point, most_points: int) -> list[list[Floats]]:
        streets = self._streets
        away = np.hypot(*((streets.points[streets.firsts] - centre) * self._axis_scale).T)
        order = np.argsort(away * _FADING_BY_RANK**streets.ranks, kind="stable")
        drawn = order[np.cumsum((streets.lasts - streets.firsts + 1)[order]) <= most_points]
        return [list(map(self._shape, drawn[streets.ranks[drawn] == n])) for n in range(RANKS)]

    @cached_property
    def _index(self) -> tuple[shapely.STRtree, Indices]:
        roads = np.flatnonzero(self._streets.is_connected)
        return shapely.STRtree(self._lines(roads)), roads

    def _lines(self, roads: Indices) -> "np.ndarray":
        firsts = self._streets.firsts[roads]
        counts = self._streets.lasts[roads] - firsts + 1
        owners = np.repeat(np.arange(len(roads)), counts)
        rows = np.arange(counts.sum()) + (firsts - (np.cumsum(counts) - counts))[owners]
        points = self._streets.points[rows] * self._axis_scale
        return np.asarray(shapely.linestrings(points, indices=owners))

    def _shape(self, road: int) -> Floats:
        return self._streets.points[self._streets.firsts[road] : self._streets.lasts[road] + 1]

    def _snapped(self, sites: Sequence[Site]) -> RoadPoints:
        tree, roads = self._index
        points = np.asarray(
            shapely.points(np.array([(s.x, s.y) for s in sites]) * self._axis_scale)
        )
        nearest = tree.nearest(points)
        fractions = shapely.line_locate_point(tree.geometries[nearest], points, normalized=True)
        along: Floats = np.where(np.isnan(fractions), 0.0, fractions)  # on a road of no length
        return RoadPoints(roads[nearest], along)

    def _graph_with(self, sites: Sequence[Site]) -> tuple[Graph, Indices]:
        """The graph, and the node of each site in it."""
        spots, spot_of = np.unique(
            np.column_stack(self._snapped(sites)), axis=0, return_inverse=True
        )
        network = self._streets.network
        graph = Graph(network, RoadPoints(spots[:, 0].astype(np.intp), spots[:, 1].astype(float)))
        return graph, network.junction_count + spot_of

    def _trace(self, origin: Site, destination: Site, stretches: Sequence[Stretch]) -> Trace:
        points = [(origin.x, origin.y)]
        for stretch in stretches:
            points += map(tuple, self._driven(stretch).round(6).tolist())
        points.append((destination.x, destination.y))
        names = (self._names[self._streets.name_numbers[stretch.road]] for stretch in stretches)
        streets = tuple(name for name, _ in groupby(filter(None, names)))
        return Trace(tuple(point for point, _ in groupby(points)), streets)

    def _driven(self, stretch: Stretch) -> Floats:
        shape = self._shape(stretch.road)
        if abs(stretch.end - stretch.start) == 1:
            return shape if stretch.end else shape[::-1]
        line = shapely.LineString(shape * self._axis_scale)
        part = substring(line, stretch.start, stretch.end, normalized=True)
        return np.asarray(shapely.get_coordinates(part) / self._axis_scale)
