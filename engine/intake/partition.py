"""Splits one file into a problem for each date and each depot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.intake.consistency import with_depot_ids
from engine.intake.draft import Draft
from engine.intake.fleet import Fleet
from engine.intake.sites import SiteRow
from engine.model.site import Site
from engine.model.travel import GreatCircle, Planar
from engine.tables.notices import Notice
from engine.tables.sheet import plain_label

_RowsByDepot = dict[str, list[SiteRow]]


class DepotlessStops(NamedTuple):
    """The stops of a depot that is unknown, or whose row is set aside."""

    name: str
    cause: str


def by_date(draft: Draft) -> list[Draft]:
    """A draft for each date in the file. Just this one if it has a chosen day, or no dates."""
    dates = [] if draft.day else draft.site_list.dates
    return [replace(draft, day=date) for date in dates] or [draft]


def by_depot(day: Draft) -> list[Draft | DepotlessStops]:
    """Splits a day's draft into one for each depot that has stops.

    A stop goes to the depot that its row names, or else to the nearest that has vehicles. Stops
    that name no usable depot come last, as `DepotlessStops`.
    """
    depots = [site for site in day.sites if site.kind == "depot"]
    if not depots or day.depot is not None or (day.file.embedded and not day.orders):
        return [day]
    assigned, unassigned = _assign_to_depots(day, depots, fleets := _fleets(day, depots))
    if len(depots) == 1 and not unassigned and not _faulty_depots(day):
        return [day]
    parts = (
        _draft_for_depot(day, depot, assigned[depot.id], fleets[depot.id])
        for depot in depots
        if any(row.site is None or row.site.is_stop for row in assigned[depot.id])
    )
    return [
        *parts,
        *(_depotless_stops(day, named, rows, depots) for named, rows in unassigned.items()),
    ]


def _faulty_depots(day: Draft) -> dict[str, SiteRow]:
    """The depot rows that are set aside, under both their ids and their names."""
    rows = [row for row in day.rows_of_the_day if row.values["kind"] == "depot" and not row.site]
    return {row.values[key]: row for row in rows for key in ("name", "id") if key in row.values}


def _fleets(day: Draft, depots: Sequence[Site]) -> dict[str, Fleet]:
    fleet = [with_depot_ids(vehicle, depots) for vehicle in day.fleet_in_use]
    known = {*(depot.id for depot in depots), *_faulty_depots(day)}
    if vehicle := next((v for v in fleet if v.depot and v.depot not in known), None):
        cause = f"{quoted(vehicle.name)} uses the depot {quoted(vehicle.depot or '')}"
        raise InputError(f"In the fleet, {cause}, which is not one.", day.file.source.place)
    return {
        depot.id: tuple(replace(v, depot=depot.id) for v in fleet if v.depot in (None, depot.id))
        for depot in depots
    }


def _assign_to_depots(
    day: Draft, depots: Sequence[Site], fleets: dict[str, Fleet]
) -> tuple[_RowsByDepot, _RowsByDepot]:
    """The rows by their depot's id; and those that name no usable depot, by that name."""
    rows = [row for row in day.rows_of_the_day if row.values["kind"] != "depot"]
    ids = {depot.name: depot.id for depot in depots} | {depot.id: depot.id for depot in depots}
    staffed = [d for d in depots if any(vehicle.count != 0 for vehicle in fleets[d.id])] or depots
    sites = [*staffed, *(row.site or staffed[0] for row in rows)]
    travel, every = GreatCircle() if day.file.is_geographic else Planar(), np.arange(len(sites))
    km = travel.between(sites, every[: len(staffed), np.newaxis], every[len(staffed) :]).km
    assigned: _RowsByDepot = defaultdict(list)
    unassigned: _RowsByDepot = defaultdict(list)
    for row, nearest in zip(rows, km.argmin(axis=0), strict=True):
        named = plain_label(row.values.get("depot", ""))
        if named and named not in ids:
            unassigned[named].append(row)
        else:
            assigned[ids[named] if named else staffed[nearest].id].append(row)
    return assigned, unassigned


def _depotless_stops(
    day: Draft, named: str, rows: Sequence[SiteRow], depots: Sequence[Site]
) -> DepotlessStops:
    cause = f"{quoted(named)} is not among the depots: {listed(d.id for d in depots)}."
    notice = Notice(cause, day.file.table.place("depot"), tuple(row.row for row in rows))
    faults = faulty.distinct_faults if (faulty := _faulty_depots(day).get(named)) else []
    name = replace(day, title=f"{day.title}, {named}").name
    return DepotlessStops(name, " ".join(map(str, [notice, *faults])))


def _draft_for_depot(day: Draft, depot: Site, rows: Sequence[SiteRow], fleet: Fleet) -> Draft:
    """The draft with just these rows, this fleet and the depots that it uses."""
    ends = {depot.id, *(vehicle.end_depot for vehicle in fleet)}
    kept = [*rows, *(row for row in day.rows_of_the_day if row.site and row.site.id in ends)]
    edits: dict[int, Any] = dict.fromkeys(row.row for row in day.site_list.rows)
    for row in (*kept, *_faulty_depots(day).values()):  # each part reports the faulty depots
        edits.pop(row.row, None)
        if row.site:  # an id that was made unique in the whole file stays so
            edits[row.row] = {**(day.edits.get(row.row) or {}), "id": row.site.id}
    title = f"{day.title}, {depot.name or depot.id}"
    return replace(day, title=title, edits=edits, fleet=fleet)
