"""Travel over roads. Legs are measured when they are first asked for, and remembered."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError
from engine.model.site import Site
from engine.model.travel.source import Legs, Point, Trace, Travel
from engine.roads import leg_cache
from engine.roads.connectivity import out_of_reach
from engine.roads.leg_table import LegAssembly, LegTable
from engine.roads.router import ProgressListener, RoadProgress, Router
from engine.roads.routers import router_of
from engine.roads.source import Roads, digest_of

_MOST_TRACES = 50_000
_BACK_OFF_S = 60  # so that a dead server does not hold up every redraw


class RoadTravel(Travel):
    """Distances, times and traces between sites, over any kind of `Roads`.

    `sites` are measured together on first use, and give positions to the junctions that they name.
    With `stored` legs, in the order of the sites, it works even where the roads are gone.
    """

    def __init__(
        self,
        roads: Roads,
        sites: Sequence[Site],
        *,
        is_geographic: bool,
        stored: Legs | None = None,
        stored_traces: Mapping[tuple[str, str], Trace] | None = None,
    ) -> None:
        if not is_geographic and roads.kind in ("extract", "server"):
            raise InputError(f"{roads.title} need latitudes and longitudes, not x and y.")
        self.roads, self._is_geographic = roads, is_geographic
        named = (site for site in reversed(sites) if site.node and roads.kind == "junctions")
        self._anchors = {site.node: (site.x, site.y) for site in named}
        self._setting = digest_of(repr((sorted(self._anchors.items()), is_geographic)).encode())[:8]
        self._sites = {self._place(site): site for site in sites}
        # What a file brought is not passed on to other problems through the cache.
        self._is_stored = stored is not None
        self._table = LegTable(tuple(map(self._place, sites)), stored) if stored else LegTable()
        by_id = {site.id: site for site in sites}
        self._stored_traces = {
            self._leg(by_id[origin], by_id[destination]): trace
            for (origin, destination), trace in (stored_traces or {}).items()
            if origin in by_id and destination in by_id
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RoadTravel) and other.roads == self.roads

    def __hash__(self) -> int:
        return hash(self.roads)

    @property
    def is_geographic(self) -> bool:
        return self._is_geographic

    def describe(self) -> str:
        return self.roads.title

    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        legs = self.as_measured(sites, origins, destinations)
        if not np.isfinite(legs.km).all():
            raise InputError("The roads have no way between two of the sites.")
        if legs.minutes is None or self.roads.time_factor == 1:
            return legs
        return Legs(legs.km, legs.minutes * self.roads.time_factor)

    def minutes_per_km(self, speed_kmh: float | None) -> float:
        return super().minutes_per_km(speed_kmh) * self.roads.time_factor

    def as_measured(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        """The legs without the traffic factor, and infinite where there is no path."""
        places, table = list(map(self._place, sites)), self._table
        if not table.known.issuperset(places):
            table = self.measure(sites)
        for place, site in zip(places, sites, strict=True) if table.faults else ():
            if place in table.faults:
                raise InputError(f"{site.label} is not on the roads. {table.faults[place]}")
        rows = np.array([table.rows[place] for place in places], dtype=np.intp)
        return table.legs[rows[origins], rows[destinations]]

    def cut_off(self, sites: Sequence[Site]) -> dict[str, str]:
        table = self.measure(sites)
        places = {site.id: self._place(site) for site in sites}
        reasons = {id_: table.faults[p] for id_, p in places.items() if p in table.faults}
        placed = [site for site in sites if site.id not in reasons]
        if table.has_every_leg or not placed:
            return reasons
        every = np.arange(len(placed))
        km = self.as_measured(placed, every[:, np.newaxis], every).km
        return reasons | out_of_reach(placed, np.isfinite(km))

    def unmeasured_count(self) -> int:
        """How many of its sites have legs neither in memory nor in the cache."""
        wanted = self._sites.keys()
        return len(wanted - self._closest(self._sites).known)

    def measure(
        self, sites: Sequence[Site] = (), on_progress: ProgressListener = lambda progress: None
    ) -> LegTable:
        """The leg table of these sites and all earlier ones. Measures and caches what it lacks."""
        wanted = self._sites | {self._place(site): site for site in sites}
        table = self._closest(wanted)
        if not wanted.keys() <= table.known:
            on_progress(RoadProgress(0, f"Reading {self.roads.name}"))
            assembly = LegAssembly(wanted)
            assembly.take(table)
            if not self._is_stored:
                leg_cache.contribute(self.roads, assembly)
            table = assembly.completed(self._router(), on_progress)
            if not self._is_stored:
                leg_cache.remember(self.roads, table)
        self._sites, self._table = wanted, table
        return table

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        """The path of each leg. One that cannot be traced is a straight line with a `failure`."""
        trace_cache = _memory_of(self.roads.cache_name)
        keys = [self._leg(*leg) for leg in legs]
        found = {key: self._stored_traces.get(key) or trace_cache.traces.get(key) for key in keys}
        missing = {key: leg for key, leg in zip(keys, legs, strict=True) if found[key] is None}
        if missing and time.monotonic() >= trace_cache.retry_at:
            try:
                traced = dict(zip(missing, self._router().traces([*missing.values()]), strict=True))
            except InputError as error:
                trace_cache.fail(error, should_back_off=self.roads.kind == "server")
            else:
                found |= traced
                trace_cache.add(traced)
        return [
            found[key] or replace(Trace.straight(*leg), failure=trace_cache.failure)
            for key, leg in zip(keys, legs, strict=True)
        ]

    def backdrop(self, centre: Point, most_points: int) -> list[list[Floats]]:
        try:
            return self._router().backdrop(centre, most_points)
        except InputError:  # the traces say so
            return []

    def _closest(self, wanted: Mapping[str, Site]) -> LegTable:
        if self._is_stored or wanted.keys() <= self._table.known:
            return self._table
        cached = leg_cache.closest(self.roads, wanted.keys())
        return max(self._table, cached, key=lambda table: len(wanted.keys() & table.known))

    def _router(self) -> Router:
        return router_of(self.roads, self._anchors, is_geographic=self._is_geographic)

    def _place(self, site: Site) -> str:
        """A site's key in a leg table: all that its legs depend on."""
        if self.roads.kind == "matrix":
            return f"{site.id}\t{site.node}"
        if site.node and self.roads.kind == "junctions":
            return f"{site.node}\t{site.x:.9g},{site.y:.9g}"
        return f"{site.x:.9g},{site.y:.9g} {self._setting}"

    def _leg(self, origin: Site, destination: Site) -> tuple[Any, ...]:
        return self._setting, *((s.node, s.x, s.y) for s in (origin, destination))


class _TraceCache:
    """The traces found on one set of roads, the last failure, and when to try again."""

    def __init__(self) -> None:
        self.traces: dict[tuple[Any, ...], Trace] = {}
        self.failure, self.retry_at = "", 0.0

    def add(self, traces: Mapping[tuple[Any, ...], Trace]) -> None:
        if len(self.traces) > _MOST_TRACES:
            self.traces = {}
        self.traces.update(traces)

    def fail(self, error: InputError, *, should_back_off: bool) -> None:
        self.failure = str(error)
        self.retry_at = time.monotonic() + (_BACK_OFF_S if should_back_off else 0)


@lru_cache(maxsize=4)
def _memory_of(cache_name: str) -> _TraceCache:
    return _TraceCache()
