"""What a problem asks of a method, so that no method ignores a rule."""

import math
from enum import Enum

from engine.model.problem import Problem
from engine.model.vehicle import VehicleType


class Feature(Enum):
    CAPACITY = "capacities"
    MIXED_FLEET = "a mixed fleet"
    SEVERAL_DEPOTS = "several depots"
    WINDOWS = "time windows"
    SHIFTS = "shifts"
    SEVERAL_LOADS = "several load dimensions"
    PICKUPS = "pickups"
    RELOADS = "reloading"
    RELEASE_TIMES = "release times"
    BREAKS = "crew breaks"
    UNLIKE_BREAKS = "break windows with too little time in common"
    MAX_KM = "a maximum distance"
    PRIORITIES = "priorities"
    SPLITS = "split deliveries"
    LOCKED_ROUTES = "locked routes"
    PAIRS = "stops that are locked back to back"
    RESERVED_VANS = "pins, locked first stops or a freeze"
    EVEN_HOURS = "even hours"
    EXPOSURE = "an exposure limit"
    ARRIVALS = "unpredictable arrivals"
    KEYS = "keys and clearances"
    CURFEW = "a curfew"
    WALKS = "a pavement limit"
    FULL_MACHINES = "demands beyond a machine's cassettes"


def features_of(problem: Problem) -> set[Feature]:
    stops, fleet, dimensions = problem.stops, problem.fleet, problem.dimensions
    locks, security = problem.locks, problem.rules.security
    found = {
        Feature.CAPACITY: any(v.limit_in(name) < math.inf for v in fleet for name in dimensions),
        Feature.MIXED_FLEET: len(fleet) > 1,
        Feature.SEVERAL_DEPOTS: len(problem.depots) > 1,
        Feature.WINDOWS: any(site.open_min or site.close_min < math.inf for site in problem.sites),
        Feature.SHIFTS: any(min(v.end_min, v.max_duration_min) < math.inf for v in fleet),
        Feature.SEVERAL_LOADS: len(dimensions) > 1,
        Feature.PICKUPS: bool(problem.pickup_dimensions),
        Feature.RELOADS: problem.rules.reload,
        Feature.RELEASE_TIMES: any(stop.release_min for stop in stops),
        Feature.BREAKS: any(vehicle.break_min for vehicle in fleet),
        Feature.UNLIKE_BREAKS: shared_break_window(problem) is None,
        Feature.MAX_KM: any(vehicle.max_km < math.inf for vehicle in fleet),
        Feature.PRIORITIES: len({stop.priority for stop in stops}) > 1,
        Feature.SPLITS: problem.rules.split,
        Feature.LOCKED_ROUTES: bool(locks.routes),
        Feature.PAIRS: bool(locks.pairs),
        Feature.RESERVED_VANS: bool(locks.pins or locks.beginnings or locks.freeze),
        Feature.EVEN_HOURS: problem.rules.even_hours,
        Feature.EXPOSURE: security.risk_limit < math.inf,
        Feature.ARRIVALS: any(map(security.remembered, stops)),
        Feature.KEYS: any(
            v.lacks_for(site) for site in problem.sites if site.requires for v in fleet
        ),
        Feature.CURFEW: security.curfew_min < math.inf,
        Feature.WALKS: any(security.walks(stop) > 1 for stop in stops),
        Feature.FULL_MACHINES: any(map(problem.overfills, stops)),
    }
    return {need for need, is_needed in found.items() if is_needed}


def crews_with_breaks(problem: Problem) -> list[VehicleType]:
    """Leaves out those whose day is sure to end before a break falls due."""
    last_opening = max(max(site.open_min, site.release_min) for site in problem.sites)

    def latest_end(vehicle: VehicleType) -> float:
        return min(vehicle.end_min, max(vehicle.start_min, last_opening) + vehicle.max_duration_min)

    fleet = [vehicle for vehicle in problem.fleet if vehicle.break_min and vehicle.count != 0]
    return [vehicle for vehicle in fleet if latest_end(vehicle) > vehicle.break_window[1]]


def shared_break_window(problem: Problem) -> tuple[float, float] | None:
    """The times at which every crew could be told to break, after finishing the job in hand."""
    windows = [vehicle.break_window for vehicle in crews_with_breaks(problem)]
    jobs = [site.service_min for site in problem.sites]
    jobs += map(problem.reload_min_at, problem.reload_sites)
    opens = max((opens for opens, _ in windows), default=0.0)
    closes = min((closes for _, closes in windows), default=math.inf) - max(jobs)
    return (opens, closes) if opens <= closes else None
