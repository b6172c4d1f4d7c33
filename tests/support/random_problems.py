"""Seeded problems with a random mixture of every rule."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine import (
    Denomination,
    GreatCircle,
    InputError,
    Pin,
    Planar,
    Problem,
    Rules,
    Security,
    Site,
    TravelMatrix,
    VehicleType,
)
from engine.solvers.subproblem import Subproblem

_SECURITY = ("insured", "exposure", "arrivals", "keys", "curfew", "pavement", "cassettes")
_OPERATIONS = ("reloads", "branches", "large", "stocks", "breaks", "nights")


class Dice(random.Random):
    def mixture(self, chance, **rules):
        """Each of the rules, or not."""
        return {name: value for name, value in rules.items() if self.random() < chance}


def random_problem(seed, stops, *, without=(), is_tiny=False):
    """A tiny one has few enough plans to list: two vans, metric distances, no oversize stop."""
    rng = Dice(seed)
    features = ("windows", "service", "pickups", "loads", "releases", "priorities", "oversize")
    used = {name for name in features if rng.random() < 0.4 and name not in without}
    used -= {"oversize"} if is_tiny else set()
    unit = 1 if is_tiny else rng.choice([1, 1, 0.1, 125_000.25])

    def place():
        return rng.randint(0, 40), rng.randint(0, 40)

    depots = [
        Site(f"D{n}", *place(), kind="depot", **rng.mixture(0.3, service_min=10, close_min=420))
        for n in range(rng.choice([1, 1, 2]))
    ]
    branches = [
        Site(f"B{n}", *place(), kind="branch", **rng.mixture(0.4, service_min=5, close_min=200))
        for n in range(rng.choice([0, 1] if is_tiny else [0, 1, 6]))
    ]
    sites = [_stop(str(n), place(), used, unit, rng, is_tiny) for n in range(stops)]
    types = rng.choice([1, 2] if is_tiny else [1, 2, 3])
    counts = [2 // types] if is_tiny else [None, 1, 2, 3, 0 if types > 1 else 4]
    fleet = tuple(_vehicle(f"T{n}", rng.choice(counts), depots, unit, rng) for n in range(types))
    allowed = rng.mixture(0.35, split=True, reload=True, even_hours=True)
    allowed |= rng.mixture(0.4, reload_at_branches=False, reload_min=7)
    rules = Rules(**{name: value for name, value in allowed.items() if name not in without})
    return _with_travel((*depots, *branches, *sites), fleet, rules, rng, is_tiny)


def mixed_day(seed, stops, *, without=(), is_tiny=False):
    """A problem that draws on all the rules, and for odd seeds on those of security too."""
    problem = random_problem(seed, stops, without=without, is_tiny=is_tiny)
    problem = with_random_security(problem, seed, without=without) if seed % 2 else problem
    return _with_random_operations(problem, seed, without)


def with_random_security(problem, seed, *, without=()):
    rng = Dice(-seed - 1)
    cash = max(max(stop.demand, stop.pickup) for stop in problem.sites) or 1
    unit = min(vehicle.capacity for vehicle in problem.fleet) / 8
    sites, keys = problem.sites, [(), (), ("A",), ("b",), ("A", "B")]
    km = problem.travel.matrix(sites).km.mean()
    used = {name for name in _SECURITY if rng.random() < 0.4 and name not in without}
    past = {site.id: tuple(rng.uniform(0, 300) for _ in range(rng.randint(0, 4))) for site in sites}
    notes = Denomination(unit / 10, 2, 15), Denomination(unit / 50, 1, 40)
    settings = {
        "exposure": {"risk_limit": unit * km * rng.choice([4, 12, 30])},
        "curfew": {"curfew_min": rng.choice([150, 260])},
        "pavement": {"pavement_limit": min(cash, 8 * unit) / rng.choice([2, 3.5]), "walk_min": 6},
        "arrivals": {"arrival_gap_min": rng.choice([10, 30]), "past_arrivals": past},
        "cassettes": {"denominations": notes, "slots": rng.choice([3, 6])},
    }
    security = Security(**{k: v for name in used for k, v in settings.get(name, {}).items()})
    fleet = problem.fleet
    if "insured" in used:
        fleet = [replace(v, insured_limit=v.capacity * rng.choice([0.5, 0.8, 2])) for v in fleet]
    if "cassettes" in used:
        fleet = [
            replace(v, other_capacities={**v.other_capacities, "cassettes": rng.randint(5, 12)})
            for v in fleet
        ]
    if "keys" in used:
        fleet = [replace(v, has=rng.choice(keys[2:])) for v in fleet]
        sites = [s if s.kind == "depot" else replace(s, requires=rng.choice(keys)) for s in sites]
    rules = replace(problem.rules, security=security)
    return replace(problem, sites=tuple(sites), fleet=tuple(fleet), rules=rules)


def _with_random_operations(problem, seed, without):
    """Stocks, branches that order, large pickups, the crew's own break, and day and night."""
    rng = Dice(f"operations {seed}")
    used = {name for name in _OPERATIONS if rng.random() < 0.5 and name not in without}
    sites, fleet, rules = list(problem.sites), list(problem.fleet), problem.rules
    stops = [n for n, site in enumerate(sites) if site.is_stop]
    total = sum(site.demand for site in sites)
    unit = max(van.capacity for van in fleet) / 8
    if "reloads" in used:
        rules = replace(rules, reload=True)
    if "branches" in used:
        sites[stops[0]] = replace(sites[stops[0]], kind="branch")
    if "large" in used:
        load = {rng.choice(["demand", "pickup"]): round(unit * rng.uniform(8.5, 11)) or 1}
        sites[stops[-1]] = replace(sites[stops[-1]], **{"demand": 0, "pickup": 0, **load})
    if "stocks" in used:
        stocks = [None, None, 0, *(round(total * share) for share in (0.3, 0.6, 1))]
        sites = [s if s.kind == "atm" else replace(s, stock=rng.choice(stocks)) for s in sites]
    if "breaks" in used:
        own = {"break_min": 30, "break_from_min": None, "break_until_min": None}
        fleet = [
            replace(v, **own, end_min=v.end_min * 2, max_duration_min=v.max_duration_min * 3)
            for v in fleet
        ]
        for n in stops:
            longer = sites[n].service_min + rng.choice([0, 40, 110])
            sites[n] = replace(sites[n], service_min=longer, close_min=sites[n].close_min * 1.5)
    if "nights" in used:
        sites = [_daily(site, rng) for site in sites]
        fleet = [_on_another_shift(van, rng.choice([0, 0, 480, 1200, 1320])) for van in fleet]
        rules = replace(rules, security=replace(rules.security, is_curfew_daily=True))
    return replace(problem, sites=tuple(sites), fleet=tuple(fleet), rules=rules)


