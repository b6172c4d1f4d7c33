"""Seeded problems with stocks, branches that order, split pickups, own breaks and daily times."""

import math
from dataclasses import replace

import numpy as np

from engine import Planar, Problem, Route, Rules, Site, TravelMatrix, VehicleType, Visit
from tests.support.random_problems import Dice

_SHIFTS = (
    {"start_min": 480, "end_min": 1020},
    {"start_min": 1320, "end_min": 1800},
    {"start_min": 480, "max_duration_min": 480},
    {"start_min": 1320},
)


def daily_problem(seed, stops, *, without=(), vans=None):
    """With `vans`, the fleet has that many in all."""
    rng = Dice(seed)
    features = "windows", "releases", "pickups", "bags", "stocks", "oversize", "breaks", "roads"
    used = {name for name in features if rng.random() < 0.45 and name not in without}

    def place():
        return rng.randint(0, 50), rng.randint(0, 50)

    def hours(chance, lengths):
        if "windows" not in used or rng.random() > chance:
            return {}
        opens = rng.randrange(5, 1440, 10)
        return {"open_min": opens, "close_min": opens + rng.choice(lengths), "is_daily": True}

    def source(site_id, kind):
        stock = rng.choice([None, 0, 6, 12, 4 * stops]) if "stocks" in used else None
        details = {"service_min": rng.choice([0, 20]), **hours(0.4, [900, 1300, 1440])}
        return Site(site_id, *place(), kind=kind, stock=stock, **details)

    def stop(site_id):
        loads = {"demand": rng.randint(1, 12 if "oversize" in used else 6)}
        if "pickups" in used and rng.random() < 0.6:
            loads = {"pickup": loads["demand"], "demand": rng.choice([0, 0, 3])}
        elif "bags" in used and rng.random() < 0.5:
            loads = {"other_demands": {"bags": loads["demand"]}, "demand": rng.choice([0, 3])}
        details = {"service_min": rng.choice([5, 30, 90]), **hours(0.7, [120, 600, 1200]), **loads}
        if "releases" in used and rng.random() < 0.5:
            details |= {"release_min": rng.choice([65, 425, 545, 1385]), "is_daily": True}
        if rng.random() < 0.25:
            details |= {"kind": "branch", **rng.mixture(0.5 * ("stocks" in used), stock=8)}
        return Site(site_id, *place(), **details)

    sites = (
        *(source(f"D{n}", "depot") for n in range(rng.choice([1, 1, 2]))),
        *(source(f"B{n}", "branch") for n in range(rng.choice([0, 1]))),
        *(stop(str(n)) for n in range(stops)),
    )
    types = rng.choice([1, 2])
    counts = [vans // types] if vans else [None, 1, 3]
    fleet = tuple(_vehicle(f"T{n}", rng.choice(counts), used, rng) for n in range(types))
    travel = Planar()
    if "roads" in used:
        stretch = np.random.default_rng(seed).choice([1, 1, 1.5, 3], (len(sites), len(sites)))
        travel = TravelMatrix([s.id for s in sites], np.round(travel.matrix(sites).km * stretch))
    is_reloading = rng.random() < 0.6 and "reload" not in without
    rules = Rules(reload=is_reloading, **rng.mixture(0.3, reload_min=5))
    return Problem(sites, fleet, travel, rules=rules)


def random_route(problem, rng, name="Van 1", stops=None):
    """Some stops in any order, perhaps with a reload. It may break any rule."""
    vehicle = rng.choice(problem.fleet)
    start, end = rng.choice(problem.depot_pairs(vehicle))
    visits = [Visit(stop.id) for stop in stops or rng.sample(problem.stops, rng.randint(1, 3))]
    if problem.reload_sites and rng.random() < 0.6:
        reload = Visit(rng.choice(problem.reload_sites).id, reload=True)
        visits.insert(rng.randint(0, len(visits)), reload)
    return Route(name, vehicle.name, (Visit(start.id), *visits, Visit(end.id)))


def round_the_clock(problem, minutes):
    """The problem with every time of day moved on by so much."""

    def moved_site(site):
        changes = {"release_min": (site.release_min + minutes) % 1440} if site.release_min else {}
        if site.close_min < math.inf:
            by = (site.open_min + minutes) % 1440 - site.open_min
            changes |= {"open_min": site.open_min + by, "close_min": site.close_min + by}
        return replace(site, **changes)

    def moved_vehicle(van):
        by = (van.start_min + minutes) % 1440 - van.start_min
        names = "start_min", "end_min", "break_from_min", "break_until_min"
        return replace(van, **{n: t + by for n in names if (t := getattr(van, n)) is not None})

    security = problem.rules.security
    if security.curfew_min < math.inf:
        security = replace(security, curfew_min=(security.curfew_min + minutes) % 1440)
    return replace(
        problem,
        sites=tuple(map(moved_site, problem.sites)),
        fleet=tuple(map(moved_vehicle, problem.fleet)),
        rules=replace(problem.rules, security=security),
    )


def _vehicle(name, count, used, rng):
    details = rng.choice(_SHIFTS) | rng.mixture(0.4, fixed_cost=40, cost_per_hour=30)
    if "breaks" in used:
        details |= {"break_min": 30}
        details |= rng.mixture(0.3, break_from_min=details["start_min"] + 150)
    capacities = {"capacity": rng.choice([6, 9]), "other_capacities": {"bags": 7}}
    return VehicleType(name, count=count, **capacities, **details, **rng.mixture(0.2, max_km=130))
