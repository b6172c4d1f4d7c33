"""The planner's own decisions, which a method must plan around."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.model.freeze import Departure, Freeze
from engine.model.plan import Route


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


def locked_visit_count(locks: Locks, vehicle: str) -> int:
    """How many of the vehicle's visits, from its start depot on, are locked."""
    route = fixed_visits(locks).get(vehicle)
    return len(route.visits) if route else 0
