"""Orders: what a method has to deliver. A load above every capacity may become several orders."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import hard_violations
from engine.model.evaluator.violation import exceeds
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import pruned
from engine.model.site import Site
from engine.model.vehicle import VehicleType

_MOST_FULL_LOADS = 200  # for one stop; beyond that, its demand is surely in another unit


@dataclass(frozen=True, eq=False)
class Order:
    """A stop's loads, or a part of them. `quantity` is in the unit of its `order_size`."""

    site: Site
    quantity: float
    is_full_load: bool = False

    @property
    def share(self) -> float:
        """The fraction of the stop's loads that this order is; 1 if the stop has none."""
        return self.site.share_of(self.quantity)

    @property
    def cash(self) -> float:
        """What it delivers in the main load dimension."""
        return self.quantity if self.site.demand else 0.0


def orders_of(
    problem: Problem, delivered: Mapping[str, float] | None = None, *, is_uncut: bool = False
) -> list[Order]:
    """The problem's orders. Full loads come first, on the largest vehicles, as in Fenerci (2013).

    `delivered` is what locked visits already bring, by site id. With `is_uncut`, an oversize stop
    stays one order, for a method that cuts it as costs and limits require.
    """
    delivered = delivered or {}
    spare = {v.name: math.inf if v.count is None else v.count for v in problem.fleet}
    orders = []
    for stop in sorted(problem.stops, key=lambda stop: -stop.priority):
        rest = stop.order_size - delivered.get(stop.id, 0.0)
        if stop.id in delivered and not (problem.may_split(stop) and exceeds(rest, 0)):
            continue
        if problem.overfills(stop):
            continue
        if not problem.is_oversize(stop):
            orders.append(Order(stop, rest))
        elif not is_uncut:
            orders += _full_loads(problem, stop, rest, spare)
        elif any(problem.holds(v, stop, rest / _MOST_FULL_LOADS) for v in problem.fleet):
            orders.append(Order(stop, rest))
    return orders


def partly_served(problem: Problem, plan: Plan) -> set[str]:
    """The oversize stops that got some of their loads and not all."""
    received: dict[str, float] = defaultdict(float)
    for route in plan.routes:
        for visit in route.visits:
            received[visit.id] += visit.quantity or 0
    return {
        stop.id
        for stop in problem.stops
        if received[stop.id] and exceeds(stop.order_size, received[stop.id])
    }


def without_stops(problem: Problem, plan: Plan, stop_ids: set[str]) -> Plan:
    """The plan without these stops, and without the trips and routes that this leaves empty."""
    if not stop_ids:
        return plan
    routes = (pruned(problem, route, stop_ids) for route in plan.routes)
    return Plan(tuple(route for route in routes if len(route.visits) > 2))


def _full_loads(problem: Problem, stop: Site, rest: float, spare: dict[str, float]) -> list[Order]:
    """Cuts an oversize demand into full loads and a remainder, and takes vehicles from `spare`.

    Returns no orders if the fleet cannot carry them all.
    """
    able = [v for v in problem.fleet if v.count != 0 and _can_reach(problem, v, stop)]
    able.sort(key=lambda vehicle: -problem.most_units(vehicle, stop))
    orders: list[Order] = []
    left = dict(spare)
    while exceeds(rest, 0):
        vehicle = next((vehicle for vehicle in able if left[vehicle.name] > 0), None)
        if vehicle is None or len(orders) >= _MOST_FULL_LOADS:
            return []
        is_full = not problem.holds(vehicle, stop, rest)
        orders.append(Order(stop, problem.most_units(vehicle, stop) if is_full else rest, is_full))
        rest -= orders[-1].quantity
        if is_full and not problem.rules.reload:
            left[vehicle.name] -= 1
    spare.update(left)
    return orders


def _can_reach(problem: Problem, vehicle: VehicleType, stop: Site) -> bool:
    def direct_trip(ends: Sequence[Site]) -> Route:
        return Route("", vehicle.name, (Visit(ends[0].id), Visit(stop.id, 1), Visit(ends[1].id)))

    trips = (evaluate_route(problem, direct_trip(ends)) for ends in problem.depot_pairs(vehicle))
    return any(not hard_violations(problem, trip) for trip in trips)
