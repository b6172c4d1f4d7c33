"""Edits to the problem. Each changes the draft, as the Data page does, and repairs the plan."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import km, number
from engine.editing.moves import roster_of
from engine.editing.repair import repaired, with_stops_inserted
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.order_drafts import with_new_vans_out
from engine.model.travel import GreatCircle, Planar, TravelMatrix
from engine.model.travel.source import Point

Cells = Mapping[str, Any]  # by canonical column; None empties a cell


def add_stop(state: State, point: Point, cells: Cells) -> Edit:
    """Adds a stop, at its cheapest feasible insertion if it has one."""
    draft = state.draft
    taken = {row.values["id"] for row in draft.site_list.rows}
    site_id = cells.get("id") or next(it for n in count(1) if (it := f"new-{n}") not in taken)
    if site_id in taken:
        raise InputError(f'There is already a site with the id "{site_id}".')
    row = max([*draft.file.table.numbers, *draft.edits]) + 1
    day = draft.day or next(iter(draft.site_list.dates), None)
    new = {"date": day, **cells, "id": site_id, **_position_cells(state, point)}
    after = repaired(state, _checked_reachable(_with_row(draft, row, new), site_id))
    vehicles = [ref.vehicle for ref in roster_of(after).visits_to(site_id)]
    outcome = f" to {vehicles[0]}" if vehicles else ", for which no van has room"
    return Edit(f"Added {after.problem.site(site_id).label}{outcome}", after)


def change_site(state: State, site_id: str, cells: Cells) -> Edit:
    """Changes some cells of a site's row."""
    draft = _checked_reachable(_with_row(state.draft, _row_of(state, site_id), cells), site_id)
    return Edit(f"Changed {state.problem.site(site_id).label}", repaired(state, draft))


def move_site(state: State, site_id: str, point: Point) -> Edit:
    """Corrects a site's position."""
    site = state.problem.site(site_id)
    position = {**_position_cells(state, point), "node": None}  # it joins the nearest junction
    if site.kind == "depot" and isinstance(state.draft.depot, tuple):
        draft = replace(state.draft, depot=point)
    else:
        draft = _with_row(state.draft, _row_of(state, site_id), position)
    after = repaired(state, _checked_reachable(draft, site_id))
    shift = distance_to(state, site_id, point)
    return Edit(f"Corrected the position of {site.label} by {shift}", after)


def distance_to(state: State, site_id: str, point: Point) -> str:
    """In words, the straight distance from a site to a point."""
    site = state.problem.site(site_id)
    straight = GreatCircle(detour_factor=1) if state.problem.travel.is_geographic else Planar()
    shift_km = float(straight.along([site, replace(site, x=point[0], y=point[1])]).km[0])
    return km(shift_km) if shift_km >= 1 else f"{number(1000 * shift_km)} m"


def remove_site(state: State, site_id: str) -> Edit:
    """Removes a site from the problem. The only depot cannot be removed."""
    site = state.problem.site(site_id)
    if state.problem.depots == (site,):
        raise InputError(f"{site.label} is the only depot. It can be moved, but not removed.")
    draft = _with_row(state.draft, _row_of(state, site_id), None)
    return Edit(f"Removed {site.label}", repaired(state, draft))


def add_van(state: State, vehicle_type: str) -> Edit:
    """Adds one vehicle of this type, and tries again to insert the unserved stops."""
    if (vans := state.problem.vehicle_type(vehicle_type).count) is None:
        raise InputError(f'The fleet has as many of "{vehicle_type}" as it needs.')
    fleet = state.draft.fleet_in_use
    fleet = tuple(replace(v, count=vans + 1) if v.name == vehicle_type else v for v in fleet)
    draft, before = (
        with_new_vans_out(state.draft, replace(state.draft, fleet=fleet)),
        state.evaluation,
    )
    short = {fault.id for fault in before.violations if fault.rule == "quantity" and fault.id}
    left = {move.stop for move in state.hand_moves if move.vehicle is None}
    waiting = short | {stop.id for stop in before.unserved} - left
    plan = with_stops_inserted(draft.problem, before.plan, waiting)
    return Edit(f'Added a van of the type "{vehicle_type}"', State(draft, plan))


def _position_cells(state: State, point: Point) -> Cells:
    """The point as cells of a row. Refused if the distances come from a table."""
    roads = state.draft.roads_in_use
    if isinstance(state.problem.travel, TravelMatrix) or (roads and roads.kind == "matrix"):
        raise InputError("The distances come from a table, which has none for a new position.")
    return dict(zip(("lon", "lat") if state.draft.file.is_geographic else "xy", point, strict=True))


def _checked_reachable(draft: Draft, site_id: str) -> Draft:
    """The same draft. Raises `InputError` if the roads do not reach the site."""
    if reason := draft.cut_off.get(site_id):
        raise InputError(f"The site cannot go there. {reason}")
    return draft


def _row_of(state: State, site_id: str) -> int:
    draft = state.draft
    for row in (*draft.rows_of_the_day, *draft.site_list.rows):
        if row.values["id"] == site_id:
            return row.row
    raise InputError(f"{state.problem.site(site_id).label} was set on the map, and can only move.")


def _with_row(draft: Draft, row_number: int, cells: Cells | None) -> Draft:
    """The draft with these cells set in a row or, for None, with the row removed."""
    edits = {**draft.edits, row_number: cells and {**(draft.edits.get(row_number) or {}), **cells}}
    changed = replace(draft, edits=edits)
    ids = {row.row: row.values["id"] for row in draft.site_list.rows}
    for row in changed.site_list.rows:
        if row.row == row_number and row.faults:
            raise InputError(row.distinct_faults[0].cause)
        # An id that was made from a name or a duplicate must not shift under the plan.
        if ids.get(row.row, row.values["id"]) != row.values["id"]:
            edits = {**edits, row.row: {**(edits.get(row.row) or {}), "id": ids[row.row]}}
    return changed if edits is changed.edits else replace(draft, edits=edits)
