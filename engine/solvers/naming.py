"""Gives the routes that a method found their vehicles' names."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, count

from engine.model.plan import Plan, Route
from engine.model.problem import Problem


def name_routes(problem: Problem, routes: Sequence[Route], reserved: Collection[str] = ()) -> Plan:
    """Numbers the nameless vehicles of each type: `Van 1`, `Van 2`. Sorts by type and number."""
    taken = {*reserved, *(route.vehicle for route in routes)}
    named: list[Route] = []
    for vehicle in problem.fleet:
        # A row that stands for one vehicle, such as a number plate, needs no number.
        is_single = vehicle.count == 1 and len(problem.fleet) > 1
        names = chain([vehicle.name] * is_single, (f"{vehicle.name} {n}" for n in count(1)))
        of_type = []
        for route in routes:
            if route.vehicle_type == vehicle.name:
                name = route.vehicle or next(name for name in names if name not in taken)
                taken.add(name)
                of_type.append(replace(route, vehicle=name))
        named += sorted(of_type, key=lambda route: (len(route.vehicle), route.vehicle))
    return Plan(tuple(named))
