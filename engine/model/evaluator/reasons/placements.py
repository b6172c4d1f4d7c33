"""The ways in which an unserved stop might be added to a plan, with every other stop left in place.

Some take a vehicle, a reload or a split that the problem does not allow. A trial finds that out.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice, product, zip_longest

import numpy as np

from engine.base import limits
from engine.model.evaluator.reasons.gaps import Gap, Gaps
from engine.model.evaluator.reasons.shortcuts import Shortcuts
from engine.model.evaluator.reasons.trials import Placement, TrialPlan
from engine.model.evaluator.rule_checks import vehicles_taken
from engine.model.evaluator.security_checks import ARRIVAL
from engine.model.locks import fixed_visits
from engine.model.plan import Route, Visit
from engine.model.site import MAIN, Site
from engine.model.vehicle import VehicleType

_NEAREST = 3  # depots, and sites to load at, that are tried for a stop
_MOST_LOADS = 200  # of one stop


class Placements:
    """Lists the placements of a plan's unserved stops, the likeliest first."""

    def __init__(self, plan: TrialPlan, unserved: Sequence[Site]) -> None:
        self._plan, self._problem, self._unserved = plan, plan.problem, unserved
        problem, locks = plan.problem, plan.problem.locks
        self._fleet = [vehicle for vehicle in problem.fleet if vehicle.count != 0] or problem.fleet
        taken = vehicles_taken(problem, plan.journeys)
        self._idle = {
            v.name: math.inf if v.count is None else max(0, v.count - taken[v.name])
            for v in self._fleet
        }
        self._pins = {pin.stop: pin for pin in locks.pins}
        self._followers, self._leaders = dict(locks.pairs), {b: a for a, b in locks.pairs}
        self._named = {*plan.routes, *fixed_visits(locks), *(pin.vehicle for pin in locks.pins)}
        broken = {fault.vehicle for fault in plan.violations if fault.rule != ARRIVAL}
        self._sound = [journey for journey in plan.journeys if journey.vehicle not in broken]

    def direct(self, stop: Site) -> Iterator[Placement]:
        """A direct trip on a further vehicle of each type, the idle types first."""
        for run in self._runs(stop):
            for vehicle, start, end in self._starts(stop):
                route = self._new_route(vehicle, start, run, end)
                yield Placement("alone" if len(run) == 1 else "detour", (route,))

    def others(self, stop: Site, most: int) -> Iterator[Placement]:
        """Up to `most` other placements, then a few that take a reload or a split that is off."""
        problem, pin = self._problem, self._pins.get(stop.id)
        for_visit, for_part, for_trip = self._gaps.ranked(stop, pin.vehicle if pin else None)
        kinds = [
            (True, self._insertions(stop, for_visit)),
            (problem.rules.reload, self._further_trips(stop, for_trip)),
            (problem.may_split(stop), self._parts(stop, for_part, for_trip)),
            (True, self._loops(stop)),
            (problem.rules.reload, self._by_loading_sites(stop)),
        ]
        yield from islice(_in_turns(kind for is_on, kind in kinds if is_on), most)
        yield from islice(_in_turns(kind for is_on, kind in kinds if not is_on), most // 4)

    def is_fleet_full(self, stop: Site) -> bool:
        """Whether every vehicle is taken, may not reload, and has no room for the stop's loads."""
        if any(self._idle.values()) or self._problem.rules.reload:
            return False
        room = self._gaps.room_for(stop)
        is_known = len(self._sound) == len(self._plan.journeys) and not self._problem.locks.freeze
        return is_known and room.size > 0 and bool(room.max() < 1)

    def _insertions(self, stop: Site, ranked: Iterable[int]) -> Iterator[Placement]:
        for index in ranked:
            for run in self._runs(stop):
                yield Placement("inserted", (self._with_visits(self._gaps.all[index], run),))

    def _further_trips(self, stop: Site, ranked: Iterable[int]) -> Iterator[Placement]:
        for index, run in product(ranked, self._runs(stop)):
            for route in self._with_trips(self._gaps.all[index], stop, [run]):
                yield Placement("inserted", (route,))

    def _by_loading_sites(self, stop: Site) -> Iterator[Placement]:
        """Drives out empty to load near the stop, or hands a pickup in at a depot near it."""
        run, depots = self._runs(stop)[0], self._nearest(self._problem.depots, stop)
        for source in self._sources(stop):
            for vehicle, start, end in self._starts(stop):
                before = [] if source is start else [_reload(source)]
                after = [_reload(depots[0])] if stop.pickup and depots[0] is not end else []
                for visits in dict.fromkeys([(*before, *run), (*before, *run, *after)]):
                    if len(visits) > len(run):
                        yield Placement("detour", (self._new_route(vehicle, start, visits, end),))

    def _loops(self, stop: Site) -> Iterator[Placement]:
        for vehicle, start, end in self._starts(stop):
            for loop in self._shortcuts.loops(start, stop, end):
                visits = [Visit(site.id) for site in loop]
                yield Placement("detour", (self._new_route(vehicle, start, visits, end),))

    def _parts(
        self, stop: Site, for_part: Sequence[int], for_trip: Sequence[int]
    ) -> Iterator[Placement]:
        """Shares the stop out: by the room that there is, and then in equal parts."""
        if stop.order_size <= 1 or self._problem.rules.security.takes_cassettes(stop):
            return
        if len(routes := self._filling_room(stop, for_part)) > 1:
            yield Placement("parts", routes)
        kinds = [self._equal_parts(stop, *start) for start in self._starts(stop)]
        kinds += [self._parts_as_trips(stop, self._gaps.all[index]) for index in for_trip[:2]]
        yield from _in_turns(kinds)

    def _filling_room(self, stop: Site, ranked: Sequence[int]) -> tuple[Route, ...]:
        """Full loads on the idle vehicles, and the rest on routes with room. Empty if too few."""
        routes: dict[str, Route] = {}
        owed = stop.order_size
        for vehicle, start, end in self._starts(stop, depots=1):
            most = 0 if vehicle.lacks_for(stop) else self._problem.most_units(vehicle, stop)
            loads = (
                min(self._idle[vehicle.name], math.ceil(owed / most), _MOST_LOADS) if most else 0
            )
            for name in islice(self._names(vehicle, stop.id), int(loads)):
                visits = Visit(start.id), Visit(stop.id, min(most, owed)), Visit(end.id)
                routes[name], owed = Route(name, vehicle.name, visits), max(0.0, owed - most)
        rooms = np.floor(np.minimum(self._gaps.room_for(stop), 1) * stop.order_size + 1e-9)
        for index in ranked if rooms.sum() >= owed else ():
            gap, part = self._gaps.all[index], min(float(rooms[index]), owed)
            if part > 0 and gap.journey.vehicle not in routes:
                routes[gap.journey.vehicle] = self._with_visits(gap, [Visit(stop.id, part)])
                owed -= part
        return () if owed else tuple(routes.values())

    def _equal_parts(
        self, stop: Site, vehicle: VehicleType, start: Site, end: Site
    ) -> Iterator[Placement]:
        """Equal parts on further vehicles: one on each, or as trips of those that are idle."""
        for parts in self._cuts(stop, vehicle):
            fewer = int(min(len(parts), max(1, self._idle[vehicle.name])))
            ways = [(len(parts), start), (fewer, start), (fewer, self._sources(stop)[0])]
            for vans, source in dict.fromkeys(ways):
                routes = []
                for number, name in enumerate(islice(self._names(vehicle, stop.id), vans)):
                    visits = [v for part in parts[number::vans] for v in (_reload(source), part)]
                    visits = [Visit(start.id), *visits[source is start :], Visit(end.id)]
                    routes.append(Route(name, vehicle.name, tuple(visits)))
                yield Placement("parts", tuple(routes))

    def _parts_as_trips(self, stop: Site, gap: Gap) -> Iterator[Placement]:
        for parts in self._cuts(stop, gap.journey.vehicle_type):
            route = next(self._with_trips(gap, stop, [[part] for part in parts]))
            yield Placement("parts", (route,))

    def _cuts(self, stop: Site, vehicle: VehicleType) -> Iterator[list[Visit]]:
        """The stop in equal whole parts: as few as the vehicle can carry, and then more."""
        units, most = math.floor(stop.order_size), self._problem.most_units(vehicle, stop)
        fewest = max(2, math.ceil(stop.order_size / most)) if most else 2
        more = (fewest + 1, self._idle[vehicle.name], 2 * fewest, limits.VISITS_PER_STOP)
        numbers = [fewest, *(n for n in more if fewest < n <= fewest + limits.VISITS_PER_STOP)]
        for number in dict.fromkeys(int(min(n, math.ceil(stop.order_size))) for n in numbers):
            if number <= (_MOST_LOADS if self._problem.may_split(stop) else 3):
                parts = [float(units // number + (n < units % number)) for n in range(number - 1)]
                yield [Visit(stop.id, part) for part in (*parts, stop.order_size - sum(parts))]

    def _with_visits(self, gap: Gap, visits: Sequence[Visit]) -> Route:
        route, index = self._plan.routes[gap.journey.vehicle], gap.position
        return replace(route, visits=(*route.visits[:index], *visits, *route.visits[index:]))

    def _with_trips(
        self, gap: Gap, stop: Site, trips: Sequence[Sequence[Visit]]
    ) -> Iterator[Route]:
        """The route with further trips at the start or the end of one that it has."""
        before, after = gap.journey.halts[gap.position - 1 : gap.position + 1]
        if after.purpose == "stop":
            yield self._with_visits(gap, [v for run in trips for v in (*run, _reload(before.site))])
            return
        for source in self._sources(stop):
            yield self._with_visits(gap, [v for run in trips for v in (_reload(source), *run)])

    def _runs(self, stop: Site) -> list[list[Visit]]:
        """The visits that go in together: the stop with those it is paired to, or else alone."""
        ids = [stop.id]
        while ids[0] in self._leaders:
            ids.insert(0, self._leaders[ids[0]])
        while ids[-1] in self._followers:
            ids.append(self._followers[ids[-1]])
        is_chain = len(ids) > 1 and self._plan.visits.keys().isdisjoint(ids)
        return [list(map(Visit, ids)), [Visit(stop.id)]] if is_chain else [[Visit(stop.id)]]

    def _starts(
        self, stop: Site, depots: int = _NEAREST
    ) -> Iterator[tuple[VehicleType, Site, Site]]:
        """Each vehicle type with its nearest start depots, and the end depot of each."""
        for vehicle in sorted(self._fleet, key=lambda vehicle: not self._idle[vehicle.name]):
            ends = dict(self._problem.depot_pairs(vehicle))
            for start in self._nearest(list(ends), stop)[:depots]:
                yield vehicle, start, ends[start]

    def _sources(self, stop: Site) -> list[Site]:
        """The sites nearest to the stop at which a vehicle might load for it, with a depot."""
        sites = [site for site in self._loading_sites if site is not stop]
        nearest = self._nearest(sites, stop)
        return list(dict.fromkeys([*nearest, self._nearest(self._problem.depots, stop)[0]]))

    def _nearest(self, sites: Sequence[Site], stop: Site) -> list[Site]:
        """The few sites nearest to the stop. Those with too little cash left for it come last."""
        if len(sites) == 1:
            return list(sites)
        rows = np.arange(len(sites))
        km = self._problem.travel.between([*sites, stop], rows, np.array([len(sites)])).km
        loaded = self._plan.cash_loaded
        left = [site.supply_in(MAIN) - sum(loaded.get(site.id, {}).values()) for site in sites]
        return [sites[row] for row in np.lexsort((km, np.less(left, stop.demand)))[:_NEAREST]]

    def _new_route(
        self, vehicle: VehicleType, start: Site, visits: Sequence[Visit], end: Site
    ) -> Route:
        name = next(self._names(vehicle, *(visit.id for visit in visits)))
        return Route(name, vehicle.name, (Visit(start.id), *visits, Visit(end.id)))

    def _names(self, vehicle: VehicleType, *stop_ids: str) -> Iterator[str]:
        """Names for further vehicles of this type, first an idle one that a stop is pinned to."""
        for pin in filter(None, map(self._pins.get, stop_ids)):
            if pin.vehicle_type == vehicle.name and pin.vehicle not in self._plan.routes:
                yield pin.vehicle
        numbered = (f"{vehicle.name} {number}" for number in count(1))
        yield from (name for name in numbered if name not in self._named)

    @cached_property
    def _loading_sites(self) -> tuple[Site, ...]:
        rules = replace(self._problem.rules, reload=True)
        return replace(self._problem, rules=rules).loading_sites

    @cached_property
    def _gaps(self) -> Gaps:
        return Gaps(self._problem, self._sound, self._unserved)

    @cached_property
    def _shortcuts(self) -> Shortcuts:
        paired = self._followers.keys() | self._leaders.keys()
        return Shortcuts(self._problem, [s for s in self._unserved if s.id not in paired])


def _reload(site: Site) -> Visit:
    return Visit(site.id, reload=site.is_stop)


def _in_turns(kinds: Iterable[Iterator[Placement]]) -> Iterator[Placement]:
    """One of each kind, then a second of each, and so on."""
    return (placement for turn in zip_longest(*kinds) for placement in turn if placement)
