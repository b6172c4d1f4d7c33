"""Edits to the problem. Each changes the draft, as the Data page does, and repairs the plan."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from engine.base.errors import InputError
from engine.editing.moves import roster_of
from engine.editing.past import refuse_if_off_the_past
from engine.editing.repair import repaired, with_stops_inserted
from engine.editing.roster import Roster
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.order_drafts import with_new_vans_out
from engine.model.locks import departures, fixed_visits, with_routes_locked
from engine.model.plan import Route
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.travel import TravelMatrix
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
    """Moves a site to another position on the map."""
    site = state.problem.site(site_id)
    position = {**_position_cells(state, point), "node": None}  # it joins the nearest junction
    if site.kind == "depot" and isinstance(state.draft.depot, tuple):
        draft = replace(state.draft, depot=point)
    else:
        draft = _with_row(state.draft, _row_of(state, site_id), position)
    return Edit(
        f"Moved {site.label} on the map", repaired(state, _checked_reachable(draft, site_id))
    )


def remove_site(state: State, site_id: str) -> Edit:
    """Removes a site from the problem. The only depot cannot be removed."""
    site = state.problem.site(site_id)
    if state.problem.depots == (site,):
        raise InputError(f"{site.label} is the only depot. It can be moved, but not removed.")
    draft = _with_row(state.draft, _row_of(state, site_id), None)
    return Edit(f"Removed {site.label}", repaired(state, draft))


def add_van(state: State, vehicle_type: str) -> Edit:
    """Adds one vehicle of this type, and tries again to insert the unserved stops."""
    if (number := state.problem.vehicle_type(vehicle_type).count) is None:
        raise InputError(f'The fleet has as many of "{vehicle_type}" as it needs.')
    fleet = state.draft.fleet_in_use
    fleet = tuple(replace(v, count=number + 1) if v.name == vehicle_type else v for v in fleet)
    draft, before = (
        with_new_vans_out(state.draft, replace(state.draft, fleet=fleet)),
        state.evaluation,
    )
    short = {fault.id for fault in before.violations if fault.rule == "quantity" and fault.id}
    waiting = short | {stop.id for stop in before.unserved}
    plan = with_stops_inserted(draft.problem, before.plan, waiting)
    return Edit(f'Added a van of the type "{vehicle_type}"', State(draft, plan))


def take_out_of_service(state: State, vehicle: str) -> Edit:
    """Takes a vehicle out of service, and inserts its stops in the other routes.

    A vehicle that has set out keeps what it has loaded and driven, and brings the rest of its load
    back. Another vehicle takes a stop over only with goods that it has, or can fetch.
    """
    refuse_if_off_the_past(state.evaluation)
    problem, route = state.problem, roster_of(state)[vehicle]
    shortened = _going_home(problem, route)
    rest = route.visits[len(shortened.visits) - 1 :]
    stranded = {visit.id for visit in rest if is_delivery(problem, visit)}
    locks = replace(
        with_routes_locked(problem.locks, [shortened]),
        pins=tuple(pin for pin in problem.locks.pins if pin.vehicle != vehicle),
        # The last stop that it serves can no longer be followed by its partner.
        pairs=tuple(pair for pair in problem.locks.pairs if pair[0] != shortened.visits[-2].id),
    )
    draft = replace(state.draft, locks=locks)
    roster = Roster(draft.problem, state.evaluation.plan)
    roster[vehicle] = shortened
    plan = roster.plan_without(stranded, sparing=fixed_visits(locks))
    return Edit(
        f"Took {vehicle} out of service",
        State(draft, with_stops_inserted(draft.problem, plan, stranded)),
    )


def _going_home(problem: Problem, route: Route) -> Route:
    """What the vehicle has driven of its route, and then the way to its end depot."""
    start, *_, end = route.visits
    departure = departures(problem.locks).get(route.vehicle)
    if not departure:
        return replace(route, visits=(start, end))
    *earlier, last = driven = departure.driven.visits
    has_loaded = sum(not is_delivery(problem, visit) for visit in earlier) < len(departure.loadings)
    is_home = departure.is_finished or (earlier and last.id == end.id and not has_loaded)
    return replace(route, visits=(*(earlier if is_home else driven), end))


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


def _with_row(draft: Draft, number: int, cells: Cells | None) -> Draft:
    """The draft with these cells set in a row or, for None, with the row removed."""
    edits = {**draft.edits, number: cells and {**(draft.edits.get(number) or {}), **cells}}
    changed = replace(draft, edits=edits)
    ids = {row.row: row.values["id"] for row in draft.site_list.rows}
    for row in changed.site_list.rows:
        if row.row == number and row.faults:
            raise InputError(row.distinct_faults[0].cause)
        # An id that was made from a name or a duplicate must not shift under the plan.
        if ids.get(row.row, row.values["id"]) != row.values["id"]:
            edits = {**edits, row.row: {**(edits.get(row.row) or {}), "id": ids[row.row]}}
    return changed if edits is changed.edits else replace(draft, edits=edits)
