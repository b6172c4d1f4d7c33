"""A problem in PyVRP's integers, and its solutions as plans.

Demands and times are rounded up and limits down, so that what PyVRP calls feasible is feasible.
PyVRP's reloads have no stock and take every pickup, so only the sites that are like that are used.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pyvrp
from numpy.typing import ArrayLike, NDArray

from engine.model.evaluator.breaks import latest_start_for
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.times import Interval
from engine.model.vehicle import VehicleType
from engine.solvers.orders import Order, orders_of, partly_served, without_stops
from engine.solvers.pyvrp.time_scale import NEVER, TimeScale, round_down, round_up
from engine.solvers.pyvrp.turns import Turn, main_window, turns_of
from engine.solvers.sources import full_reload_sites
from engine.solvers.vehicle_names import name_routes

_RATE_STEPS = 200  # the dearest cost per km or per hour, as an integer
_FINEST = 100_000  # the largest value of a scaled quantity that has endless decimals
_FINEST_LOAD = 2e8  # millions of lira, to the kuruş


class _Depot(NamedTuple):
    """One turn of a site at which vehicles start and end, or else reload."""

    site: Site
    window: Interval
    is_reload: bool = False


class _OrderTurn(NamedTuple):
    """An order in one turn. `group` joins the turns of an order that has several."""

    order: Order
    turn: Turn
    group: int | None


class _VehicleGroup(NamedTuple):
    """Vehicles of one type with one start and end."""

    vehicle: VehicleType
    start: _Depot
    end: _Depot
    size: int


class _Shift(NamedTuple):
    """A vehicle's earliest and latest start, and its latest end, in ticks."""

    opens: int
    start_late: int
    closes: int


