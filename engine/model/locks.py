"""The planner's own decisions, which a method must plan around."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.model.freeze import Departure, Freeze
from engine.model.plan import Route


@dataclass(frozen=True)
class Pin:
    """A lock by which only one vehicle may serve a stop. If it cannot, the stop is unserved.

    Attributes:
        stop: The id of the stop.
        vehicle: The name of the vehicle, as in `Route.vehicle`.
        vehicle_type: The name of that vehicle's type.
    """

    stop: str
    vehicle: str
    vehicle_type: str


@dataclass(frozen=True, kw_only=True)
class Locks:
    """The decisions that every plan must keep. It is false if it holds none.

    `Problem` checks them, and raises `InputError` if they contradict each other.

    Attributes:
        routes: Routes that stay exactly as they are. One with no stop keeps its vehicle out of
            service.
        beginnings: The first visits of routes, each from its start depot on. More may follow.
        pins: Stops that are tied to a vehicle.
        pairs: Pairs of stop ids. The second stop comes straight after the first.
        freeze: What has been driven by a time of day. None if the day has not begun.
    """

    routes: tuple[Route, ...] = ()
    beginnings: tuple[Route, ...] = ()
    pins: tuple[Pin, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()
    freeze: Freeze | None = None

    def __bool__(self) -> bool:
        return bool(self.routes or self.beginnings or self.pins or self.pairs or self.freeze)


def departures(locks: Locks) -> dict[str, Departure]:
    """The vehicles that have set out under the freeze, by name."""
    return {each.driven.vehicle: each for each in (locks.freeze.departures if locks.freeze else ())}


def whole_routes(locks: Locks) -> dict[str, Route]:
    """By vehicle, the routes to which nothing may be added: locked, or driven to their end."""
    finished = (each.driven for each in departures(locks).values() if each.is_finished)
    return {route.vehicle: route for route in (*finished, *locks.routes)}


def beginnings(locks: Locks) -> dict[str, Route]:
    """By vehicle, the fixed first visits of an open route: locked or driven, whichever are more."""
    begun = [*locks.beginnings, *(each.driven for each in departures(locks).values())]
    whole = whole_routes(locks)
    begun.sort(key=lambda route: len(route.visits))
    return {route.vehicle: route for route in begun if route.vehicle not in whole}


def fixed_visits(locks: Locks) -> dict[str, Route]:
    """By vehicle, all the visits that cannot change: a whole route, or its beginning."""
    return whole_routes(locks) | beginnings(locks)


def out_of_service(locks: Locks) -> dict[str, Route]:
    """By vehicle, the locked routes that have only their two depots."""
    return {route.vehicle: route for route in locks.routes if len(route.visits) == 2}


def withdrawn(locks: Locks) -> dict[str, Route]:
    """By vehicle, the locked routes that leave it no work: it stays in, or it only drives home."""
    driven = {name: len(each.driven.visits) for name, each in departures(locks).items()}
    return {r.vehicle: r for r in locks.routes if len(r.visits) <= driven.get(r.vehicle, 1) + 1}


def with_routes_locked(locks: Locks, routes: Iterable[Route]) -> Locks:
    """The locks with these routes added, in place of any visits locked for their vehicles."""
    whole = {route.vehicle: route for route in (*locks.routes, *routes)}
    begun = tuple(route for route in locks.beginnings if route.vehicle not in whole)
    return replace(locks, routes=tuple(whole.values()), beginnings=begun)


def locked_visit_count(locks: Locks, vehicle: str) -> int:
    """How many of the vehicle's visits, from its start depot on, are locked."""
    route = fixed_visits(locks).get(vehicle)
    return len(route.visits) if route else 0
