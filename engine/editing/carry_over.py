"""Carries a plan and its locks over to a changed problem, leaving out what has gone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.editing.roster import with_allowed_depots
from engine.model.locks import Locks, departures, fixed_visits, out_of_service
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery, without_visits

_VisitKey = tuple[str, int, str]  # a vehicle, an index in its route, and the site there


class CarryOver:
    """Maps a plan of the `old` problem, and its locks, to the `new` problem."""

    def __init__(self, old: Problem, new: Problem, plan: Plan) -> None:
        self._old, self._new, self._plan = old, new, plan
        self._stops = {stop.id for stop in new.stops}
        self._reload_sites = {site.id for site in new.reload_sites}
        self._types = _matching_types(old, new)
        self._lost_vehicles = self._vehicles_beyond_the_fleet()
        self._vehicles = {
            r.vehicle for r in plan.routes if self._has_vehicle(r.vehicle, r.vehicle_type)
        }
        self._quantities = self._shares_of_changed_stops()

    def plan(self) -> Plan:
        """The plan without the sites and vehicles that have gone, and without empty routes."""
        return Plan(tuple(r for r in self._routes(self._plan.routes) if len(r.visits) > 2))

    def locks(self, locks: Locks) -> Locks:
        """The locks without the sites and vehicles that have gone."""
        idle, freeze = out_of_service(locks), locks.freeze
        routes = (r for r in self._routes(locks.routes) if len(r.visits) > 2 or r.vehicle in idle)
        pins = (pin for pin in locks.pins if self._has_vehicle(pin.vehicle, pin.vehicle_type))
        if freeze:
            departures = (
                replace(each, driven=driven)
                for each in freeze.departures
                for driven in (self._routes if each.is_finished else self._beginnings)(
                    [each.driven]
                )
            )
            freeze = replace(freeze, departures=tuple(departures))
        return Locks(
            routes=tuple(routes),
            beginnings=tuple(self._beginnings(locks.beginnings)),
            pins=tuple(
                replace(pin, vehicle_type=self._types[pin.vehicle_type])
                for pin in pins
                if pin.stop in self._stops
            ),
            pairs=tuple(pair for pair in locks.pairs if self._stops.issuperset(pair)),
            freeze=freeze,
        )

    def _has_vehicle(self, vehicle: str, vehicle_type: str) -> bool:
        return vehicle_type in self._types and vehicle not in self._lost_vehicles

    def _routes(self, routes: Iterable[Route]) -> Iterator[Route]:
        """Carries over whole routes. A trip whose stops have all gone goes with them."""
        for route in routes:
            if self._has_vehicle(route.vehicle, route.vehicle_type):
                route, gone = self._amended(route)
                yield self._in_new_problem(without_visits(self._old, route, gone))

    def _beginnings(self, beginnings: Iterable[Route]) -> Iterator[Route]:
        """Carries over the beginnings of routes, which have no end depot."""
        for route in beginnings:
            if self._has_vehicle(route.vehicle, route.vehicle_type):
                route, gone = self._amended(route)
                visits = (visit for index, visit in enumerate(route.visits) if index not in gone)
                closed = self._in_new_problem(replace(route, visits=(*visits, route.visits[0])))
                yield replace(closed, visits=closed.visits[:-1])

    def _amended(self, route: Route) -> tuple[Route, set[int]]:
        """The route with its new quantities, and the indices of the deliveries that have gone."""
        visits, gone = list(route.visits), set()
        for index, visit in enumerate(route.visits):
            key = route.vehicle, index, visit.id
            if is_delivery(self._old, visit):
                visits[index] = Visit(visit.id, self._quantities.get(key, visit.quantity))
                if visit.id not in self._stops or self._quantities.get(key) == 0:
                    gone.add(index)
        return replace(route, visits=tuple(visits)), gone

    def _in_new_problem(self, route: Route) -> Route:
        """The route with the vehicle type, depots and reloads that the new problem has for it."""
        between = (
            visit if is_delivery(self._old, visit) else replace(visit, reload=True)
            for visit in route.visits[1:-1]
            if is_delivery(self._old, visit) or visit.id in self._reload_sites
        )
        visits = (route.visits[0], *between, route.visits[-1])
        typed = Route(route.vehicle, self._types[route.vehicle_type], visits)
        return with_allowed_depots(self._new, typed)

    def _vehicles_beyond_the_fleet(self) -> set[str]:
        """The vehicles that the new fleet is too small to keep.

        Those out of service go first, then the shortest routes. Locked ones go last, and those that
        have set out last of all.
        """
        locks = self._old.locks
        idle, fixed, out = out_of_service(locks), fixed_visits(locks), departures(locks)
        routes = [*(idle | {route.vehicle: route for route in self._plan.routes}).values()]
        routes.sort(key=lambda r: (r.vehicle in idle, r.vehicle not in fixed, -len(r.visits)))
        routes.sort(key=lambda route: route.vehicle not in out)
        taken: Counter[str] = Counter()
        lost = set()
        for route in routes:
            if name := self._types.get(route.vehicle_type):
                taken[name] += 1
                count = self._new.vehicle_type(name).count
                if count is not None and taken[name] > count:
                    lost.add(route.vehicle)
        return lost

    def _shares_of_changed_stops(self) -> dict[_VisitKey, float | None]:
        """New quantities for a split stop's visits, so that they still add up. 0 drops a visit."""
        parts: dict[str, dict[_VisitKey, float | None]] = defaultdict(dict)
        for route in self._plan.routes:
            for index, visit in enumerate(route.visits):
                if visit.id in self._stops and is_delivery(self._old, visit):
                    parts[visit.id][route.vehicle, index, visit.id] = visit.quantity
        shares: dict[_VisitKey, float | None] = {}
        for stop_id, quantities in parts.items():
            stop = self._new.site(stop_id)
            kept = [key for key in quantities if key[0] in self._vehicles]
            is_same_size = stop.order_size == self._old.site(stop_id).order_size
            may_split = self._new.may_split(stop)
            if not (is_same_size and kept == list(quantities) and (len(kept) == 1 or may_split)):
                earlier = [quantities[key] or 0 for key in kept[:-1]] if may_split else []
                new = [*_shared_out(stop.order_size, earlier), *[0.0] * len(kept)]
                shares.update(zip(kept, new, strict=False))
        return shares


def _shared_out(size: float, earlier: Sequence[float]) -> list[float | None]:
    """Splits an order into the earlier parts while it lasts, then the rest. None is all of it."""
    parts: list[float] = []
    for part in earlier:
        if sum(parts) + math.floor(part) >= size:
            break
        parts.append(math.floor(part))
    return [*parts, size - sum(parts) if sum(parts) else None]


def _matching_types(old: Problem, new: Problem) -> dict[str, str]:
    """Maps old vehicle types to new ones: by name or, for a renamed type, by its row."""
    was, now = ([vehicle.name for vehicle in problem.fleet] for problem in (old, new))
    renamed = {a: b for a, b in zip(was, now, strict=False) if a not in now and b not in was}
    return renamed | {name: name for name in now}
