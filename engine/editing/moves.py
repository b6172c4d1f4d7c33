"""Changes to the plan alone. A move that breaks a rule is made all the same."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.base.wording import counted
from engine.editing import offers
from engine.editing.hand_moves import HandMove, merged
from engine.editing.roster import InsertionPlace, Roster, VisitRef, relocated, with_allowed_depots
from engine.editing.state import Edit, State
from engine.model.locks import departures, withdrawn
from engine.model.plan import Plan
from engine.model.problem import Problem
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
    label = f"Moved {_name(roster, origin)} {where} {target.vehicle}{how}"
    return _edit(label, state, plan, _placed(roster, origin, target.vehicle))


def move_to_best(state: State, origin: VisitRef, vehicle: str) -> Edit:
    """Relocates a visit to its best insertion in this vehicle's route."""
    offer = offers.for_visit(roster_of(state), origin, vehicle)
    if not (offer and offer.place):
        raise InputError(f"The route of {vehicle} has no other place for it.")
    return move(state, origin, offer.place)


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
        return _edit(
            f"Left {_name(roster, origin)} unserved", state, plan, [HandMove(origin.id, None)]
        )
    route = roster[origin.vehicle or ""]
    visits = route.visits[: origin.index] + route.visits[origin.index + 1 :]
    plan = roster.plan_with([replace(route, visits=visits)])
    return _edit(f"Dropped {_name(roster, origin)}", state, plan)


def unserve_all(state: State, stop_ids: Sequence[str]) -> Edit:
    """Removes every visit to these stops."""
    plan = roster_of(state).plan_without(set(stop_ids))
    by_hand = [HandMove(stop, None) for stop in stop_ids]
    return _edit(f"Left {_stops_in_words(state.problem, stop_ids)} unserved", state, plan, by_hand)


def give(state: State, stop_ids: Sequence[str], vehicle: str | None) -> Edit:
    """Moves each stop to its best insertion in this vehicle's route. Those already there stay.

    With no vehicle, they are left unserved.
    """
    roster = roster_of(state)
    stops = [stop for stop in dict.fromkeys(stop_ids) if state.problem.site(stop).is_stop]
    if vehicle is None:
        return unserve_all(state, stops)
    plan = roster.plan_with(offers.for_stops(roster, stops, vehicle).routes)
    placed = {m.stop for m in state.hand_moves if m.vehicle == vehicle}
    origins = {stop: van for van in roster for stop in roster.stops_of(van)}
    by_hand = [HandMove(s, vehicle, origin=origins.get(s)) for s in stops if s not in placed]
    return _edit(
        f"Moved {_stops_in_words(state.problem, stops)} to {vehicle}", state, plan, by_hand
    )


def swap(state: State, one: VisitRef, other: VisitRef) -> Edit:
    """Exchanges two visits. Either may be an unserved stop, which then takes the other's place."""
    roster = roster_of(state)
    label = f"Swapped {_name(roster, one)} and {_name(roster, other)}"
    by_hand = [*_placed(roster, one, other.vehicle), *_placed(roster, other, one.vehicle)]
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
    return _edit(label, state, Roster(state.problem, plan).plan_without(dropped), by_hand)


def reverse(state: State, vehicle: str) -> Edit:
    """Reverses the order of a route's visits between its depots."""
    roster = roster_of(state)
    start, *between, end = roster[vehicle].visits
    route = replace(roster[vehicle], visits=(start, *reversed(between), end))
    by_hand = [HandMove(stop, vehicle, keeps_place=True) for stop in roster.stops_of(vehicle)]
    return _edit(f"Reversed the route of {vehicle}", state, roster.plan_with([route]), by_hand)


def change_van(state: State, vehicle: str, other: str) -> Edit:
    """Gives a route to the `other` vehicle. If that has a route too, the two are exchanged."""
    roster, traded = roster_of(state), {vehicle: other, other: vehicle}
    routes = [
        with_allowed_depots(state.problem, replace(roster[taker], visits=roster[giver].visits))
        for giver, taker in traded.items()
    ]
    label = f"Gave the route of {vehicle} to {other}"
    if roster.has_route(other):
        label = f"Traded the routes of {vehicle} and {other}"
    # A solve takes vehicles of one type as alike, and gives each its old stops' route by itself.
    is_alike = roster[vehicle].vehicle_type == roster[other].vehicle_type
    by_hand = [HandMove(s, traded[v]) for v in traded if not is_alike for s in roster.stops_of(v)]
    by_hand += [
        replace(m, vehicle=traded[m.vehicle]) for m in state.hand_moves if m.vehicle in traded
    ]
    return _edit(label, state, roster.plan_with(routes), by_hand, traded)


def release(state: State, stop_ids: Collection[str]) -> Edit:
    """Lets a solve move these stops again. The plan stays as it is."""
    kept = tuple(move for move in state.hand_moves if move.stop not in stop_ids)
    return Edit(f"Released {counted(len(state.hand_moves) - len(kept), 'hand move')}", state, kept)


def _stops_in_words(problem: Problem, stop_ids: Sequence[str]) -> str:
    """One stop's name, or the count of several."""
    return problem.site(stop_ids[0]).label if len(stop_ids) == 1 else counted(len(stop_ids), "stop")


def _placed(roster: Roster, origin: VisitRef, vehicle: str | None) -> list[HandMove]:
    """The hand move of a visit that goes to this vehicle. A reload has none."""
    keeps_place = vehicle is not None and vehicle == origin.vehicle
    is_stop = is_delivery(roster.problem, roster.visit_at(origin))
    return [HandMove(origin.id, vehicle, keeps_place, origin.vehicle)] if is_stop else []


def _name(roster: Roster, ref: VisitRef) -> str:
    label = roster.problem.site(ref.id).label
    return label if is_delivery(roster.problem, roster.visit_at(ref)) else f"the reload at {label}"


def _edit(
    label: str,
    state: State,
    plan: Plan,
    by_hand: Sequence[HandMove] = (),
    traded: Mapping[str, str] | None = None,
) -> Edit:
    """The edit that sets this plan. `traded` maps vehicles that have exchanged routes.

    A route is locked against the solver, not the planner, so its lock follows the edit.
    """
    locks, routes = state.problem.locks, {route.vehicle: route for route in plan.routes}
    idle = withdrawn(locks)
    vehicles = (
        (traded or {}).get(r.vehicle, r.vehicle) for r in locks.routes if r.vehicle not in idle
    )
    locked = (*idle.values(), *(routes[vehicle] for vehicle in vehicles if vehicle in routes))
    hand_moves = merged(state.hand_moves, by_hand)
    if set(locked) != set(locks.routes):
        draft = replace(state.draft, locks=replace(locks, routes=locked))
        with suppress(InputError):  # against another lock: it stays as it was, and shows as broken
            _ = draft.problem
            return Edit(label, State(draft, plan), hand_moves)
    return Edit(label, State(state.draft, plan), hand_moves)
