"""What a problem asks of a method, so that no method ignores a rule."""

import math
from enum import Enum

from engine.model.problem import Problem
from engine.model.vehicle import VehicleType


class Need(Enum):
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


def needs_of(problem: Problem) -> set[Need]:
    stops, fleet, dimensions = problem.stops, problem.fleet, problem.dimensions
    locks, security = problem.locks, problem.rules.security
    found = {
        Need.CAPACITY: any(v.limit_in(name) < math.inf for v in fleet for name in dimensions),
        Need.MIXED_FLEET: len(fleet) > 1,
        Need.SEVERAL_DEPOTS: len(problem.depots) > 1,
        Need.WINDOWS: any(site.open_min or site.close_min < math.inf for site in problem.sites),
        Need.SHIFTS: any(min(v.end_min, v.max_duration_min) < math.inf for v in fleet),
        Need.SEVERAL_LOADS: len(dimensions) > 1,
        Need.PICKUPS: bool(problem.pickup_dimensions),
        Need.RELOADS: problem.rules.reload,
        Need.RELEASE_TIMES: any(stop.release_min for stop in stops),
        Need.BREAKS: any(vehicle.break_min for vehicle in fleet),
        Need.UNLIKE_BREAKS: shared_break_window(problem) is None,
        Need.MAX_KM: any(vehicle.max_km < math.inf for vehicle in fleet),
        Need.PRIORITIES: len({stop.priority for stop in stops}) > 1,
        Need.SPLITS: problem.rules.split,
        Need.LOCKED_ROUTES: bool(locks.routes),
        Need.PAIRS: bool(locks.pairs),
        Need.RESERVED_VANS: bool(locks.pins or locks.beginnings or locks.freeze),
        Need.EVEN_HOURS: problem.rules.even_hours,
        Need.EXPOSURE: security.risk_limit < math.inf,
        Need.ARRIVALS: any(map(security.remembered, stops)),
        Need.KEYS: any(v.lacks_for(site) for site in problem.sites if site.requires for v in fleet),
        Need.CURFEW: security.curfew_min < math.inf,
        Need.WALKS: any(security.walks(stop) > 1 for stop in stops),
        Need.FULL_MACHINES: any(map(problem.overfills, stops)),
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
