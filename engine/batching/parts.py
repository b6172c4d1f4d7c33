"""Cuts one file into the problems of its dates and its depots."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.intake.draft import Draft
from engine.intake.findings import quoted
from engine.intake.fitting import with_depot_ids
from engine.intake.fleet import Fleet
from engine.intake.sheet import plain_label
from engine.intake.sites import SiteRow
from engine.model.site import Site
from engine.travel import GreatCircle, Planar
from engine.wording import listed


def by_date(draft: Draft) -> list[Draft]:
    """Each of its dates, unless one is chosen."""
    dates = [] if draft.day else draft.site_list.dates
    return [replace(draft, day=date) for date in dates] or [draft]


def by_depot(day: Draft) -> list[Draft]:
    """A stop goes to the depot that its row names, or else to the nearest that has vans."""
    depots = [site for site in day.sites if site.kind == "depot"]
    if len(depots) < 2 or day.file.ready_made:
        return [day]
    fleet = [with_depot_ids(vehicle, depots) for vehicle in day.fleet_in_use]
    fleets = {
        depot.id: tuple(replace(v, depot=depot.id) for v in fleet if v.depot in (None, depot.id))
        for depot in depots
    }
    for vehicle in (v for v in fleet if v.depot and v.depot not in fleets):
        cause = f"{quoted(vehicle.name)} uses the depot {quoted(vehicle.depot or '')}"
        raise InputError(f"In the fleet, {cause}, which is not one.", day.file.source.place)
    rows = [row for row in day.rows_of_the_day if row.values["kind"] != "depot"]
    homes = _homes(day, rows, depots, [depot for depot in depots if fleets[depot.id]])
    return [
        _only(day, depot, homes[depot.id], fleets[depot.id])
        for depot in depots
        if any(row.site is None or row.site.is_stop for row in homes[depot.id])
    ]


def _homes(
    day: Draft, rows: Sequence[SiteRow], depots: Sequence[Site], staffed: Sequence[Site]
) -> dict[str, list[SiteRow]]:
    ids = {depot.name: depot.id for depot in depots} | {depot.id: depot.id for depot in depots}
    sites = [*staffed, *(row.site or staffed[0] for row in rows)]
    travel, every = GreatCircle() if day.file.is_geographic else Planar(), np.arange(len(sites))
    km = travel.between(sites, every[: len(staffed), np.newaxis], every[len(staffed) :]).km
    homes = defaultdict(list)
    for row, nearest in zip(rows, km.argmin(axis=0), strict=True):
        named = plain_label(row.values.get("depot", ""))
        if named and named not in ids:
            cause = f"{quoted(named)} is not among the depots: {listed(d.id for d in depots)}."
            raise InputError(cause, day.file.table.place("depot", row.row))
        homes[ids[named] if named else staffed[nearest].id].append(row)
    return homes


def _only(day: Draft, depot: Site, rows: Sequence[SiteRow], fleet: Fleet) -> Draft:
    ends = {depot.id, *(vehicle.end_depot for vehicle in fleet)}
    kept = [*rows, *(row for row in day.rows_of_the_day if row.site and row.site.id in ends)]
    edits: dict[int, Any] = dict.fromkeys(row.row for row in day.site_list.rows)
    for row in kept:
        del edits[row.row]
        if row.site:  # an id that was made unique in the whole file stays so
            edits[row.row] = {**(day.edits.get(row.row) or {}), "id": row.site.id}
    title = f"{day.title}, {depot.name or depot.id}"
    return replace(day, title=title, edits=edits, fleet=fleet)
