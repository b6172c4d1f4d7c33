"""Days on a line, small enough to work by hand. Each turns on one rule about cash or the clock."""

from engine import Planar, Problem, Rules, Site, VehicleType

DAY = VehicleType("Day", count=1, capacity=100, start_min=480, end_min=1020)
NIGHT = VehicleType("Night", count=1, capacity=100, start_min=1320, end_min=1800)
VAN = VehicleType(count=1, capacity=100)


def at(site_id, km, **details):
    """A site so many km along the line. D and E are depots, and R is a branch."""
    kind = {"D": "depot", "E": "depot", "R": "branch"}.get(site_id, "atm")
    return Site(site_id, km, 0, kind=kind, **details)


def daily(opens, closes):
    """A window that comes round every day, from hours."""
    return {"open_min": 60 * opens, "close_min": 60 * closes, "is_daily": True}


def line(*sites, fleet=(VAN,), **rules):
    """The depot D is at 0, unless the sites have their own. A km takes a minute."""
    depot = () if any(site.id == "D" for site in sites) else (at("D", 0),)
    return Problem((*depot, *sites), fleet, Planar(), rules=Rules(**rules))


def _round_a_branch(branch, load="demand"):
    return line(branch, at("A", 49, **{load: 100}), at("B", 51, **{load: 100}), reload=True)


# By name, a day and the km of its best plan.
LEAST_KM = {
    "a branch with cash": (_round_a_branch(at("R", 50)), 102),
    "a branch with too little": (_round_a_branch(at("R", 50, stock=30)), 200),
    "pickups round a branch": (_round_a_branch(at("R", 50), "pickup"), 200),
    "a branch that orders three loads": (line(at("R", 50, demand=300), reload=True), 300),
    "a branch that orders one": (
        line(at("R", 50, demand=100), at("A", 51, demand=100), reload=True),
        202,
    ),
    "an ample depot": (line(at("D", 0, stock=100), at("A", 10, demand=100)), 20),
    "a pickup of two loads": (line(at("A", 10, pickup=150), reload=True), 40),
    "bags for three vans": (
        line(
            at("A", 10, other_demands={"bags": 30}),
            fleet=(VehicleType(other_capacities={"bags": 10}),),
        ),
        60,
    ),
    "a day van and a night van": (
        line(*(at(name, 10, demand=100, **daily(5, 9)) for name in "AB"), fleet=(DAY, NIGHT)),
        40,
    ),
    "cash that is ready after midnight": (
        line(
            *(at(name, 10, demand=100, release_min=60, is_daily=True) for name in "AB"),
            fleet=(DAY, NIGHT),
        ),
        40,
    ),
    "a day shift with no end": (
        line(
            at("D", 0, **daily(7, 19)),
            at("A", 10, **daily(7, 12)),
            fleet=(VehicleType(start_min=480),),
        ),
        20,
    ),
    "a night depot": (line(at("D", 0, **daily(22, 30)), at("A", 10, **daily(1, 3))), 20),
}
