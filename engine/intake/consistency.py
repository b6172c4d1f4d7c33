"""Fits the sites, the fleet and the roads to each other, and notices where they do not agree."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from engine.base.wording import listed, number
from engine.model.cassettes import CASSETTES
from engine.model.evaluator.shortfalls import shortfall_notices
from engine.model.plan import Route, Visit
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.model.travel.straight import great_circle_km
from engine.model.vehicle import VehicleType, named_vehicles
from engine.tables.schema import words_of
from engine.tables.table import Table


def with_depot_ids(vehicle: VehicleType, sites: Sequence[Site]) -> VehicleType:
    """The vehicle type with its depots as ids. A fleet table may give their names instead."""
    depots = [site for site in sites if site.kind == "depot"]
    ids: dict[str | None, str] = {site.name: site.id for site in depots}
    ids |= {site.id: site.id for site in depots}
    start, end = vehicle.depot, vehicle.end_depot
    return replace(vehicle, depot=ids.get(start, start), end_depot=ids.get(end, end))


def with_main_capacity(fleet: tuple[VehicleType, ...], table: Table) -> tuple[VehicleType, ...]:
    """The fleet with its only capacity as the main one, if the sites' only demand has its unit.

    `Demand (kg)` is read as the main load, and `Capacity kg` as a further one.
    """
    demand = table.column("demand")
    limited = _limited_dimensions(fleet)
    if demand is None or len(limited) != 1 or any(v.capacity < math.inf for v in fleet):
        return fleet
    (unit,) = limited
    has_other_loads = any(name.startswith(("demand_", "pickup_")) for name in table.names)
    if has_other_loads or not set(unit.split("_")) <= set(words_of(demand.header)):
        return fleet
    return tuple(replace(v, capacity=v.capacity_in(unit), other_capacities={}) for v in fleet)


def without_lost_depots(vehicle: VehicleType, lost: Collection[str]) -> VehicleType:
    """The vehicle type, with a count of 0 if its start or end depot is among the `lost`."""
    if vehicle.depot in lost or vehicle.end_depot in lost:
        return replace(vehicle, count=0, depot=None, end_depot=None)
    return vehicle


def empty_routes(
    names: Collection[str], fleet: Sequence[VehicleType], sites: Sequence[Site]
) -> Iterator[Route]:
    """For each named vehicle of the fleet, the route that keeps it out of service."""
    depot_ids = [site.id for site in sites if site.kind == "depot"]
    for name, vehicle in named_vehicles(fleet).items() if depot_ids else ():
        if name in names:
            based = with_depot_ids(vehicle, sites)
            start = based.depot or depot_ids[0]
            if {start, end := based.end_depot or start} <= set(depot_ids):
                yield Route(name, vehicle.name, (Visit(start), Visit(end)))


def mismatches(problem: Problem) -> Iterator[str]:
    """Warnings about unmatched loads, missing stocks, the fleet's shortfalls and far-off depots."""
    stops = problem.stops
    limited = _limited_dimensions(problem.fleet)
    for name in problem.dimensions:
        is_main = all(stop.demand_in(name) == stop.demand for stop in stops)
        is_packed = name == CASSETTES and problem.rules.security.denominations
        if name != MAIN and name not in limited and not (is_main or is_packed):
            yield f"No van has a capacity_{name}, so demand_{name} is not limited."
    for name in sorted(limited - set(problem.dimensions)):
        yield f"No stop has a demand_{name}, so capacity_{name} limits nothing."
    if dry := [s.label for s in problem.reload_sites if s.stock is None and not s.supply_in(MAIN)]:
        yield f"A branch that orders cash and lists no stock has none to give: {listed(dry)}."
    yield from shortfall_notices(problem)
    if problem.travel.is_geographic and stops:
        lon, lat = [stop.x for stop in stops], [stop.y for stop in stops]
        for depot in problem.depots:
            km = great_circle_km(depot.y, depot.x, lat, lon).min()
            if km > 200 and great_circle_km(depot.x, depot.y, lat, lon).min() < km / 4:
                yield (
                    f"{depot.label} is {number(km)} km from any stop. Are its coordinates swapped?"
                )
            elif km > 200:
                yield f"{depot.label} is {number(km)} km from any stop. Check its position."


def _limited_dimensions(fleet: Sequence[VehicleType]) -> set[str]:
    return {name for v in fleet for name, size in v.other_capacities.items() if size < math.inf}
