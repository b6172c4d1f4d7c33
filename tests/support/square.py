"""A problem small enough to work by hand. Its sides are 30 and 40 km, and its diagonals 50.

B (0, 40)   C (30, 40)

D (0, 0)    A (30, 0)
"""

from dataclasses import replace

from engine import Plan, Planar, Problem, Route, Rules, Site, VehicleType, Visit, evaluate

SITES = (
    Site("D", 0, 0, kind="depot"),
    Site("A", 30, 0, demand=4),
    Site("B", 0, 40, demand=3),
    Site("C", 30, 40, demand=2),
)

AWKWARD_NAMES = (
    "St Mary's",
    "`tick` ${1+1}",
    "<script>alert(1)</script><b>x</b>",
    "**bold** :smile: -> $x$",
    "=1+1",
    "{{7*7}} {% x %} map_div _0 %{y}",
)


def square(fleet=None, rules=None, extra=(), **changes):
    """`square(A={"close_min": 20})` changes a site."""
    sites = tuple(replace(site, **changes.get(site.id, {})) for site in (*SITES, *extra))
    fleet = fleet if isinstance(fleet, tuple) else (VehicleType(**(fleet or {})),)
    return Problem(sites, fleet, Planar(), rules=rules or Rules())


def plan_of(*paths, vehicle_type="Van"):
    """`plan_of("DAD", "DBCD")`"""
    return Plan(
        tuple(
            Route(f"Van {number}", vehicle_type, tuple(map(Visit, path)))
            for number, path in enumerate(paths, start=1)
        )
    )


def outcome(problem, *paths):
    return evaluate(problem, plan_of(*paths))


def broken(problem, *paths):
    return [(fault.rule, fault.id) for fault in outcome(problem, *paths).violations]
