"""What was understood from the input, in one line that a planner can check at a glance."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import amount, cash_unit, counted, number
from engine.intake.draft import Draft
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import Planar
from engine.model.travel.straight import great_circle_km
from engine.model.vehicle import VehicleType

_NOUNS = {
    "atm": ("ATM", "ATMs"),
    "hospital": ("hospital", "hospitals"),
    "branch": ("branch", "branches"),
}


def problem_summary(problem: Problem) -> str:
    """A problem's stops by kind, its demands, its fleet, and how far its stops lie from a depot.

    Side by side, the demand and the fleet's capacity show when they are in different units.
    """
    stops, depots, travel = problem.stops, problem.depots, problem.travel
    parts = [_loads(stops, problem), _vans(problem.fleet)]
    if travel.is_geographic or isinstance(travel, Planar):  # a matrix may come with no positions
        parts.append(_reach(stops, depots, is_geographic=travel.is_geographic))
    return _line(problem.name, _counts(stops, depots, len(problem.set_aside)), parts)


def draft_summary(draft: Draft) -> str:
    """The summary of the draft's problem, or of all its dates if no day is chosen."""
    if draft.day is None and len(draft.site_list.dates) > 1:
        return sites_summary(draft)
    return problem_summary(draft.problem)


def sites_summary(draft: Draft) -> str:
    """The summary of a file as it stands. It needs no depot, day, fleet or roads."""
    stops = [site for site in draft.sites if site.is_stop]
    depots = list({site.id: site for site in draft.sites if site.kind == "depot"}.values())
    counts = _counts(stops, depots, sum(not row.site for row in draft.rows_of_the_day))
    if draft.day is None and len(dates := draft.site_list.dates) > 1:
        counts += f", over {number(len(dates))} dates"
    parts = [_loads(stops, draft.units)]
    with suppress(InputError):  # a fault in the fleet does not keep the sites from being shown
        if fleet := draft.fleet or draft.own_fleet[0]:
            parts.append(_vans(fleet))
    given = draft.file.embedded and draft.file.embedded.travel
    if draft.file.is_geographic or not given or isinstance(given, Planar):
        parts.append(_reach(stops, depots, is_geographic=draft.file.is_geographic))
    return _line(draft.name, counts, parts)


def _line(name: str, counts: str, parts: Sequence[str]) -> str:
    return f"{name}: {counts}. {'; '.join(filter(None, parts))}."


def _counts(stops: Sequence[Site], depots: Sequence[Site], set_aside: int) -> str:
    kinds = Counter(stop.kind for stop in stops).most_common()
    by_kind = ", ".join(f"{number(count)} {_NOUNS[kind][count != 1]}" for kind, count in kinds)
    counts = f"{counted(len(stops), 'stop')}, {counted(len(depots), 'depot')}"
    counts += f" ({by_kind})" if by_kind else ""
    return counts + (f", {number(set_aside)} set aside" if set_aside else "")


def _loads(stops: Sequence[Site], units: notation.HasUnits) -> str:
    with notation.of(units):
        unit = f" {cash_unit()}".rstrip()
    demands = [stop.demand for stop in stops]
    text = f"The demand is {amount(sum(demands))}{unit}"
    if len(demands) > 1 and any(demands):
        least, most = amount(min(demands)), amount(max(demands))
        text += f", {least} each" if least == most else f", from {least} to {most} each"
    pickup = sum(stop.pickup for stop in stops)
    return text + (f", with {amount(pickup)}{unit} to collect" if pickup else "")


def _vans(fleet: Sequence[VehicleType]) -> str:
    if any(vehicle.count is None for vehicle in fleet):
        return "any number of vans"
    vans = counted(sum(vehicle.count or 0 for vehicle in fleet), "van")
    room = sum(vehicle.count * vehicle.cash_limit for vehicle in fleet if vehicle.count)
    return vans + (f", and the fleet holds {amount(room)}" if room < math.inf else "")


def _reach(stops: Sequence[Site], depots: Sequence[Site], *, is_geographic: bool) -> str:
    """How far the furthest stop lies from its nearest depot, in a straight line."""
    if not (stops and depots):
        return ""
    x, y = np.array([(stop.x, stop.y) for stop in stops]).T
    nearest = np.full(len(stops), np.inf)
    for depot in depots:
        if is_geographic:
            nearest = np.minimum(nearest, great_circle_km(depot.y, depot.x, y, x))
        else:
            nearest = np.minimum(nearest, np.hypot(x - depot.x, y - depot.y))
    km = np.ceil(nearest.max().round(6))
    return f"all within {number(km)} km of {'the' if len(depots) == 1 else 'a'} depot"
