"""Gives the routes that a method found their vehicles' names."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from engine.model.locks import fixed_visits
from engine.model.plan import Plan, Route
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.vehicle import vehicle_names


def name_routes(problem: Problem, routes: Sequence[Route], reserved: Collection[str] = ()) -> Plan:
    """Numbers the nameless vehicles of each type: `Van 1`, `Van 2`. Sorts by type and number."""
    taken = {*reserved, *(route.vehicle for route in routes)}
    named: list[Route] = []
    for vehicle in problem.fleet:
        names = vehicle_names(problem.fleet, vehicle)
        of_type = []
        for route in routes:
            if route.vehicle_type == vehicle.name:
                name = route.vehicle or next(name for name in names if name not in taken)
                taken.add(name)
                of_type.append(replace(route, vehicle=name))
        named += sorted(of_type, key=lambda route: (len(route.vehicle), route.vehicle))
    return Plan(tuple(named))


def with_earlier_names(problem: Problem, plan: Plan, earlier: Plan) -> Plan:
    """Gives each route the vehicle, of its type, that had most of its stops in the earlier plan."""
    locked = {*fixed_visits(problem.locks), *(pin.vehicle for pin in problem.locks.pins)}
    routes = [route for route in plan.routes if len(route.visits) > 2]
    had = {
        (visit.id, route.vehicle_type): route.vehicle
        for route in earlier.routes
        for visit in route.visits
        if route.vehicle not in locked
    }
    overlaps = Counter(
        (index, had[visit.id, route.vehicle_type])
        for index, route in enumerate(routes)
        for visit in route.visits
        if is_delivery(problem, visit) and (visit.id, route.vehicle_type) in had
    )
    names = {index: route.vehicle for index, route in enumerate(routes) if route.vehicle in locked}
    for (index, vehicle), _ in overlaps.most_common():
        if vehicle not in names.values():
            names.setdefault(index, vehicle)
    renamed = [Route(names.get(n, ""), r.vehicle_type, r.visits) for n, r in enumerate(routes)]
    return name_routes(problem, renamed, reserved=locked)
