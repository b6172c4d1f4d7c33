"""Evaluates one route from depot to depot: its distances, times, loads and cost."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine.base.errors import InputError
from engine.model.daily_times import curfew_for, release_for, windows_for
from engine.model.evaluator.scheduling import TimedVisit, make_timetable
from engine.model.evaluator.timetable import Timetable
from engine.model.freeze import Departure, PastLoading
from engine.model.locks import departures
from engine.model.plan import Route, Visit
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import VehicleType

Purpose = Literal["start", "stop", "reload", "end"]
_NO_CASH = 1e-7


@dataclass(frozen=True)
class Halt:
    """An evaluated visit, with its times and loads.

    Times are minutes from midnight. Loads are by load dimension, of which the main one is "".

    Attributes:
        site: The site that is visited.
        purpose: "start", "stop", "reload" or "end".
        number: Its place among the route's stops, from 1. None if it is not a stop.
        delivered: The amounts left here. They are 0 except at a stop.
        collected: The amounts picked up here. They are 0 except at a stop.
        on_board: The load on leaving.
        leg_km: The km from the visit before, or 0 at the start.
        arrival_min: When the vehicle arrives.
        start_min: When service or loading starts, after any wait or break.
        departure_min: When service or loading ends.
        share: The share of the stop's loads that this visit handles. It is 0 except at a stop.
        loaded: The amounts taken on here, at the start or at a reload.
        handed_in: The amounts unloaded here, at a depot: pickups, and what was not delivered.
    """

    site: Site
    purpose: Purpose
    number: int | None  # among the route's stops, from 1
    delivered: dict[str, float]
    collected: dict[str, float]
    on_board: dict[str, float]
    leg_km: float
    arrival_min: float
    start_min: float
    departure_min: float
    share: float = 0.0
    loaded: dict[str, float] = field(default_factory=dict)
    handed_in: dict[str, float] = field(default_factory=dict)

    @property
    def quantity(self) -> float:
        """The amount delivered in the main load dimension, in the unit of `Site.demand`."""
        return self.delivered[MAIN]

    @property
    def part(self) -> float:
        """The part of the stop's `order_size` that this visit handles."""
        return self.quantity if self.site.demand else round(self.share * self.site.order_size, 9)


@dataclass(frozen=True)
class Journey:
    """An evaluated route: one vehicle's day, with its schedule, loads and cost.

    Attributes:
        vehicle: The name of the vehicle.
        vehicle_type: Its type, with the start and the break that any freeze leaves it.
        halts: The evaluated visits in order, from the start depot to the end depot.
        timetable: The schedule: the times of each visit, and the crew's break.
    """

    vehicle: str
    vehicle_type: VehicleType
    halts: tuple[Halt, ...]
    timetable: Timetable

    @property
    def stops(self) -> list[Halt]:
        """The halts that serve a stop, without the start, the reloads and the end."""
        return [halt for halt in self.halts if halt.purpose == "stop"]

    @property
    def reached(self) -> tuple[Halt, ...]:
        """The halts that the vehicle drives to or from: all but the end of an open route."""
        return self.halts if self.vehicle_type.returns else self.halts[:-1]

    @property
    def trips(self) -> list[tuple[Halt, ...]]:
        """The halts of each trip, from a loading to the last stop before the next or the end."""
        bounds = _trip_bounds([halt.purpose for halt in self.halts])
        return [self.halts[first:last] for first, last in bounds]

    @property
    def legs(self) -> list[tuple[Site, Site]]:
        """The origin and destination of each leg that is driven, in order."""
        return list(pairwise(halt.site for halt in self.reached))

    @property
    def distance_km(self) -> float:
        """The km driven from the start depot to the end depot."""
        return sum(halt.leg_km for halt in self.halts)

    @property
    def exposures(self) -> list[float]:
        """The exposure of each trip: the sum over its legs of cash on board times km.

        If cash stays on board through a reload, the sum goes on from the trip before.
        """
        halts, exposures = self.halts, list[float]()
        for first, last in _trip_bounds([halt.purpose for halt in halts]):
            is_carried_on = halts[first].on_board[MAIN] - halts[first].loaded[MAIN] > _NO_CASH
            legs = pairwise(halts[first : last + 1])
            before = exposures[-1] if is_carried_on else 0.0
            exposures.append(sum((a.on_board[MAIN] * b.leg_km for a, b in legs), before))
        return exposures

    @property
    def cost(self) -> float:
        """The fixed cost plus the costs of its km and hours, in the unit of the fleet's costs."""
        rates = self.vehicle_type
        hours = self.timetable.duration_min / 60
        return rates.fixed_cost + rates.cost_per_km * self.distance_km + rates.cost_per_hour * hours

    @property
    def fill(self) -> float | None:
        """The mean over trips of peak load over capacity, in whichever dimension is fullest.

        1 is full. None if the vehicle has no capacity that is finite and above 0.
        """
        capacities = {name: self.vehicle_type.capacity_in(name) for name in self.halts[0].on_board}
        limited = {name: size for name, size in capacities.items() if 0 < size < float("inf")}
        if not limited:
            return None
        peaks = [
            max(halt.on_board[name] / size for halt in trip for name, size in limited.items())
            for trip in self.trips
        ]
        return sum(peaks) / len(peaks)


