"""Evaluates one route from depot to depot: its distances, times, loads and cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from engine.base.errors import InputError
from engine.model.evaluator.timetable import TimedVisit, Timetable, make_timetable
from engine.model.locks import departures
from engine.model.plan import Route, Visit
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.model.vehicle import VehicleType

Purpose = Literal["start", "stop", "reload", "end"]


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

    @property
    def quantity(self) -> float:
        """The amount delivered in the main load dimension, in the unit of `Site.demand`."""
        return self.delivered[MAIN]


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
    def trips(self) -> list[tuple[Halt, ...]]:
        """The halts of each trip, from a loading to the last stop before the next or the end."""
        bounds = _trip_bounds([halt.purpose for halt in self.halts])
        return [self.halts[first:last] for first, last in bounds]

    @property
    def legs(self) -> list[tuple[Site, Site]]:
        """The origin and destination of each leg, in order."""
        return list(pairwise(halt.site for halt in self.halts))

    @property
    def distance_km(self) -> float:
        """The km driven from the start depot to the end depot."""
        return sum(halt.leg_km for halt in self.halts)

    @property
    def exposures(self) -> list[float]:
        """The exposure of each trip: the sum over its legs of cash on board times km."""
        return [
            sum(a.on_board[MAIN] * b.leg_km for a, b in pairwise(self.halts[first : last + 1]))
            for first, last in _trip_bounds([halt.purpose for halt in self.halts])
        ]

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
    driving_min = [0.0, *problem.travel.driving_min(legs, vehicle.speed_kmh).tolist()]
    timed = _timed_visits(problem, vehicle, sites, purposes, shares, driving_min)
    if departure := departures(problem.locks).get(route.vehicle):
        timed[0] = timed[0]._replace(close_min=departure.start_min)
    timetable = make_timetable(timed, vehicle)
    loads = {name: list(_on_board(sites, purposes, shares, name)) for name in problem.dimensions}

    halts, number = [], 0
    for index, leg_km in enumerate([0.0, *legs.km.tolist()]):
        site, is_stop, given = sites[index], purposes[index] == "stop", route.visits[index].quantity
        number += is_stop
        delivered = {name: site.demand_in(name) * shares[index] for name in problem.dimensions}
        if is_stop and given is not None:
            delivered[MAIN] = given
        halts.append(
            Halt(
                site,
                purposes[index],
                number if is_stop else None,
                delivered,
                {name: site.pickup_in(name) * shares[index] for name in problem.dimensions},
                {name: load[index] for name, load in loads.items()},
                leg_km,
                *timetable.times[index],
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
    return 1.0 if visit.quantity is None or not site.demand else visit.quantity / site.demand


def _trip_bounds(purposes: Sequence[Purpose]) -> list[tuple[int, int]]:
    """For each trip, the indices of its loading and of the reload or end that follows it."""
    return list(pairwise(index for index, purpose in enumerate(purposes) if purpose != "stop"))


def _timed_visits(
    problem: Problem,
    vehicle: VehicleType,
    sites: Sequence[Site],
    purposes: Sequence[Purpose],
    shares: Sequence[float],
    driving_min: Sequence[float],
) -> list[TimedVisit]:
    """The visits as the scheduler takes them. A loading waits for its stops' release times."""
    timed = [_timed_stop(problem, *each) for each in zip(sites, shares, driving_min, strict=True)]
    for first, last in _trip_bounds(purposes):
        site, released = sites[first], (stop.release_min for stop in sites[first + 1 : last])
        timed[first] = TimedVisit(
            driving_min[first],
            max(site.open_min, vehicle.start_min, *released),
            site.close_min,
            problem.reload_min_at(site) if first else site.service_min,
        )
    timed[-1] = TimedVisit(driving_min[-1], 0.0, min(sites[-1].close_min, vehicle.end_min), 0.0)
    return timed


def _timed_stop(problem: Problem, stop: Site, share: float, driving_min: float) -> TimedVisit:
    security, memory = problem.rules.security, problem.memories.get(stop.id)
    service_min = security.service_min(stop, share)
    closes = min(stop.close_min, security.curfew_min - service_min)
    return TimedVisit(
        driving_min, stop.open_min, closes, service_min, memory.barred if memory else ()
    )


def _on_board(
    sites: Sequence[Site], purposes: Sequence[Purpose], shares: Sequence[float], dimension: str
) -> Iterator[float]:
    """The load on leaving each visit, in one dimension.

    A trip sets out with all its deliveries, and hands in its pickups when it ends.
    """
    for first, last in _trip_bounds(purposes):
        trip = list(zip(sites[first + 1 : last], shares[first + 1 : last], strict=True))
        load = sum(site.demand_in(dimension) * share for site, share in trip)
        yield load
        for site, share in trip:
            load += (site.pickup_in(dimension) - site.demand_in(dimension)) * share
            yield max(load, 0.0)
    yield 0.0