def _daily(site, rng):
    """Its window may also be one that closes for only a few hours, which a shift meets twice."""
    opens = rng.choice([100, 600, 1400])
    window = rng.mixture(0.4, window=(opens, opens + rng.choice([1250, 1380])))
    opens, closes = window.get("window", (site.open_min, site.close_min))
    return replace(site, open_min=opens, close_min=closes, is_daily=True)


def _on_another_shift(van, minutes):
    times = ("start_min", "end_min", "break_from_min", "break_until_min")
    given = {name: getattr(van, name) for name in times}
    return replace(van, **{name: t + minutes for name, t in given.items() if t is not None})


def with_random_locks(problem, plan, seed):
    """Locks that the plan keeps, or, for some seeds, pins and pairs that it knows nothing of."""
    rng = Dice(seed)
    routes = rng.sample(plan.routes, len(plan.routes))
    stops = {stop.id for stop in problem.stops if not problem.is_oversize(stop)}
    legs = [(a.id, b.id) for route in routes for a, b in pairwise(route.visits)]
    pins = [Pin(v.id, r.vehicle, r.vehicle_type) for r in routes for v in r.visits if v.id in stops]
    if seed % 2:
        legs = list(pairwise(rng.sample(sorted(stops), len(stops))))
        pins = [replace(pin, stop=rng.choice(sorted(stops))) for pin in pins]
    candidates = [
        *(("routes", route) for route in routes[:1]),
        *(
            ("beginnings", replace(r, visits=r.visits[: rng.randint(1, len(r.visits) - 1)]))
            for r in routes[1:3]
        ),
        *(("pins", pin) for pin in pins if rng.random() < 0.3),
        *(("pairs", leg) for leg in legs if set(leg) <= stops and rng.random() < 0.4),
    ]
    for kind, lock in rng.sample(candidates, len(candidates) * 3 // 4):
        locks = replace(problem.locks, **{kind: (*getattr(problem.locks, kind), lock)})
        with suppress(InputError):  # it contradicts an earlier one, or breaks a rule by itself
            subproblem = Subproblem(replace(problem, locks=locks))
            problem = subproblem.problem if len(subproblem.kept) == len(locks.routes) else problem
    return problem


def _stop(site_id, point, used, unit, rng, is_tiny):
    opens = rng.randint(0, 220)
    details = {
        "windows": {"open_min": opens, "close_min": opens + rng.choice([0, 30, 120, 300])},
        "service": {"service_min": rng.choice([5, 12.5, 20])},
        "pickups": {"pickup": rng.randint(0, 7) * unit},
        "loads": {
            "other_demands": {"kg": rng.randint(0, 30)},
            "other_pickups": {"kg": rng.randint(0, 9)},
        },
        "releases": {"release_min": rng.randint(0, 150)},
        "priorities": {"priority": rng.randint(0, 2)},
        "oversize": rng.mixture(0.25, demand=rng.randint(15, 50) * unit),
    }
    chosen = {k: v for name in sorted(used) if rng.random() < 0.7 for k, v in details[name].items()}
    kind = "atm" if is_tiny else rng.choice(["atm"] * 5 + ["branch"])
    chosen |= {"address": f"Street {site_id}", "district": "Şişli", "note": "By the side door"}
    return Site(site_id, *point, **{"demand": rng.randint(0, 8) * unit, "kind": kind, **chosen})


def _vehicle(name, count, depots, unit, rng):
    rules = rng.mixture(
        0.35,
        other_capacities={"kg": rng.randint(30, 70)},
        fixed_cost=rng.choice([10, 60, 4000]),
        cost_per_km=rng.choice([0.5, 2, 17]),
        cost_per_hour=rng.choice([20, 700]),
        depot=rng.choice(depots).id,
        end_depot=rng.choice(depots).id,
        start_min=rng.choice([20, 60]),
        end_min=rng.choice([240, 400]),
        max_duration_min=rng.choice([120, 200]),
        speed_kmh=rng.choice([35, 80]),
        max_km=rng.choice([70, 130]),
    )
    if rng.random() < 0.4:
        opens = rng.choice([60, 100, 150])
        rules |= {
            "break_min": 30,
            "break_from_min": opens,
            "break_until_min": opens + rng.choice([0, 60]),
        }
    rules |= {"crew": f"Crew of {name}", "plate": "34 ZZ 001"} if count == 1 else {}
    return VehicleType(name, count=count, capacity=rng.choice([8, 12, 20]) * unit, **rules)


def _with_travel(sites, fleet, rules, rng, is_tiny):
    kind = rng.choice(["planar", "matrix"] + ["rounded", "globe"] * (not is_tiny))
    if kind == "globe":
        sites = tuple(replace(site, x=29 + site.x / 200, y=41 + site.y / 200) for site in sites)
        return Problem(sites, fleet, GreatCircle(), rules=rules)
    travel = Planar(rounding="nearest" if kind == "rounded" else "none")
    if kind == "matrix":
        stretch = np.random.default_rng(rng.getrandbits(32)).uniform(
            1, 2, (2, len(sites), len(sites))
        )
        tables = travel.matrix(sites).km * stretch
        for via in range(len(sites) if is_tiny else 0):
            tables = np.minimum(tables, tables[:, :, [via]] + tables[:, [via], :])
        travel = TravelMatrix([site.id for site in sites], *tables)
    return Problem(sites, fleet, travel, rules=rules)
