"""Gives the routes that a method found their vehicles' names."""

from collections.abc import Iterable, Sequence
from itertools import chain, count

from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem


def name_routes(problem: Problem, routes: Iterable[tuple[str, Sequence[Visit]]]) -> Plan:
    """Numbers the vehicles of each type from 1, in the fleet's order: `Van 1`, `Van 2`."""
    found = list(routes)
    named: list[Route] = []
    taken: set[str] = set()
    for vehicle in problem.fleet:
        numbered = (f"{vehicle.name} {number}" for number in count(1))
        # A row that stands for one vehicle, such as a number plate, needs no number.
        is_single = vehicle.count == 1 and len(problem.fleet) > 1
        names = chain([vehicle.name] * is_single, numbered)
        for vehicle_type, visits in found:
            if vehicle_type == vehicle.name:
                name = next(name for name in names if name not in taken)
                taken.add(name)
                named.append(Route(name, vehicle_type, tuple(visits)))
    return Plan(tuple(named))
