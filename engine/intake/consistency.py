"""Fits the sites, the fleet and the roads to each other, and notices where they do not agree."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from engine.base.wording import MINUTES_PER_DAY
from engine.model.cassettes import CASSETTES
from engine.model.evaluator.shortfalls import shortfall_notices
from engine.model.problem import Problem
from engine.model.rules import Rules
from engine.model.site import MAIN, Site
from engine.model.travel.straight import great_circle_km
from engine.model.vehicle import VehicleType


def with_depot_ids(vehicle: VehicleType, sites: Sequence[Site]) -> VehicleType:
    """The vehicle type with its depots as ids. A fleet table may give their names instead."""
    depots = [site for site in sites if site.kind == "depot"]
    ids: dict[str | None, str] = {site.name: site.id for site in depots}
    ids |= {site.id: site.id for site in depots}
    start, end = vehicle.depot, vehicle.end_depot
    return replace(vehicle, depot=ids.get(start, start), end_depot=ids.get(end, end))


def without_lost_depots(vehicle: VehicleType, cut_off: Mapping[str, str]) -> VehicleType:
    """The vehicle type, with a count of 0 if its start or end depot is off the roads."""
    if vehicle.depot in cut_off or vehicle.end_depot in cut_off:
        return replace(vehicle, count=0, depot=None, end_depot=None)
    return vehicle


def in_working_hours(site: Site, fleet: Sequence[VehicleType]) -> Site:
    """The site with its daily window moved to the day on which it most overlaps the shifts.

    So 01:00 to 03:00 is tonight for a night shift, and 19:00 to 10:00 is this morning for a day
    shift.
    """
    first = min((vehicle.start_min for vehicle in fleet), default=0)
    last = max((vehicle.end_min for vehicle in fleet), default=math.inf)
    if math.inf in (site.close_min, last):
        return site
    windows = [
        (max(0.0, site.open_min + shift), site.close_min + shift)
        for shift in (0, -MINUTES_PER_DAY, MINUTES_PER_DAY)
        if shift == 0 or (site.open_min < MINUTES_PER_DAY and site.close_min + shift > 0)
    ]
    opens, closes = max(
        windows, key=lambda window: max(-1, min(window[1], last) - max(window[0], first))
    )
    return replace(site, open_min=opens, close_min=closes)


def with_overnight_curfew(rules: Rules, fleet: Sequence[VehicleType]) -> Rules:
    """Moves the curfew to the next day if every shift starts after it and runs past midnight.

    For a night shift, a curfew at 02:00 is tomorrow's.
    """
    curfew = rules.security.curfew_min
    if not all(
        curfew < vehicle.start_min and MINUTES_PER_DAY < vehicle.end_min < math.inf
        for vehicle in fleet
    ):
        return rules
    return replace(rules, security=replace(rules.security, curfew_min=curfew + MINUTES_PER_DAY))


def mismatches(problem: Problem) -> Iterator[str]:
    """Warnings about unmatched load dimensions, the fleet's shortfalls and far-off depots."""
    stops = problem.stops
    limited = {
        name
        for vehicle in problem.fleet
        for name, size in vehicle.other_capacities.items()
        if size < math.inf
    }
    for name in problem.dimensions:
        is_main = all(stop.demand_in(name) == stop.demand for stop in stops)
        is_packed = name == CASSETTES and problem.rules.security.denominations
        if name != MAIN and name not in limited and not (is_main or is_packed):
            yield f"No van has a capacity_{name}, so demand_{name} is not limited."
    for name in sorted(limited - set(problem.dimensions)):
        yield f"No stop has a demand_{name}, so capacity_{name} limits nothing."
    yield from shortfall_notices(problem)
    if problem.travel.is_geographic and stops:
        lon, lat = [stop.x for stop in stops], [stop.y for stop in stops]
        for depot in problem.depots:
            km = great_circle_km(depot.y, depot.x, lat, lon).min()
            if km > 200 and great_circle_km(depot.x, depot.y, lat, lon).min() < km / 4:
                yield f"{depot.label} is {km:,.0f} km from any stop. Are its coordinates swapped?"
            elif km > 200:
                yield f"{depot.label} is {km:,.0f} km from any stop. Check its position."
