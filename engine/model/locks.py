"""The planner's own decisions, which a method must plan around."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.model.freeze import Departure, Freeze
from engine.model.plan import Route

if TYPE_CHECKING:
    from engine.model.problem import Problem


@dataclass(frozen=True)
class Pin:
    """Only this vehicle may serve the stop."""

    stop: str
    vehicle: str
    vehicle_type: str


@dataclass(frozen=True, kw_only=True)
class Locks:
    """`routes` stay exactly as they are. One with no stop keeps its vehicle out of service.

    Each of the `beginnings` is a route's first visits, from its start depot on; more may follow.
    In each of the `pairs` of stops, the second comes straight after the first.
    `freeze` holds what has been driven by a time of day.
    """

    routes: tuple[Route, ...] = ()
    beginnings: tuple[Route, ...] = ()
    pins: tuple[Pin, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()
    freeze: Freeze | None = None

    def __bool__(self) -> bool:
        return bool(self.routes or self.beginnings or self.pins or self.pairs or self.freeze)


def departures(locks: Locks) -> dict[str, Departure]:
    return {each.driven.vehicle: each for each in (locks.freeze.departures if locks.freeze else ())}


def whole_routes(locks: Locks) -> dict[str, Route]:
    """By vehicle, the routes to which nothing may be added: locked, or driven to their end."""
    finished = (each.driven for each in departures(locks).values() if each.is_finished)
    return {route.vehicle: route for route in (*finished, *locks.routes)}


def beginnings(locks: Locks) -> dict[str, Route]:
    """For the other vehicles, the visits that are locked or driven, whichever reach further."""
    begun = [*locks.beginnings, *(each.driven for each in departures(locks).values())]
    whole = whole_routes(locks)
    begun.sort(key=lambda route: len(route.visits))
    return {route.vehicle: route for route in begun if route.vehicle not in whole}


def fixed_visits(locks: Locks) -> dict[str, Route]:
    return whole_routes(locks) | beginnings(locks)


def out_of_service(locks: Locks) -> dict[str, Route]:
    return {route.vehicle: route for route in locks.routes if len(route.visits) == 2}


def with_routes_locked(locks: Locks, routes: Iterable[Route]) -> Locks:
    """They replace whatever visits were locked for their vehicles."""
    whole = {route.vehicle: route for route in (*locks.routes, *routes)}
    begun = tuple(route for route in locks.beginnings if route.vehicle not in whole)
    return replace(locks, routes=tuple(whole.values()), beginnings=begun)


def locked_visit_count(problem: "Problem", vehicle: str) -> int:
    """How many of the vehicle's visits, from its start depot on, are locked."""
    route = fixed_visits(problem.locks).get(vehicle)
    return len(route.visits) if route else 0


def check_locks(problem: "Problem") -> None:
    """Refuses locks that name what the problem lacks, or that contradict each other."""
    try:
        _check_names(problem)
        _check_pins(problem, _locked_vehicles(problem))
        _check_pairs(problem)
        _check_parts(problem)
    except InputError as error:
        raise InputError(f"A lock cannot be kept. {error}") from None


def _check_names(problem: "Problem") -> None:
    locks = problem.locks
    types: dict[str, str] = {}
    driven = [each.driven for each in departures(locks).values()]
    naming_vehicles: list[Route | Pin] = [*locks.routes, *locks.beginnings, *driven, *locks.pins]
    for lock in naming_vehicles:
        problem.vehicle_type(lock.vehicle_type)
        if types.setdefault(lock.vehicle, lock.vehicle_type) != lock.vehicle_type:
            raise InputError(f"The locks give {lock.vehicle} two vehicle types.")
    for stop_id in (*(pin.stop for pin in locks.pins), *(s for pair in locks.pairs for s in pair)):
        if not problem.site(stop_id).is_stop:
            raise InputError(f"{problem.site(stop_id).label} is locked, but is not a stop.")


def _locked_vehicles(problem: "Problem") -> dict[str, set[str]]:
    """For each stop in a locked route or beginning, the vehicles that visit it there."""
    routes = (*problem.locks.routes, *problem.locks.beginnings)
    for vehicle, count in Counter(route.vehicle for route in routes).items():
        if count > 1:
            raise InputError(f"The route of {vehicle} is locked twice.")
    vehicles: dict[str, set[str]] = {}
    for route in fixed_visits(problem.locks).values():
        if not route.visits or problem.site(route.visits[0].id).kind != "depot":
            raise InputError(f"The locked visits of {route.vehicle} must start at a depot.")
        for visit in route.visits:
            site = problem.site(visit.id)
            if site.is_stop and not visit.reload:
                if site.id in vehicles and not problem.may_split(site):
                    raise InputError(f"{site.label} is locked into two visits.")
                vehicles.setdefault(site.id, set()).add(route.vehicle)
    return vehicles


def _check_pins(problem: "Problem", vehicles: dict[str, set[str]]) -> None:
    whole = whole_routes(problem.locks)
    for pin in problem.locks.pins:
        label = problem.site(pin.stop).label
        if pin.vehicle in whole and pin.vehicle not in vehicles.get(pin.stop, ()):
            raise InputError(
                f"{label} is pinned to {pin.vehicle}, whose route is locked without it."
            )
        if vehicles.setdefault(pin.stop, {pin.vehicle}) != {pin.vehicle}:
            raise InputError(f"{label} is locked to two vehicles.")
    for _ in problem.locks.pairs:  # often enough for a vehicle to pass along the longest chain
        for first, second in problem.locks.pairs:
            shared = vehicles.get(first, set()) | vehicles.get(second, set())
            vehicles[first] = vehicles[second] = shared
            if len(shared) > 1:
                labels = f"{problem.site(first).label} and {problem.site(second).label}"
                raise InputError(f"{labels} are a pair, but are locked to different vehicles.")


def _check_parts(problem: "Problem") -> None:
    """The rest of a partial delivery has to be free to go on another visit."""
    locks = problem.locks
    tied = {stop for pair in locks.pairs for stop in pair} | {pin.stop for pin in locks.pins}
    for route in fixed_visits(locks).values():
        for visit in route.visits:
            site = problem.site(visit.id)
            is_part = not visit.reload and visit.quantity not in (None, site.demand)
            if is_part and site.id in tied:
                raise InputError(
                    f"{site.label} gets only a part of its demand from {route.vehicle}, "
                    "which is locked, so it cannot also be pinned or paired."
                )


def _check_pairs(problem: "Problem") -> None:
    locks = problem.locks
    followers, leaders = dict(locks.pairs), {second: first for first, second in locks.pairs}
    legs = [
        leg
        for route in fixed_visits(locks).values()
        for leg in pairwise(None if v.reload else v.id for v in route.visits)
    ]
    for first, second in locks.pairs:
        pair = f"The pair {problem.site(first).label}, {problem.site(second).label}"
        if followers[first] != second or leaders[second] != first:
            raise InputError(f"{pair} contradicts another pair.")
        if any((start == first) != (end == second) for start, end in legs):
            raise InputError(f"{pair} contradicts a locked route.")
        if any(problem.is_oversize(problem.site(stop)) for stop in (first, second)):
            raise InputError(f"{pair} has a stop that needs more than one van load.")
        stop = second
        for _ in followers:
            stop = followers.get(stop, stop)
            if stop == first:
                raise InputError(f"{pair} closes a circle of pairs.")
