"""Keeps the planner's hand moves through a solve, by turning them into locks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

import numpy as np

from engine.base.errors import InputError
from engine.base.wording import counted, listed
from engine.editing.hand_moves import HandMoves, in_force
from engine.editing.insertions import best_insertions
from engine.editing.moves import roster_of
from engine.editing.repair import with_stops_inserted
from engine.editing.roster import Roster
from engine.editing.state import State
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import hard_violations
from engine.model.locks import Pin, fixed_visits, whole_routes, with_routes_locked
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery, pruned
from engine.model.site import MAIN, Site


def with_hand_moves_locked(state: State) -> Problem:
    """The problem that a solve gets, so that it keeps the state's hand moves.

    A stop that was left unserved is taken out. One that was given its place locks its route up to
    there, and one that was given to a vehicle is pinned. A move that would break a rule, or that
    contradicts a lock or what has been driven, is left free.
    """
    problem = _without(state.problem, {m.stop for m in state.hand_moves if m.vehicle is None})
    disputed, donors = _moved_against_a_lock(state), _donors_to_new_routes(state)
    for route in state.evaluation.plan.routes:
        moves = tuple(move for move in state.hand_moves if move.vehicle == route.vehicle)
        if (moves or route.vehicle in donors) and route.vehicle not in whole_routes(problem.locks):
            problem = _with_places_locked(problem, route, moves, disputed)
            problem = _with_stops_pinned(problem, route, moves, route.vehicle in donors)
    return problem


def with_later_hand_moves(solved: State, started: State, present: State) -> State:
    """A solve's result, with the hand moves that were made while it ran.

    A vehicle that got one keeps its present route. The stops that this displaces are inserted.
    """
    later = tuple(move for move in present.hand_moves if move not in started.hand_moves)
    held = in_force(later, solved.problem, solved.evaluation.plan)
    if not (missing := [move for move in later if move.keeps_place or move not in held]):
        return solved
    problem, vehicles = solved.problem, {move.vehicle for move in missing if move.vehicle}
    now = roster_of(present)
    taken = {move.stop for move in missing}.union(*map(now.stops_of, vehicles))
    rest = Roster(problem, roster_of(solved).plan_without(taken))
    displaced = {stop for van in vehicles if van in rest for stop in rest.stops_of(van)}
    plan = rest.plan_with(now[van] for van in vehicles)
    return State(solved.draft, with_stops_inserted(problem, plan, displaced))


def hand_move_caveats(started: State, locked: Problem, plan: Plan) -> Iterator[str]:
    """In words, the hand moves that a solve of the `locked` problem did not keep in its plan."""
    held, fixed = in_force(started.hand_moves, started.problem, plan), fixed_visits(locked.locks)
    in_place = {visit.id for route in fixed.values() for visit in route.visits}
    lost = [
        started.problem.site(move.stop).label
        for move in started.hand_moves
        if move not in held or (move.keeps_place and move.stop not in in_place)
    ]
    if lost:
        yield f"A rule or a lock kept the solve from leaving {listed(lost, 4)} as you had it."
    if left := sum(move.vehicle is None for move in held):
        yield f"{counted(left, 'stop')} that you left unserved stayed so."


def _moved_against_a_lock(state: State) -> set[str]:
    """The stops of the fixed visits that the plan no longer has as they were fixed."""
    routes = {route.vehicle: route.visits for route in state.evaluation.plan.routes}
    return {
        visit.id
        for van, fixed in fixed_visits(state.problem.locks).items()
        if routes.get(van, ())[: len(fixed.visits)] != fixed.visits
        for visit in fixed.visits
        if is_delivery(state.problem, visit)
    }


def _donors_to_new_routes(state: State) -> set[str | None]:
    """The vehicles that gave stops to a route of hand moves alone, which could take all theirs."""
    roster, moved = roster_of(state), {move.stop for move in state.hand_moves}
    new = {van for van in roster if moved.issuperset(roster.stops_of(van))}
    return {move.origin for move in state.hand_moves if move.vehicle in new}


def _without(problem: Problem, stop_ids: set[str]) -> Problem:
    """The problem in which these stops ask for nothing. Those that a lock names stay."""
    locks = problem.locks
    stop_ids = stop_ids.difference(
        (visit.id for route in fixed_visits(locks).values() for visit in route.visits),
        (pin.stop for pin in locks.pins),
        *locks.pairs,
    )
    sites = (_as_source(site) if site.id in stop_ids else site for site in problem.sites)
    return replace(problem, sites=tuple(filter(None, sites))) if stop_ids else problem


def _as_source(stop: Site) -> Site | None:
    """A branch with no order and the supply that it had, for vans to reload at. Otherwise None."""
    if stop.kind != "branch" or any(stop.other_demands.values()):
        return None
    stock = stop.supply_in(MAIN) if stop.demand else stop.stock
    return replace(stop, demand=0, pickup=0, other_pickups={}, stock=stock)


def _with_places_locked(
    problem: Problem, route: Route, moves: HandMoves, disputed: set[str]
) -> Problem:
    """Locks the route up to the last stop that keeps its place, and breaks no rule there.

    It ends before any `disputed` stop, which would get its cash twice.
    """
    # A pin would tie every part of a split stop to this vehicle, so a part locks the route.
    placed = {move.stop: move.keeps_place for move in moves}
    begun = _fixed_beginning(problem, route)
    if route.visits[: len(begun)] != begun:
        return problem
    free = range(len(begun), len(route.visits) - 1)
    undisputed = list(takewhile(lambda index: route.visits[index].id not in disputed, free))
    for index in reversed(undisputed):
        visit = route.visits[index]
        if visit.reload or visit.id not in placed or not (placed[visit.id] or visit.quantity):
            continue
        if visit.quantity:  # the next visit must not be free to bring another part of it
            if free[-1] in undisputed and not _breaks_a_rule(problem, route):
                with suppress(InputError):
                    return replace(problem, locks=with_routes_locked(problem.locks, [route]))
            continue
        beginning = replace(route, visits=route.visits[: index + 1])
        shortest = replace(route, visits=(*beginning.visits, route.visits[-1]))
        if not _breaks_a_rule(problem, shortest):
            others = (r for r in problem.locks.beginnings if r.vehicle != route.vehicle)
            with suppress(InputError):
                locks = replace(problem.locks, beginnings=(*others, beginning))
                return replace(problem, locks=locks)
    return problem


def _with_stops_pinned(problem: Problem, route: Route, moves: HandMoves, is_donor: bool) -> Problem:
    """Pins the moved stops and the outer half of the others, as far as the vehicle can serve them.

    With the moved stops alone, a solve would undo the move by letting two vehicles trade the rest.
    """
    locks = problem.locks
    tied = {v.id for each in fixed_visits(locks).values() for v in each.visits if not v.reload}
    tied |= {pin.stop for pin in locks.pins}
    stops = {stop.id for stop in problem.stops} - tied
    free = [v.id for v in route.visits if v.id in stops and not v.reload and v.quantity is None]
    moved = {move.stop for move in moves}
    if not (wanted := [stop for stop in free if stop in moved]) and not is_donor:
        return problem
    others = _farthest_first(problem, route, [stop for stop in free if stop not in moved])
    wanted += others[: len(others) // 2 + 1]
    core, begun = pruned(problem, route, stops - {*wanted}), _fixed_beginning(problem, route)
    own = {pin.stop for pin in locks.pins if pin.vehicle == route.vehicle}
    has_all = core.visits[: len(begun)] == begun and own <= {visit.id for visit in core.visits}
    is_paired = not own.union(wanted).isdisjoint(stop for pair in locks.pairs for stop in pair)
    if is_paired or not has_all or _breaks_a_rule(problem, core):
        wanted = _those_that_fit(problem, route, wanted)
    pins = [Pin(stop, route.vehicle, route.vehicle_type) for stop in wanted]
    with suppress(InputError):
        return replace(problem, locks=replace(locks, pins=(*locks.pins, *pins)))
    return problem


def _fixed_beginning(problem: Problem, route: Route) -> tuple[Visit, ...]:
    """The first visits that the vehicle has driven or is locked to, or else its start."""
    fixed = fixed_visits(problem.locks).get(route.vehicle)
    return fixed.visits if fixed else route.visits[:1]


def _breaks_a_rule(problem: Problem, route: Route) -> bool:
    return bool(hard_violations(problem, evaluate_route(problem, route)))


def _farthest_first(problem: Problem, route: Route, stop_ids: Sequence[str]) -> list[str]:
    """The stops by their distance from the route's depot."""
    sites = [problem.site(site_id) for site_id in (route.visits[0].id, *stop_ids)]
    km = problem.travel.between(sites, np.array([0]), np.arange(1, len(sites))).km
    return [stop_ids[index] for index in np.argsort(-km, kind="stable")]


def _those_that_fit(problem: Problem, route: Route, stop_ids: Sequence[str]) -> list[str]:
    """The stops that the vehicle can serve beside its locked ones, trying each in turn."""
    van, locks = route.vehicle, problem.locks
    shortest = replace(route, visits=(*_fixed_beginning(problem, route), route.visits[-1]))
    roster = Roster(problem, Plan((shortest,)))
    for stop in (*(pin.stop for pin in locks.pins if pin.vehicle == van), *stop_ids):
        before = roster[van]
        for each in _with_partners(locks.pairs, stop):
            if not roster.visits_to(each):
                (roster[van],) = best_insertions(roster, Visit(each), most=1, only=van)[0].routes
        if roster[van] != before and _breaks_a_rule(problem, roster[van]):
            roster[van] = before
    return [stop for stop in stop_ids if roster.visits_to(stop)]


def _with_partners(pairs: Sequence[tuple[str, str]], stop_id: str) -> list[str]:
    """The stop and those that are back to back with it, in order."""
    following, leading = dict(pairs), {second: first for first, second in pairs}
    chain = [stop_id]
    while chain[0] in leading:
        chain.insert(0, leading[chain[0]])
    while chain[-1] in following:
        chain.append(following[chain[-1]])
    return chain