def evaluate_route(problem: Problem, route: Route) -> Journey:
    """Schedules a route and works out its loads. It checks no rule.

    Raises `InputError` for a route that does not belong to the problem, as `evaluate` does.
    """
    vehicle = problem.vehicle_today(route.vehicle_type, route.vehicle)
    sites = [problem.site(visit.id) for visit in route.visits]
    if len(sites) < 2 or sites[0].kind != "depot" or sites[-1].kind != "depot":
        raise InputError(f"The route of {route.vehicle} must start and end at a depot.")

    purposes: list[Purpose] = ["start", *map(_purpose, sites[1:-1], route.visits[1:-1]), "end"]
    shares = list(map(_share, sites, route.visits, purposes))
    legs = problem.travel.along(sites)
    if not vehicle.returns:
        legs = legs.only_where(np.arange(1, len(sites)) < len(sites) - 1)
    driving_min = [0.0, *problem.travel.driving_min(legs, vehicle.speed_kmh).tolist()]
    departure = departures(problem.locks).get(route.vehicle)
    trips = _trip_bounds(purposes)
    past = dict(
        zip((first for first, _ in trips), departure.loadings if departure else (), strict=False)
    )
    loads = {name: _loads(sites, shares, trips, past, name) for name in problem.dimensions}

    cash = [0.0, *loads[MAIN].on_board]
    timed = list(_timed_visits(problem, route, sites, shares, trips, driving_min, cash))
    if departure and problem.locks.freeze:
        _hold_to_the_past(timed, trips, departure, problem.locks.freeze.until_min)
    timetable = make_timetable(timed, vehicle)

    halts, number = [], 0
    for index, leg_km in enumerate([0.0, *legs.km.tolist()]):
        site, is_stop, given = sites[index], purposes[index] == "stop", route.visits[index].quantity
        number += is_stop
        delivered = {name: site.demand_in(name) * shares[index] for name in problem.dimensions}
        if is_stop and given is not None and (site.demand or not site.order_size):
            delivered[MAIN] = given
        halts.append(
            Halt(
                site,
                purposes[index],
                number if is_stop else None,
                delivered,
                {name: site.pickup_in(name) * shares[index] for name in problem.dimensions},
                {name: load.on_board[index] for name, load in loads.items()},
                leg_km,
                *timetable.times[index],
                shares[index],
                {name: load.loaded.get(index, 0.0) for name, load in loads.items()},
                {name: load.handed_in.get(index, 0.0) for name, load in loads.items()},
            )
        )
    return Journey(route.vehicle, vehicle, tuple(halts), timetable)


def _purpose(site: Site, visit: Visit) -> Purpose:
    return "reload" if visit.reload or not site.is_stop else "stop"


def _share(site: Site, visit: Visit, purpose: Purpose) -> float:
    """The share of the site's demands and pickups that the visit handles."""
    if purpose != "stop":
        return 0.0
    if visit.quantity is not None and not 0 <= visit.quantity < float("inf"):
        raise InputError(f"The quantity left at {site.label} is negative or not finite.")
    return site.share_of(visit.quantity)


