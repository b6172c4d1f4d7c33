"""Changes to the plan alone. A move that breaks a rule is made all the same."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.base.wording import counted
from engine.editing.insertions import best_insertions
from engine.editing.roster import InsertionPlace, Roster, VisitRef, relocated, with_allowed_depots
from engine.editing.state import Edit, State
from engine.model.locks import departures, out_of_service
from engine.model.plan import Plan, Visit
from engine.model.pruning import is_delivery


def roster_of(state: State) -> Roster:
    """The roster of the state's plan. Raises `InputError` if there is no plan."""
    return Roster(state.problem, state.evaluation.plan)


def move(state: State, origin: VisitRef, target: InsertionPlace) -> Edit:
    """Relocates a visit, or inserts an unserved stop, at this place."""
    roster = roster_of(state)
    plan = roster.plan_with(relocated(roster, origin, target))
    where = "within" if origin.vehicle == target.vehicle else "to"
    how = f", loading at {state.problem.site(target.load_at).label}" if target.load_at else ""
    return _edit(f"Moved {_name(roster, origin)} {where} {target.vehicle}{how}", state, plan)


def move_to_best(state: State, origin: VisitRef, vehicle: str) -> Edit:
    """Relocates a visit to its best insertion in this vehicle's route."""
    insertions = best_insertions(roster_of(state), origin, most=1, only=vehicle)
    if not insertions:
        raise InputError(f"The route of {vehicle} has no other place for it.")
    return move(state, origin, insertions[0].place)


def unserve(state: State, origin: VisitRef) -> Edit:
    """Removes a visit from the plan.

    A stop gets its whole demand or nothing, so its other visits go too, unless they have been
    driven. A reload goes alone.
    """
    roster = roster_of(state)
    if is_delivery(state.problem, roster.visit_at(origin)):
        driven = {name: each.driven for name, each in departures(state.problem.locks).items()}
        own = driven.get(origin.vehicle or "")
        is_past = own and origin.index < len(own.visits)
        plan = roster.plan_without({origin.id}, sparing=None if is_past else driven)
        return _edit(f"Left {_name(roster, origin)} unserved", state, plan)
    route = roster[origin.vehicle or ""]
    visits = route.visits[: origin.index] + route.visits[origin.index + 1 :]
    plan = roster.plan_with([replace(route, visits=visits)])
    return _edit(f"Dropped {_name(roster, origin)}", state, plan)


def unserve_all(state: State, stop_ids: Sequence[str]) -> Edit:
    """Removes every visit to these stops."""
    plan = roster_of(state).plan_without(set(stop_ids))
    return _edit(f"Left {counted(len(stop_ids), 'stop')} unserved", state, plan)


def give(state: State, stop_ids: Sequence[str], vehicle: str) -> Edit:
    """Moves each stop to its best insertion in this vehicle's route. Those already there stay."""
    problem, before = state.problem, roster_of(state)
    refs = {stop: before.visits_to(stop) for stop in stop_ids if problem.site(stop).is_stop}
    moving = [stop for stop, at in refs.items() if {ref.vehicle for ref in at} != {vehicle}]
    roster = Roster(problem, before.plan_without(set(moving)))
    roster.setdefault(vehicle, replace(before[vehicle], visits=_ends(before[vehicle].visits)))
    for stop in moving:
        (insertion,) = best_insertions(roster, Visit(stop), most=1, only=vehicle)
        (roster[vehicle],) = insertion.routes
    return _edit(f"Gave {counted(len(refs), 'stop')} to {vehicle}", state, roster.plan_with([]))


def swap(state: State, one: VisitRef, other: VisitRef) -> Edit:
    """Exchanges two visits. Either may be an unserved stop, which then takes the other's place."""
    roster = roster_of(state)
    label = f"Swapped {_name(roster, one)} and {_name(roster, other)}"
    incoming = {one: roster.visit_at(other), other: roster.visit_at(one)}
    for ref, visit in incoming.items():
        if ref.vehicle:
            visits = list(roster[ref.vehicle].visits)
            visits[ref.index] = visit
            roster[ref.vehicle] = replace(roster[ref.vehicle], visits=tuple(visits))
    dropped = {
        visit.id
        for ref, visit in incoming.items()
        if ref.vehicle is None and one.vehicle != other.vehicle and not visit.reload
    }
    plan = roster.plan_with(roster[ref.vehicle] for ref in incoming if ref.vehicle)
    return _edit(label, state, Roster(state.problem, plan).plan_without(dropped))


def reverse(state: State, vehicle: str) -> Edit:
    """Reverses the order of a route's visits between its depots."""
    roster = roster_of(state)
    start, *between, end = roster[vehicle].visits
    route = replace(roster[vehicle], visits=(start, *reversed(between), end))
    return _edit(f"Reversed the route of {vehicle}", state, roster.plan_with([route]))


def change_van(state: State, vehicle: str, other: str) -> Edit:
    """Gives a route to the `other` vehicle. If that has a route too, the two are exchanged."""
    roster, traded = roster_of(state), {vehicle: other, other: vehicle}
    routes = [
        with_allowed_depots(state.problem, replace(roster[taker], visits=roster[giver].visits))
        for giver, taker in traded.items()
    ]
    label = f"Gave the route of {vehicle} to {other}"
    if len(roster[other].visits) > 2:
        label = f"Traded the routes of {vehicle} and {other}"
    return _edit(label, state, roster.plan_with(routes), traded)


def _ends(visits: tuple[Visit, ...]) -> tuple[Visit, Visit]:
    return visits[0], visits[-1]


def _name(roster: Roster, ref: VisitRef) -> str:
    label = roster.problem.site(ref.id).label
    return label if is_delivery(roster.problem, roster.visit_at(ref)) else f"the reload at {label}"


def _edit(label: str, state: State, plan: Plan, traded: Mapping[str, str] | None = None) -> Edit:
    """The edit that sets this plan. `traded` maps vehicles that have exchanged routes.

    A route is locked against the solver, not the planner, so its lock follows the edit.
    """
    locks, routes = state.problem.locks, {route.vehicle: route for route in plan.routes}
    idle = out_of_service(locks)
    vehicles = (
        (traded or {}).get(r.vehicle, r.vehicle) for r in locks.routes if r.vehicle not in idle
    )
    locked = (*idle.values(), *(routes[vehicle] for vehicle in vehicles if vehicle in routes))
    if set(locked) != set(locks.routes):
        draft = replace(state.draft, locks=replace(locks, routes=locked))
        with suppress(InputError):  # against another lock: it stays as it was, and shows as broken
            _ = draft.problem
            return Edit(label, State(draft, plan))
    return Edit(label, State(state.draft, plan))
