"""Proposes safer routes from distances and amounts alone, so that few need the evaluator."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, groupby, islice, pairwise

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.evaluator.journey import Journey
from engine.model.evaluator.violation import exceeds
from engine.model.plan import Route, Visit
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.solvers.safety.moves import Segment, free_detours, free_reversals, free_swaps
from engine.solvers.safety.risk import Risk, is_tie

NodePath = tuple[int, ...]  # a route, as indices into a screen's visits

MOST_VISITS = 100  # in one table of distances. A longer route is taken in overlapping parts.
_SWAPPED_VISITS = 60  # divided by a path's visits, it is the longest run of them to swap


class RiskScreen:
    """The changes to one route, or between two, that keep the km and may lower the risk.

    `locked` has each route's number of first visits that must stay. `idle_cash` is that of `Risk`.
    """

    def __init__(
        self,
        problem: Problem,
        routes: Sequence[Route],
        journeys: Sequence[Journey],
        locked: Sequence[int],
        idle_cash: float,
    ) -> None:
        halts = [halt for journey in journeys for halt in journey.halts]
        self._travel, self._routes, self._locked = problem.travel, routes, locked
        self._vehicles = [journey.vehicle_type for journey in journeys]
        self._idle_cash = idle_cash
        places = {halt.site.id for halt in halts if halt.purpose != "stop"}
        self._does_trip_order_matter = idle_cash > 0 or len(places) > 1
        loading_sites = problem.loading_sites if len(routes) == 1 else ()
        self._sites = [*(halt.site for halt in halts), *loading_sites]
        self._visits = [visit for route in routes for visit in route.visits]
        self._visits += [Visit(site.id, reload=True) for site in loading_sites]
        self._reloads = np.arange(len(halts), len(self._sites))
        self._cash = {
            node: (halt.quantity, halt.collected[MAIN])
            for node, halt in enumerate(halts)
            if halt.purpose == "stop"
        }
        ends = accumulate((len(route.visits) for route in routes), initial=0)
        self._paths = tuple(tuple(range(first, end)) for first, end in pairwise(ends))
        self._open_ends = [
            path[-1]
            for path, van in zip(self._paths, self._vehicles, strict=True)
            if not van.returns
        ]

    def proposals(self, elsewhere: float, most: int) -> list[tuple[Route, ...]]:
        """Those of the first `most` changes that may be safer, the safest first.

        `elsewhere` is the largest exposure on the plan's other routes.
        """
        moves = self._exchanges() if len(self._paths) > 1 else zip(self._rearrangements())
        changes = list(dict.fromkeys(islice(moves, most)))
        if not changes:
            return []
        now, *hoped = (risk.beside(elsewhere) for risk in self._estimates([self._paths, *changes]))
        now = now._replace(idle_cash=self._idle_cash)
        better = [pair for pair in zip(hoped, changes, strict=True) if pair[0].is_below(now)]
        return [
            tuple(map(self._route, self._routes, paths))
            for _, paths in sorted(better)
            if all(map(self._is_sensible, range(len(paths)), paths))
        ]

    def _rearrangements(self) -> Iterator[NodePath]:
        """Changes within one route."""
        (path,), fixed = self._paths, self._locked[0]
        yield from self._with_trips_reversed(path, fixed)
        yield from self._with_other_reloads(path, fixed)
        for first in range(fixed - 1, len(path) - 3, MOST_VISITS * 3 // 4):
            end = first + MOST_VISITS
            before, part, after = path[:first], path[first:end], path[end:]
            km, trivial = self._table(part), self._cuts_of_no_effect(part)
            for turned in free_reversals(km):
                if not trivial.issuperset(turned.cuts):
                    yield before + _with_reversed(part, [turned]) + after
            segments = self._segments(part, km, 1, len(part) - 1)
            for one, other in free_swaps(km, np.ones(len(part)), segments, segments):
                if not trivial.issuperset(one.cuts + other.cuts):
                    yield before + _swapped(part, one, other) + after

    def _cuts_of_no_effect(self, path: NodePath) -> set[int]:
        """The cuts between trips, unless their order matters. A change needs some other cut."""
        loadings = (index for index, node in enumerate(path) if node not in self._cash)
        cuts = {cut for index in loadings for cut in (index, index + 1)}
        return set() if self._does_trip_order_matter else cuts

    def _with_trips_reversed(self, path: NodePath, fixed: int) -> Iterator[NodePath]:
        """Every trip in its safer direction at once, and then each alone."""
        loadings = [index for index, node in enumerate(path) if node not in self._cash]
        trips = [Segment(max(a + 1, fixed), b, is_reversed=True) for a, b in pairwise(loadings)]
        turned = _with_reversed(path, trips)
        now, then = self._legs([path, turned])
        risks = zip(self._exposures(turned, then), self._exposures(path, now), strict=True)
        safer = [
            trip
            for trip, (a, b), (new, old) in zip(trips, pairwise(loadings), risks, strict=True)
            if new < old and is_tie(sum(now[a:b]), sum(then[a:b]))
        ]
        if safer:
            yield _with_reversed(path, safer)
        yield from (_with_reversed(path, [trip]) for trip in safer)

    def _with_other_reloads(self, path: NodePath, fixed: int) -> Iterator[NodePath]:
        """A reload more where the route passes a place to load, or one less."""
        if not len(self._reloads):
            return
        nodes = np.array(path[fixed - 1 :])
        origins, destinations = nodes[:-1, np.newaxis], nodes[1:, np.newaxis]
        legs = self._km(nodes[:-1], nodes[1:])
        there, onward = self._km(origins, self._reloads), self._km(self._reloads, destinations)
        for leg, site in free_detours(legs, there, onward):
            yield (*path[: fixed + leg], int(self._reloads[site]), *path[fixed + leg :])
        for leg, shortcut in enumerate(self._km(nodes[:-2], nodes[2:]).tolist()):
            if path[fixed + leg] not in self._cash and is_tie(shortcut, legs[leg] + legs[leg + 1]):
                yield path[: fixed + leg] + path[fixed + leg + 1 :]

    def _exchanges(self) -> Iterator[tuple[NodePath, NodePath]]:
        """Segments that move from one route to the other, or change places."""
        one, other = self._paths
        both, sizes = one + other, (len(one), len(other))
        km, trivial = self._table(both), self._cuts_of_no_effect(both)
        # Where a km costs nothing, a longer route is still not wanted.
        rates = np.repeat([vehicle.cost_per_km or 1.0 for vehicle in self._vehicles], sizes)
        ones = self._segments(both, km, self._locked[0], len(one) - 1)
        others = self._segments(both, km, len(one) + self._locked[1], len(both) - 1)
        for given, taken in free_swaps(km, rates, ones, others):
            if not trivial.issuperset(given.cuts + taken.cuts):
                swapped = _swapped(both, given, taken)
                second = swapped.index(other[0])
                yield swapped[:second], swapped[second:]

    def _segments(self, path: NodePath, km: Floats, first: int, end: int) -> list[Segment]:
        """What is worth moving from `first` to `end`: gaps, short runs, buildings and trips."""
        longest = max(1, _SWAPPED_VISITS // len(path))
        spans = [(a, b) for a in range(first, end + 1) for b in range(a, min(a + longest, end) + 1)]
        legs, inner = km.diagonal(1).tolist(), range(first + 1, end)
        spans += pairwise([first, *(index for index in inner if legs[index - 1]), end])
        reloads = [index for index in range(first, end) if path[index] not in self._cash]
        for a, b in pairwise([first - 1, *reloads, end]):  # a trip, and with either reload
            spans += (a + 1, b), (max(a, first), b), (a + 1, min(b + 1, end))
        spans = list(dict.fromkeys(spans))
        return [
            *(Segment(a, b) for a, b in spans),
            *(Segment(a, b, is_reversed=True) for a, b in spans if b - a > 1),
        ]

    def _estimates(self, changes: Sequence[Sequence[NodePath]]) -> Iterator[Risk]:
        """The risk of each change, if it left no cash idle."""
        all_legs = iter(self._legs([path for paths in changes for path in paths]))
        for paths in changes:
            legs = [next(all_legs) for _ in paths]
            exposures = list(chain.from_iterable(map(self._exposures, paths, legs)))
            buildings = sum(len(each) - each.count(0) for each in legs)
            yield Risk(max(exposures), sum(exposures), 0.0, buildings, sum(map(len, paths)))

    def _exposures(self, path: NodePath, legs: Sequence[float]) -> Iterator[float]:
        """Each trip's exposure, if it loads just what it delivers."""
        exposure = driven = collected = 0.0
        for node, km in zip(path[1:], legs, strict=True):
            driven += km
            exposure += collected * km
            if cash := self._cash.get(node):
                exposure += cash[0] * driven
                collected += cash[1]
            else:
                yield exposure
                exposure = driven = 0.0
                collected = 0.0 if self._sites[node].kind == "depot" else collected

    def _is_sensible(self, number: int, path: NodePath) -> bool:
        """Whether the route has a stop, and each trip fits the van and comes to a stop once."""
        trips = [list(trip) for is_stop, trip in groupby(path, self._cash.__contains__) if is_stop]
        limit = self._vehicles[number].cash_limit
        return bool(trips) and not any(
            exceeds(sum(self._cash[node][0] for node in trip), limit)
            or len({self._sites[node].id for node in trip}) < len(trip)
            for trip in trips
        )

    def _route(self, route: Route, path: NodePath) -> Route:
        """The route along this path, without a reload where the van has just loaded or ends."""
        visits = [self._visits[path[0]]]
        for before, node in pairwise(path):
            is_loading = not (before in self._cash or node in self._cash)
            if not (is_loading and self._sites[before] is self._sites[node]):
                visits.append(self._visits[node])
        return replace(route, visits=(*visits[:-1], route.visits[-1]))

    def _legs(self, paths: Sequence[NodePath]) -> list[list[float]]:
        nodes = np.fromiter(chain.from_iterable(paths), np.intp)
        legs = self._km(nodes[:-1], nodes[1:]).tolist()
        return [legs[a : b - 1] for a, b in pairwise(accumulate(map(len, paths), initial=0))]

    def _table(self, path: NodePath) -> Floats:
        nodes = np.array(path)
        return self._km(nodes[:, np.newaxis], nodes)

    def _km(self, origins: Indices, destinations: Indices) -> Floats:
        legs = self._travel.between(self._sites, origins, destinations)
        if self._open_ends:
            legs = legs.only_where(~np.isin(destinations, self._open_ends))
        return legs.km


def _with_reversed(path: NodePath, segments: Sequence[Segment]) -> NodePath:
    nodes = list(path)
    for segment in segments:
        nodes[segment.first : segment.end] = segment.of(path)
    return tuple(nodes)


def _swapped(path: NodePath, one: Segment, later: Segment) -> NodePath:
    between = path[one.end : later.first]
    return path[: one.first] + later.of(path) + between + one.of(path) + path[later.end :]
