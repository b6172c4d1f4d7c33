"""A problem in PyVRP's integers, and its solutions as plans.

Demands and times are rounded up and limits down, so that what PyVRP calls feasible is feasible.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyvrp
from numpy.typing import ArrayLike, NDArray

from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.vehicle import VehicleType
from engine.solvers.orders import Order, orders_of, partly_served, without_stops
from engine.solvers.pyvrp.time_scale import NEVER, TimeScale, round_down, round_up
from engine.solvers.vehicle_names import name_routes

_RATE_STEPS = 200  # the dearest cost per km or per hour, as an integer
_FINEST = 100_000  # the largest value of a scaled quantity that has endless decimals
_FINEST_LOAD = 2e8  # millions of lira, to the kuruş


class _VehicleGroup(NamedTuple):
    """Vehicles of one type with one start and end."""

    vehicle: VehicleType
    start: Site
    end: Site
    size: int


class Translation:
    """Scales one problem to PyVRP's data, and converts PyVRP's solutions back to plans."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sites = list(dict.fromkeys((*problem.depots, *problem.reload_sites, *problem.stops)))
        self._locations = {site.id: index for index, site in enumerate(self._sites)}
        self._legs = problem.travel.matrix(self._sites)
        self._speeds = list(dict.fromkeys(vehicle.speed_kmh for vehicle in problem.fleet))
        self._units_per_km = _scale(self._legs.km[:50])
        self._orders = orders_of(problem)
        self._load_scales = {name: self._load_scale(name) for name in problem.dimensions}
        self._time_scale = TimeScale.of(problem, _scale(self._typical_times()))
        self._depots = [site for site in problem.depots if self._can_open(site)]
        self._reloads = [site for site in problem.reload_sites if self._can_open(site)]
        self._orders = [order for order in self._orders if self._can_open(order.site)]
        self._vehicles_at_depot: Counter[str] = Counter()
        tied_first = sorted(problem.fleet, key=lambda vehicle: vehicle.depot is None)
        self._groups = [group for vehicle in tied_first for group in self._groups_of(vehicle)]

    @property
    def is_empty(self) -> bool:
        """Whether there is no usable vehicle, or no order to serve."""
        return not (self._groups and self._orders)

    def data(self) -> pyvrp.ProblemData:
        distances = _whole(self._legs.km * self._units_per_km)
        durations = [
            _whole(
                self._problem.travel.driving_min(self._legs, speed) * self._time_scale.ticks_per_min
            )
            for speed in self._speeds
        ]
        depots = [self._depot(site, site.service_min) for site in self._depots]
        depots += [self._depot(site, self._problem.reload_min_at(site)) for site in self._reloads]
        return pyvrp.ProblemData(
            [pyvrp.Location(site.x, site.y) for site in self._sites],
            [self._client(order) for order in self._orders],
            depots,
            [self._vehicle_type(group) for group in self._groups],
            [distances] * len(durations),
            durations,
        )

    def plan(self, solution: pyvrp.Solution) -> Plan:
        """The solution's feasible routes as a plan, without stops that are only partly served."""
        routes = [
            Route("", self._groups[route.vehicle_type()].vehicle.name, tuple(self._visits(route)))
            for route in solution.routes()
            if route.is_feasible() and route.num_clients()
        ]
        plan = Plan(tuple(routes))
        complete = without_stops(self._problem, plan, partly_served(self._problem, plan))
        return name_routes(self._problem, complete.routes)

    def _visits(self, route: pyvrp.Route) -> Iterator[Visit]:
        for activity in route:
            if activity.is_client():
                order = self._orders[activity.idx]
                yield Visit(order.site.id, None if order.share == 1 else order.quantity)
            elif activity.idx < len(self._depots):
                yield Visit(self._depots[activity.idx].id)
            else:
                yield Visit(self._reloads[activity.idx - len(self._depots)].id, reload=True)

    def _typical_times(self) -> list[float]:
        driving = [self._problem.travel.driving_min(self._legs, s)[0] for s in self._speeds]
        given = [t for s in self._sites for t in (s.open_min, s.close_min, s.service_min)]
        return [*np.concatenate(driving), *given]

    def _load_scale(self, name: str) -> float:
        loads = [
            load * order.share
            for order in self._orders
            for load in (order.site.demand_in(name), order.site.pickup_in(name))
        ]
        scale = _scale(loads, _FINEST_LOAD)
        return scale / (math.gcd(*(round_up(load * scale) for load in loads)) or 1)

    def _window(self, site: Site) -> tuple[int, int]:
        return self._time_scale.opening(site.open_min), self._time_scale.closing(site.close_min)

    def _can_open(self, site: Site) -> bool:
        opens, closes = self._window(site)
        release = self._time_scale.opening(site.release_min) if site.is_stop else 0
        return max(opens, release) <= closes

    def _groups_of(self, vehicle: VehicleType) -> list[_VehicleGroup]:
        """Shares a type's vehicles among its depots, by the number of stops nearest to each.

        PyVRP ties each vehicle to a depot. An unlimited type has enough vehicles at every depot.
        """
        pairs = [
            (start, end)
            for start, end in self._problem.depot_pairs(vehicle)
            if {start, end} <= set(self._depots) and self._shift(vehicle, start, end)
        ]
        if not pairs or not self._orders:
            return []
        if vehicle.count is None:
            return [_VehicleGroup(vehicle, start, end, len(self._orders)) for start, end in pairs]
        starts = [self._locations[start.id] for start, _ in pairs]
        stops = [self._locations[order.site.id] for order in self._orders]
        nearest = Counter(self._legs.km[np.ix_(starts, stops)].argmin(axis=0).tolist())
        sizes: Counter[int] = Counter()
        for _ in range(min(vehicle.count, len(stops))):
            # Adams's method, over all types: every depot with stops near it gets one first.
            pair = max(
                nearest, key=lambda p: nearest[p] / (self._vehicles_at_depot[pairs[p][0].id] + 1e-9)
            )
            sizes[pair] += 1
            self._vehicles_at_depot[pairs[pair][0].id] += 1
        return [_VehicleGroup(vehicle, *pairs[pair], size) for pair, size in sorted(sizes.items())]

    def _shift(self, vehicle: VehicleType, start: Site, end: Site) -> tuple[int, int] | None:
        opens = self._time_scale.opening(max(vehicle.start_min, start.open_min))
        closes = self._time_scale.closing(min(vehicle.end_min, end.close_min))
        fits = self._window(end)[0] <= closes and opens <= min(closes, self._window(start)[1])
        return (opens, closes) if fits else None

    def _depot(self, site: Site, loading_min: float) -> pyvrp.Depot:
        loading = self._time_scale.length(loading_min)
        return pyvrp.Depot(self._locations[site.id], *self._window(site), loading)

    def _client(self, order: Order) -> pyvrp.Client:
        stop = order.site
        scales = [(name, scale * order.share) for name, scale in self._load_scales.items()]
        opens, closes = self._window(stop)
        return pyvrp.Client(
            self._locations[stop.id],
            delivery=[round_up(stop.demand_in(name) * scale) for name, scale in scales],
            pickup=[round_up(stop.pickup_in(name) * scale) for name, scale in scales],
            service_duration=self._time_scale.length(stop.service_min),
            tw_early=opens,
            tw_late=closes,
            release_time=self._time_scale.opening(stop.release_min),
        )

    def _vehicle_type(self, group: _VehicleGroup) -> pyvrp.VehicleType:
        vehicle, scales = group.vehicle, self._load_scales.items()
        opens, closes = self._shift(vehicle, group.start, group.end) or (0, 0)
        per_unit, per_tick = self._rates(vehicle)
        money = self._units_per_money()
        return pyvrp.VehicleType(
            num_available=group.size,
            capacity=[round_down(vehicle.limit_in(name) * scale) for name, scale in scales],
            start_depot=self._depots.index(group.start),
            end_depot=self._depots.index(group.end),
            fixed_cost=round(vehicle.fixed_cost * money),
            tw_early=opens,
            tw_late=closes,
            shift_duration=self._time_scale.longest_day(vehicle.max_duration_min),
            max_distance=round_down(vehicle.max_km * self._units_per_km),
            unit_distance_cost=round(per_unit * money),
            unit_duration_cost=round(per_tick * money),
            profile=self._speeds.index(vehicle.speed_kmh),
            reload_depots=list(range(len(self._depots), len(self._depots) + len(self._reloads))),
        )

    def _rates(self, vehicle: VehicleType) -> tuple[float, float]:
        per_tick = vehicle.cost_per_hour / 60 / self._time_scale.ticks_per_min
        return vehicle.cost_per_km / self._units_per_km, per_tick

    def _units_per_money(self) -> float:
        rates = {rate for vehicle in self._problem.fleet for rate in self._rates(vehicle)} - {0}
        if not rates:
            return _scale([vehicle.fixed_cost for vehicle in self._problem.fleet])
        return (_RATE_STEPS if len(rates) > 1 else 1) / max(rates)


def _scale(values: ArrayLike | Iterable[float], finest: float = _FINEST) -> float:
    """The power of ten that makes the values whole, or else fine enough."""
    numbers = np.asarray(values, dtype=float)
    numbers = numbers[numbers < NEVER]
    scale = 1.0
    while np.abs(numbers * scale - np.round(numbers * scale)).max(initial=0) > 1e-7:
        if numbers.max() * scale > finest:
            break
        scale *= 10
    return scale


def _whole(values: NDArray[np.float64]) -> Any:  # PyVRP's stubs accept no real array type
    return np.ceil(values - 1e-7).astype(np.int64)
