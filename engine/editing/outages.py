"""Taking a vehicle out of service, with or without a spare in its place."""

from contextlib import suppress
from dataclasses import replace
from itertools import dropwhile

from engine.base.errors import InputError
from engine.editing.hand_moves import HandMoves
from engine.editing.insertions import best_insertions
from engine.editing.moves import roster_of
from engine.editing.past import refuse_if_off_the_past
from engine.editing.repair import with_stops_inserted
from engine.editing.roster import Roster, with_allowed_depots
from engine.editing.state import Edit, State
from engine.model.locks import Locks, departures, fixed_visits, with_routes_locked
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery


def spares_for(roster: Roster, vehicle: str) -> list[str]:
    """The idle vehicles that could take over this one's stops, one of each type, its own first."""
    fixed, own_type = fixed_visits(roster.problem.locks), roster[vehicle].vehicle_type
    if not _left_to_drive(roster.problem, roster[vehicle]):
        return []
    idle = [van for van in roster if not roster.has_route(van) and van not in fixed]
    return sorted(idle, key=lambda van: roster[van].vehicle_type != own_type)


def take_out_of_service(state: State, vehicle: str, spare: str | None = None) -> Edit:
    """Takes a vehicle out of service. The `spare` gets its stops, or else the other routes do.

    A vehicle that has set out keeps what it has loaded and driven, and brings the rest of its load
    back. Another vehicle takes a stop over only with goods that it has, or can fetch. A spare that
    cannot drive the route as it is takes the stops that it can.
    """
    refuse_if_off_the_past(state.evaluation)
    problem, before = state.problem, roster_of(state)
    if spare is not None and spare not in spares_for(before, vehicle):
        raise InputError(f"{spare} is not free to take over from {vehicle}.")
    shortened, rest = (
        _going_home(problem, before[vehicle]),
        _left_to_drive(problem, before[vehicle]),
    )
    locks = replace(
        with_routes_locked(problem.locks, [shortened]),
        pins=tuple(pin for pin in problem.locks.pins if pin.vehicle != vehicle),
        # The last stop that it serves can no longer be followed by its partner.
        pairs=tuple(pair for pair in problem.locks.pairs if pair[0] != shortened.visits[-2].id),
    )
    label, hand_moves = f"Took {vehicle} out of service", None
    sending = f"{label}, and sent {spare}"
    if spare:
        hand_moves = _handed_over(state.hand_moves, rest, vehicle, spare)
        start, *_, end = before[vehicle].visits
        route = with_allowed_depots(problem, replace(before[spare], visits=(start, *rest, end)))
        with suppress(InputError):  # another lock ties one of the stops
            draft = replace(state.draft, locks=_with_locks_of(problem, vehicle, route, locks))
            whole = State(draft, before.plan_with([shortened, route]))
            if len(whole.evaluation.violations) <= len(state.evaluation.violations):
                return Edit(sending, whole, hand_moves)

    draft = replace(state.draft, locks=locks)
    roster = Roster(draft.problem, state.evaluation.plan)
    roster[vehicle] = shortened
    stranded = [visit.id for visit in rest if is_delivery(problem, visit)]
    plan = roster.plan_without(stranded, sparing=fixed_visits(locks))
    if spare:
        plan, stranded = _filled(Roster(draft.problem, plan), before[spare], stranded)
        label = sending if any(route.vehicle == spare for route in plan.routes) else label
    return Edit(label, State(draft, with_stops_inserted(draft.problem, plan, stranded)), hand_moves)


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


def _left_to_drive(problem: Problem, route: Route) -> list[Visit]:
    """The route's visits from the first stop that is still to come, without its end."""
    rest = route.visits[len(_going_home(problem, route).visits) - 1 : -1]
    if route.vehicle not in departures(problem.locks):
        return list(rest)
    return list(dropwhile(lambda visit: not is_delivery(problem, visit), rest))


def _handed_over(moves: HandMoves, rest: list[Visit], vehicle: str, spare: str) -> HandMoves:
    """The hand moves, with those of the stops that are still to come on the spare."""
    to_come = {visit.id for visit in rest}
    return tuple(
        replace(move, vehicle=spare) if move.vehicle == vehicle and move.stop in to_come else move
        for move in moves
    )


def _with_locks_of(problem: Problem, vehicle: str, route: Route, locks: Locks) -> Locks:
    """The locks, with those that the vehicle had in the problem on the spare's `route`."""
    old, stops = problem.locks, [visit.id for visit in route.visits]
    pins = tuple(
        replace(pin, vehicle=route.vehicle, vehicle_type=route.vehicle_type)
        for pin in old.pins
        if pin.vehicle == vehicle and pin.stop in stops
    )
    beginnings = tuple(
        replace(route, visits=route.visits[: stops.index(last.id) + 1])
        for last in (each.visits[-1] for each in old.beginnings if each.vehicle == vehicle)
        if is_delivery(problem, last) and last.id in stops
    )
    locks = replace(locks, pins=(*locks.pins, *pins), beginnings=(*locks.beginnings, *beginnings))
    is_locked = any(each.vehicle == vehicle for each in old.routes)
    return with_routes_locked(locks, [route]) if is_locked else locks


def _filled(roster: Roster, idle: Route, stop_ids: list[str]) -> tuple[Plan, list[str]]:
    """The plan in which the idle vehicle serves those of the stops that it can, and the others."""
    roster[idle.vehicle], others = idle, []
    for stop in dict.fromkeys(stop_ids):
        (insertion,) = best_insertions(roster, Visit(stop), most=1, only=idle.vehicle)
        if insertion.faults or roster.visits_to(stop):
            others.append(stop)
        else:
            (roster[idle.vehicle],) = insertion.routes
    return roster.plan_with([]), others
