"""The features of a problem that a method must support, so that no method ignores a rule."""

import math
from enum import Enum

from engine.model.evaluator.breaks import common_break
from engine.model.problem import Problem


class Feature(Enum):
    """A rule or trait that a problem may have. The value is how messages name it."""

    CAPACITY = "capacities"
    MIXED_FLEET = "a mixed fleet"
    SEVERAL_DEPOTS = "several depots"
    OPEN_ROUTES = "routes that end at their last stop"
    WINDOWS = "time windows"
    SHIFTS = "shifts"
    SEVERAL_LOADS = "several load dimensions"
    PICKUPS = "pickups"
    RELOADS = "reloading"
    RELEASE_TIMES = "release times"
    STOCKS = "the stock of a depot or branch"
    DEPOT_STOCKS = "a depot's stock that is less than all the orders"
    SEVERAL_TURNS = "daily times that the shifts meet on more than one day"
    BREAKS = "crew breaks"
    UNLIKE_BREAKS = "breaks that cannot all be taken at one time"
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
    """The features that the problem actually uses."""
    given, problem = problem, problem.in_absolute_time()
    stops, fleet, dimensions = problem.stops, problem.fleet, problem.dimensions
    locks, security = problem.locks, problem.rules.security
    found = {
        Feature.CAPACITY: any(v.limit_in(name) < math.inf for v in fleet for name in dimensions),
        Feature.MIXED_FLEET: len(fleet) > 1,
        Feature.SEVERAL_DEPOTS: len(problem.depots) > 1,
        Feature.OPEN_ROUTES: problem.has_open_routes,
        Feature.WINDOWS: any(site.open_min or site.close_min < math.inf for site in problem.sites),
        Feature.SHIFTS: any(min(v.end_min, v.max_duration_min) < math.inf for v in fleet),
        Feature.SEVERAL_LOADS: len(dimensions) > 1,
        Feature.PICKUPS: bool(problem.pickup_dimensions),
        Feature.RELOADS: problem.rules.reload,
        Feature.RELEASE_TIMES: any(stop.release_min for stop in stops),
        Feature.STOCKS: bool(problem.limited_sources),
        Feature.DEPOT_STOCKS: any(site.kind == "depot" for site in problem.limited_sources),
        Feature.SEVERAL_TURNS: given.has_several_turns,
        Feature.BREAKS: any(vehicle.break_min for vehicle in fleet),
        Feature.UNLIKE_BREAKS: common_break(given) is None,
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
    return {feature for feature in Feature if found[feature]}
