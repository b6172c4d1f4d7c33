"""Changes to the plan alone. A move that breaks a rule is made all the same."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.base.wording import counted
from engine.editing.insertions import best_insertions
from engine.editing.roster import InsertionPlace, Roster, VisitRef, homed, relocated
from engine.editing.state import Edit, State
from engine.model.locks import out_of_service
from engine.model.plan import Plan, Visit
from engine.model.pruning import is_delivery


def roster_of(state: State) -> Roster:
    return Roster(state.problem, state.evaluation.plan)


def move(state: State, origin: VisitRef, target: InsertionPlace) -> Edit:
    roster = roster_of(state)
    plan = roster.plan_with(relocated(roster, origin, target))
    where = "within" if origin.vehicle == target.vehicle else "to"
    return _edit(f"Moved {_name(roster, origin)} {where} {target.vehicle}", state, plan)


def move_to_best(state: State, origin: VisitRef, vehicle: str) -> Edit:
    offers = best_insertions(roster_of(state), origin, most=1, only=vehicle)
    if not offers:
        raise InputError(f"The route of {vehicle} has no other place for it.")
    return move(state, origin, offers[0].gap)


def unserve(state: State, origin: VisitRef) -> Edit:
    """A stop gets its whole demand or nothing, so all its visits go. A reload goes alone."""
    roster = roster_of(state)
    if is_delivery(state.problem, roster.visit_at(origin)):
        plan = roster.plan_without({origin.id})
        return _edit(f"Left {_name(roster, origin)} unserved", state, plan)
    route = roster[origin.vehicle or ""]
    visits = route.visits[: origin.index] + route.visits[origin.index + 1 :]
    plan = roster.plan_with([replace(route, visits=visits)])
    return _edit(f"Dropped {_name(roster, origin)}", state, plan)


def unserve_all(state: State, stop_ids: Sequence[str]) -> Edit:
    plan = roster_of(state).plan_without(set(stop_ids))
    return _edit(f"Left {counted(len(stop_ids), 'stop')} unserved", state, plan)


def give(state: State, stop_ids: Sequence[str], vehicle: str) -> Edit:
    """Each stop goes to its best place in the van's route. Those already there stay."""
    problem, before = state.problem, roster_of(state)
    spots = {stop: before.spots_of(stop) for stop in stop_ids if problem.site(stop).is_stop}
    moving = [stop for stop, at in spots.items() if {spot.vehicle for spot in at} != {vehicle}]
    roster = Roster(problem, before.plan_without(set(moving)))
    roster.setdefault(vehicle, replace(before[vehicle], visits=_ends(before[vehicle].visits)))
    for stop in moving:
        (offer,) = best_insertions(roster, Visit(stop), most=1, only=vehicle)
        (roster[vehicle],) = offer.routes
    return _edit(f"Gave {counted(len(spots), 'stop')} to {vehicle}", state, roster.plan_with([]))


def swap(state: State, one: VisitRef, other: VisitRef) -> Edit:
    """Either may be unserved, and then takes the other's place."""
    roster = roster_of(state)
    label = f"Swapped {_name(roster, one)} and {_name(roster, other)}"
    incoming = {one: roster.visit_at(other), other: roster.visit_at(one)}
    for spot, visit in incoming.items():
        if spot.vehicle:
            visits = list(roster[spot.vehicle].visits)
            visits[spot.index] = visit
            roster[spot.vehicle] = replace(roster[spot.vehicle], visits=tuple(visits))
    dropped = {
        visit.id
        for spot, visit in incoming.items()
        if spot.vehicle is None and one.vehicle != other.vehicle and not visit.reload
    }
    plan = roster.plan_with(roster[spot.vehicle] for spot in incoming if spot.vehicle)
    return _edit(label, state, Roster(state.problem, plan).plan_without(dropped))


def reverse(state: State, vehicle: str) -> Edit:
    roster = roster_of(state)
    start, *calls, end = roster[vehicle].visits
    route = replace(roster[vehicle], visits=(start, *reversed(calls), end))
    return _edit(f"Reversed the route of {vehicle}", state, roster.plan_with([route]))


def change_van(state: State, vehicle: str, other: str) -> Edit:
    """If the other van has a route too, the two trade."""
    roster, traded = roster_of(state), {vehicle: other, other: vehicle}
    routes = [
        homed(state.problem, replace(roster[taker], visits=roster[giver].visits))
        for giver, taker in traded.items()
    ]
    label = f"Gave the route of {vehicle} to {other}"
    if len(roster[other].visits) > 2:
        label = f"Traded the routes of {vehicle} and {other}"
    return _edit(label, state, roster.plan_with(routes), traded)


def _ends(visits: tuple[Visit, ...]) -> tuple[Visit, Visit]:
    return visits[0], visits[-1]


def _name(roster: Roster, spot: VisitRef) -> str:
    label = roster.problem.site(spot.id).label
    return label if is_delivery(roster.problem, roster.visit_at(spot)) else f"the reload at {label}"


def _edit(label: str, state: State, plan: Plan, traded: Mapping[str, str] | None = None) -> Edit:
    """A locked route is locked against the solver, so its lock follows the planner's own hand."""
    locks, routes = state.problem.locks, {route.vehicle: route for route in plan.routes}
    idle = out_of_service(locks)
    vans = ((traded or {}).get(r.vehicle, r.vehicle) for r in locks.routes if r.vehicle not in idle)
    locked = (*idle.values(), *(routes[van] for van in vans if van in routes))
    if set(locked) != set(locks.routes):
        draft = replace(state.draft, locks=replace(locks, routes=locked))
        with suppress(InputError):  # against another lock: it stays as it was, and shows as broken
            _ = draft.problem
            return Edit(label, State(draft, plan))
    return Edit(label, State(state.draft, plan))
