"""Edits to a day's orders. Each carries the plan and the planner's changes over."""

from dataclasses import replace

from engine.base.errors import InputError
from engine.base.wording import clock
from engine.editing import amendments, locking, outages
from engine.editing.insertions import earliest_insertion
from engine.editing.moves import roster_of
from engine.editing.repair import repaired
from engine.editing.roster import Roster, VisitRef
from engine.editing.state import Edit, State
from engine.intake.columns import IS_URGENT
from engine.intake.draft import Draft
from engine.intake.site_cells import SiteCells
from engine.model.locks import fixed_visits, locked_visit_count, out_of_service
from engine.model.plan import Visit


def with_amended_orders(state: State, draft: Draft) -> State:
    """The state of a draft with other orders, and with its register's vans out of service."""
    if state.plan is None:
        return State(draft)
    was, now = ({route.vehicle: route for route in side.vans_out} for side in (state.draft, draft))
    after = repaired(state, replace(draft, locks=state.problem.locks))
    for van in (was.keys() - now.keys()) & out_of_service(after.problem.locks).keys():
        after = locking.unlock_route(after, van).state
    for van in sorted(now.keys() - was.keys()):
        if van in (roster := roster_of(after)):
            alike = (s for s in outages.spares_for(roster, van) if _is_alike(roster, s, van))
            after = outages.take_out_of_service(after, van, next(alike, None)).state
        else:
            locks = replace(after.problem.locks, routes=(*after.problem.locks.routes, now[van]))
            after = State(replace(after.draft, locks=locks), after.plan)
    return after


def make_urgent(state: State, site_id: str, loads: SiteCells) -> Edit:
    """Marks a stop as urgent, puts it above all others, and serves it as early as the rules allow.

    Its route is locked up to it, so that a solve does not put it off again. Any `loads` replace
    those of its order.
    """
    _ = state.evaluation  # refuses a day with no plan
    hand_moves = tuple(move for move in state.hand_moves if move.stop != site_id)
    highest = max((stop.priority for stop in state.problem.stops if not stop.is_urgent), default=0)
    state = amendments.change_site(
        state, site_id, {**loads, IS_URGENT: 1, "priority": highest + 1}
    ).state
    problem, name = state.problem, replace(state.problem.site(site_id), is_urgent=False).label
    rest = Roster(problem, roster_of(state).plan_without({site_id}, fixed_visits(problem.locks)))
    if not rest.visits_to(site_id) and (insertion := earliest_insertion(rest, Visit(site_id))):
        state = State(state.draft, rest.plan_with(insertion.routes))
    if not (visits := roster_of(state).visits_to(site_id)):
        return Edit(
            f"No van has room for the urgent order of {name}. Solve makes room", state, hand_moves
        )
    first = min(visits, key=lambda ref: _start_min(state, ref))
    if first.index >= locked_visit_count(problem.locks, first.vehicle or ""):
        state = locking.lock_up_to(state, first).state
    time = clock(_start_min(state, first))
    return Edit(f"Gave the urgent order of {name} to {first.vehicle}, at {time}", state, hand_moves)


def refuse_if_served(state: State, site_id: str) -> None:
    """Raises `InputError` if a van has already been to the stop, or is on its way there."""
    freeze = state.problem.locks.freeze
    for departure in freeze.departures if freeze else ():
        if any(visit.id == site_id and not visit.reload for visit in departure.driven.visits[1:]):
            label = state.problem.site(site_id).label
            raise InputError(f"{departure.driven.vehicle} has already set out for {label}.")


def _is_alike(roster: Roster, one: str, other: str) -> bool:
    return roster[one].vehicle_type == roster[other].vehicle_type


def _start_min(state: State, ref: VisitRef) -> float:
    journey = next(each for each in state.evaluation.journeys if each.vehicle == ref.vehicle)
    return journey.halts[ref.index].start_min
