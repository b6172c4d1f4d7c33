"""What was understood from the input, in one line that a planner can check at a glance."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.base import notation
from engine.base.errors import InputError
from engine.base.translation import _, ngettext
from engine.base.wording import amount, cash_unit, number
from engine.intake.draft import Draft
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import Planar
from engine.model.travel.straight import great_circle_km
from engine.model.vehicle import VehicleType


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
    by_kind = ", ".join(_counted(count, kind) for kind, count in kinds)
    counts = f"{_counted(len(stops), 'stop')}, {_counted(len(depots), 'depot')}"
    counts += f" ({by_kind})" if by_kind else ""
    return counts + (", " + _("{count} set aside", count=number(set_aside)) if set_aside else "")


def _counted(count: int, noun: str) -> str:
    text = number(count)
    return {
        "stop": ngettext("{count} stop", "{count} stops", count, count=text),
        "depot": ngettext("{count} depot", "{count} depots", count, count=text),
        "atm": ngettext("{count} ATM", "{count} ATMs", count, count=text),
        "hospital": ngettext("{count} hospital", "{count} hospitals", count, count=text),
        "branch": ngettext("{count} branch", "{count} branches", count, count=text),
        "van": ngettext("{count} van", "{count} vans", count, count=text),
    }[noun]


def _loads(stops: Sequence[Site], units: notation.HasUnits) -> str:
    with notation.of(units):
        unit = f" {cash_unit()}".rstrip()
    demands = [stop.demand for stop in stops]
    parts = [_("The demand is {total}", total=amount(sum(demands)) + unit)]
    if len(demands) > 1 and any(demands):
        least, most = amount(min(demands)), amount(max(demands))
        spread = _("from {least} to {most} each", least=least, most=most)
        parts.append(_("{amount} each", amount=least) if least == most else spread)
    if pickup := sum(stop.pickup for stop in stops):
        parts.append(_("with {total} to collect", total=amount(pickup) + unit))
    return ", ".join(parts)


def _vans(fleet: Sequence[VehicleType]) -> str:
    if any(vehicle.count is None for vehicle in fleet):
        return _("any number of vans")
    vans = _counted(sum(vehicle.count or 0 for vehicle in fleet), "van")
    room = sum(vehicle.count * vehicle.cash_limit for vehicle in fleet if vehicle.count)
    return (
        _("{vans}, and the fleet holds {total}", vans=vans, total=amount(room))
        if room < math.inf
        else vans
    )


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
    km = number(np.ceil(nearest.max().round(6)))
    return ngettext(
        "all within {km} km of the depot", "all within {km} km of a depot", len(depots), km=km
    )