def _trip_bounds(purposes: Sequence[Purpose]) -> list[tuple[int, int]]:
    """For each trip, the indices of its loading and of the reload or end that follows it."""
    return list(pairwise(index for index, purpose in enumerate(purposes) if purpose != "stop"))


def _timed_visits(
    problem: Problem,
    route: Route,
    sites: Sequence[Site],
    shares: Sequence[float],
    trips: Sequence[tuple[int, int]],
    driving_min: Sequence[float],
    cash: Sequence[float],
) -> Iterator[TimedVisit]:
    """The visits as the scheduler takes them. A loading waits for its stops' release times."""
    security, vehicle = problem.rules.security, problem.vehicle_type(route.vehicle_type)
    curfew_min = curfew_for(security, vehicle)
    start_min = problem.vehicle_today(route.vehicle_type, route.vehicle).start_min

    def timed(index: int, service_min: float, earliest: float, latest: float) -> TimedVisit:
        site, is_stop = sites[index], index not in loadings and index < len(sites) - 1
        first, *later = [(max(a, earliest), min(b, latest)) for a, b in windows_for(site, vehicle)]
        memory = problem.memories.get(site.id) if is_stop else None
        return TimedVisit(
            driving_min[index],
            *first,
            service_min,
            memory.barred if memory else (),
            tuple(window for window in later if window[0] <= window[1] + TOLERANCE_MIN),
            cash[index],
            is_reload=index > 0 and index in loadings,
        )

    loadings = dict(trips)
    for first, last in trips:
        releases = (release_for(stop, vehicle) for stop in sites[first + 1 : last])
        loading_min = problem.reload_min_at(sites[first]) if first else sites[first].service_min
        yield timed(first, loading_min, max([start_min, *releases]), math.inf)
        for index in range(first + 1, last):
            service_min = security.service_min(sites[index], shares[index])
            yield timed(index, service_min, 0.0, curfew_min - service_min)
    if vehicle.returns:  # it may be back before its depot first opens
        yield timed(len(sites) - 1, 0.0, 0.0, vehicle.end_min)._replace(open_min=0.0)
    else:
        yield TimedVisit(0.0, 0.0, vehicle.end_min, 0.0)


def _hold_to_the_past(
    timed: list[TimedVisit],
    trips: Sequence[tuple[int, int]],
    departure: Departure,
    until_min: float,
) -> None:
    """Keeps the loadings that have begun at their times, and the others after the freeze."""
    begun = [loading.start_min for loading in departure.loadings] or [departure.start_min]
    for number, (first, _) in enumerate(trips):
        visit = timed[first]
        if number < len(begun):
            while visit.later_windows and visit.close_min < begun[number] - TOLERANCE_MIN:
                visit = visit.in_next_window()
            opens = max(visit.open_min, begun[number])
            timed[first] = visit._replace(open_min=opens, close_min=begun[number], later_windows=())
        elif departure.loadings:
            timed[first] = visit._replace(open_min=max(visit.open_min, until_min))


class _Loads(NamedTuple):
    """One dimension's loads by visit: on leaving it, taken on there, and unloaded there."""

    on_board: list[float]
    loaded: dict[int, float]
    handed_in: dict[int, float]


def _loads(
    sites: Sequence[Site],
    shares: Sequence[float],
    trips: Sequence[tuple[int, int]],
    past: Mapping[int, PastLoading],
    dimension: str,
) -> _Loads:
    """A trip loads what it delivers, unless its loading is `past`.

    What is collected, or left over, stays on board until the next depot.
    """
    loads, returning = _Loads([], {}, {}), 0.0
    for first, last in trips:
        stops = list(zip(sites[first + 1 : last], shares[first + 1 : last], strict=True))
        due = sum([site.demand_in(dimension) * share for site, share in stops], 0.0)
        loaded = past[first].loads.get(dimension, 0.0) if first in past else due
        loads.loaded[first], delivered = loaded, 0.0
        loads.on_board.append(returning + loaded)
        for site, share in stops:
            delivered += site.demand_in(dimension) * share
            returning += site.pickup_in(dimension) * share
            loads.on_board.append(returning + max(0.0, loaded - delivered))
        returning = loads.on_board[-1]
        if sites[last].kind == "depot":
            loads.handed_in[last], returning = returning, 0.0
    loads.on_board.append(0.0)
    return loads