class Translation:
    """Scales one problem to PyVRP's data, and converts PyVRP's solutions back to plans."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._fleet = [vehicle for vehicle in problem.fleet if vehicle.count != 0]
        self._reloads = full_reload_sites(problem)
        self._sites = list(dict.fromkeys((*problem.depots, *self._reloads, *problem.stops)))
        self._locations = {site.id: index for index, site in enumerate(self._sites)}
        self._legs = problem.travel.matrix(self._sites)
        self._speeds = list(dict.fromkeys(vehicle.speed_kmh for vehicle in problem.fleet))
        self._units_per_km = _scale(self._legs.km[:50])
        self._orders = orders_of(problem)
        self._load_scales = {name: self._load_scale(name) for name in problem.dimensions}
        self._time_scale = TimeScale.of(problem, _scale(self._typical_times()))
        self._depots = self._open_depots(problem.depots, self._fleet)
        self._depots += self._open_depots(self._reloads, self._fleet, is_reload=True)
        self._depot_numbers = {depot: number for number, depot in enumerate(self._depots)}
        self._clients = list(self._open_clients())
        self._orders = list(dict.fromkeys(client.order for client in self._clients))
        self._vehicles_at_depot: Counter[Site] = Counter()
        tied_first = sorted(self._fleet, key=lambda vehicle: vehicle.depot is None)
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
        groups = defaultdict(list)
        for number, client in enumerate(self._clients):
            if client.group is not None:
                groups[client.group].append(number)
        return pyvrp.ProblemData(
            [pyvrp.Location(site.x, site.y) for site in self._sites],
            [self._client(client) for client in self._clients],
            [self._depot(depot) for depot in self._depots],
            [self._vehicle_type(group) for group in self._groups],
            [distances] * len(durations),
            durations,
            [pyvrp.ClientGroup(members) for members in groups.values()],
        )

    def plan(self, solution: pyvrp.Solution) -> Plan:
        """The solution's feasible routes as a plan, without stops that are only partly served."""
        routes = [
            Route("", self._groups[route.vehicle_type()].vehicle.name, tuple(self._visits(route)))
            for route in solution.routes()
            if route.is_feasible() and route.num_clients()
        ]
        problem, plan = self._problem, Plan(tuple(routes))
        while short := partly_served(problem, plan):
            # On roads, a route may break a rule once it has lost a stop that lay on a short cut.
            rest = without_stops(problem, plan, short).routes
            plan = Plan(
                tuple(r for r in rest if not route_violations(problem, evaluate_route(problem, r)))
            )
        return name_routes(problem, plan.routes)

    def _visits(self, route: pyvrp.Route) -> Iterator[Visit]:
        for activity in route:
            if activity.is_client():
                order = self._clients[activity.idx].order
                yield Visit(order.site.id, None if order.share == 1 else order.quantity)
            else:
                depot = self._depots[activity.idx]
                yield Visit(depot.site.id, reload=depot.is_reload)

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

    def _ticks(self, window: Interval) -> tuple[int, int]:
        return self._time_scale.opening(max(0.0, window[0])), self._time_scale.closing(window[1])

    def _can_open(self, window: Interval, release_min: float = 0.0) -> bool:
        opens, closes = self._ticks(window)
        return max(opens, self._time_scale.opening(release_min)) <= closes

    def _open_depots(
        self, sites: Sequence[Site], fleet: Sequence[VehicleType], *, is_reload: bool = False
    ) -> list[_Depot]:
        depots = (_Depot(s, main_window(s, vehicle), is_reload) for s in sites for vehicle in fleet)
        return [depot for depot in dict.fromkeys(depots) if self._can_open(depot.window)]

    def _open_clients(self) -> Iterator[_OrderTurn]:
        groups = count()
        for order in self._orders:
            turns = [turn for turn in turns_of(order.site, self._fleet) if self._can_open(*turn)]
            group = next(groups) if len(turns) > 1 else None
            yield from (_OrderTurn(order, turn, group) for turn in turns)

    def _groups_of(self, vehicle: VehicleType) -> list[_VehicleGroup]:
        """Shares a type's vehicles among its depots, by the number of stops nearest to each.

        PyVRP ties each vehicle to a depot. An unlimited type has enough vehicles at every depot.
        """
        depots = {d.site: d for d in self._open_depots(self._problem.depots, [vehicle])}
        pairs = [
            (depots[start], depots[end])
            for start, end in self._problem.depot_pairs(vehicle)
            if {start, end} <= depots.keys() and self._shift(vehicle, depots[start], depots[end])
        ]
        if not pairs or not self._orders:
            return []
        if vehicle.count is None:
            return [_VehicleGroup(vehicle, start, end, len(self._orders)) for start, end in pairs]
        starts = [self._locations[start.site.id] for start, _ in pairs]
        stops = [self._locations[order.site.id] for order in self._orders]
        nearest = Counter(self._legs.km[np.ix_(starts, stops)].argmin(axis=0).tolist())
        sizes: Counter[int] = Counter()
        for _ in range(min(vehicle.count, len(stops))):
            # Adams's method, over all types: every depot with stops near it gets one first.
            pair = max(
                nearest,
                key=lambda p: nearest[p] / (self._vehicles_at_depot[pairs[p][0].site] + 1e-9),
            )
            sizes[pair] += 1
            self._vehicles_at_depot[pairs[pair][0].site] += 1
        return [_VehicleGroup(vehicle, *pairs[pair], size) for pair, size in sorted(sizes.items())]

    def _shift(self, vehicle: VehicleType, start: _Depot, end: _Depot) -> _Shift | None:
        scale = self._time_scale
        opens = scale.opening(max(vehicle.start_min, start.window[0]))
        closes = scale.closing(min(vehicle.end_min, end.window[1]))
        start_late = min(closes, scale.closing(latest_start_for(vehicle, scale.pause_at_min)))
        fits = self._ticks(end.window)[0] <= closes
        fits &= opens <= min(start_late, self._ticks(start.window)[1])
        return _Shift(opens, start_late, closes) if fits else None

    def _depot(self, depot: _Depot) -> pyvrp.Depot:
        site = depot.site
        loading_min = self._problem.reload_min_at(site) if depot.is_reload else site.service_min
        loading = self._time_scale.length(loading_min)
        return pyvrp.Depot(self._locations[site.id], *self._ticks(depot.window), loading)

    def _client(self, client: _OrderTurn) -> pyvrp.Client:
        stop, share = client.order.site, client.order.share
        scales = [(name, scale * share) for name, scale in self._load_scales.items()]
        opens, closes = self._ticks(client.turn.window)
        return pyvrp.Client(
            self._locations[stop.id],
            delivery=[round_up(stop.demand_in(name) * scale) for name, scale in scales],
            pickup=[round_up(stop.pickup_in(name) * scale) for name, scale in scales],
            service_duration=self._time_scale.length(stop.service_min),
            tw_early=opens,
            tw_late=closes,
            release_time=self._time_scale.opening(client.turn.release_min),
            required=client.group is None,
            group=client.group,
        )

    def _vehicle_type(self, group: _VehicleGroup) -> pyvrp.VehicleType:
        vehicle, scales = group.vehicle, self._load_scales.items()
        shift = self._shift(vehicle, group.start, group.end) or _Shift(0, 0, 0)
        reloads = self._open_depots(self._reloads, [vehicle], is_reload=True)
        per_unit, per_tick = self._rates(vehicle)
        money = self._units_per_money()
        return pyvrp.VehicleType(
            num_available=group.size,
            capacity=[round_down(vehicle.limit_in(name) * scale) for name, scale in scales],
            start_depot=self._depot_numbers[group.start],
            end_depot=self._depot_numbers[group.end],
            fixed_cost=round(vehicle.fixed_cost * money),
            tw_early=shift.opens,
            tw_late=shift.closes,
            start_late=shift.start_late,
            shift_duration=self._time_scale.longest_day(vehicle.max_duration_min),
            max_distance=round_down(vehicle.max_km * self._units_per_km),
            unit_distance_cost=round(per_unit * money),
            unit_duration_cost=round(per_tick * money),
            profile=self._speeds.index(vehicle.speed_kmh),
            reload_depots=[self._depot_numbers[reload] for reload in reloads],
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
