"""Putting the pooled orders back, one by one, each where it costs least."""

import math

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.candidates import list_candidates
from engine.solvers.search.kernel.insertion import improve_offer
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import below, new_stamp, uniform
from engine.solvers.search.kernel.routes import (
    close_if_empty,
    link_after,
    open_route,
    refresh,
    touch,
    unlink,
)
from engine.solvers.search.kernel.ruin import count_missing, take_out
from engine.solvers.search.kernel.solutions import objective
from engine.solvers.search.kernel.splitting import consider_splitting
from engine.solvers.search.kernel.trips import drop_empty_trips, spare_reload_node

_MOST_FAILED_CHECKS = 12


@compiled
def recreate(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    give_up_at: float,
    must_serve_all: bool,
) -> bool:
    """Returns false as soon as the outcome is sure to be refused."""
    state = scratch.state[0]
    # A new vehicle never pays for its first stop alone, so now and then one is simply sent out.
    forced_route = NONE
    if uniform(state) < tuning.NEW_VEHICLE_CHANCE:
        forced_route = below(state, len(instance.bases))
    for order in scratch.pool[: state.pooled]:
        forced_route = instance.calls[order].first_route if state.is_first else forced_route
        state.budget = give_up_at - solution.totals[0].cost
        if not _serve(instance, solution, scratch, order, forced_route):
            count_missing(instance, solution, order, 1)
            if must_serve_all:
                return False
        if solution.totals[0].cost > give_up_at:
            return False
        forced_route = NONE
    return True


@compiled
def _serve(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, forced_route: int
) -> bool:
    """Serves the order whole, in parts, or not at all."""
    state, call, offer = scratch.state[0], instance.calls[order], scratch.offers[0]
    parts = instance.uses[0].parts
    state.order_stamp, state.has_barred = new_stamp(state), False
    only_route = forced_route if call.pinned_route == NONE else call.pinned_route
    may_widen = state.budget == math.inf
    units, part, failures, is_wide = call.units, 0, 0, False
    while units > 0 and failures < _MOST_FAILED_CHECKS:
        may_split = call.can_split and part < parts - 1 and units > 1
        _find_offer(instance, solution, scratch, order, units, may_split, only_route, is_wide)
        if offer.after == NONE:
            if only_route == call.pinned_route and (is_wide or not may_widen):
                break
            only_route, is_wide = call.pinned_route, True
            continue
        if instance.uses[0].arrivals and offer.room == units:
            _avoid_clashes(instance, solution, scratch, order, order * parts + part, only_route)
        if _accept(instance, solution, scratch, order, order * parts + part, offer):
            units, part, only_route = units - offer.room, part + 1, call.pinned_route
        else:
            failures += 1
            _bar(scratch, offer)
    if units > 0 and part > 0:
        _take_back(instance, solution, scratch, order)
    return bool(units <= 0)


@inlined
def _bar(scratch: Scratch, offer: Struct) -> None:
    scratch.barred_marks[offer.after, int(offer.reload != NONE)] = scratch.state[0].order_stamp
    scratch.state[0].has_barred = True


@compiled
def _avoid_clashes(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, node: int, only_route: int
) -> None:
    """An offer knows nothing of arrivals. This tries the cheapest few, and leaves the best."""
    offer, before = scratch.offers[0], objective(instance, solution)
    least, after, reload, units = math.inf, offer.after, offer.reload, offer.room
    for _ in range(tuning.PLACES_TRIED):
        if _accept(instance, solution, scratch, order, node, offer):
            added = objective(instance, solution) - before
            is_clear = solution.routes[solution.links[node].route].clashes == 0
            _undo(instance, solution, scratch.state[0].linked_after, scratch.state[0].linked_before)
            if added < least:
                least, after, reload = added, offer.after, offer.reload
            if is_clear:
                break
        _bar(scratch, offer)
        _find_offer(instance, solution, scratch, order, units, False, only_route, False)
        if offer.after == NONE or offer.cost >= least:
            break
    offer.after, offer.reload, offer.room = after, reload, units


@compiled
def _find_offer(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    order: int,
    units: float,
    may_split: bool,
    only_route: int,
    is_wide: bool,
) -> None:
    offer, call = scratch.offers[0], instance.calls[order]
    offer.cost, offer.after, offer.room = scratch.state[0].budget, NONE, units
    # With reloads, a route's whole load says nothing about the room in a trip.
    load = -math.inf if instance.uses[0].reloads else call.bulk - (call.units - units)
    count = list_candidates(
        instance,
        solution,
        scratch,
        order,
        min(load, 1.0) if may_split else load,
        only_route,
        is_wide,
    )
    for route_id in scratch.candidates[:count]:
        route = solution.routes[route_id]
        if route.load + load <= route.capacity:
            improve_offer(instance, solution, scratch, route, order, units, offer)
    if may_split and uniform(scratch.state[0]) < (
        tuning.SPLIT_CHANCE if offer.after != NONE else 1.0
    ):
        consider_splitting(instance, solution, scratch, count, order, units, offer)


@compiled
def _accept(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, node: int, offer: Struct
) -> bool:
    """Takes up the offer, unless the full check finds that it breaks a rule."""
    links, after = solution.links, offer.after
    route_id = links[after].route
    if route_id < len(instance.bases):
        route_id = open_route(instance, solution, scratch, route_id)
        after = solution.routes[route_id].first
    touch(scratch, route_id)
    behind = links[after].next
    scratch.state[0].linked_after, scratch.state[0].linked_before = after, behind
    link_after(instance, solution, after, node, order, offer.room)
    if offer.reload != NONE or instance.calls[order].follower != NONE:
        _link_companions(instance, solution, after, node, offer.reload)
    if refresh(instance, solution, route_id):
        return True
    _undo(instance, solution, after, behind)
    return False


@compiled
def _link_companions(
    instance: Instance, solution: Solution, after: int, node: int, reload: int
) -> None:
    """The orders tied behind the one just linked, and the reload that makes them a trip."""
    last, follower = node, instance.calls[solution.links[node].call].follower
    while follower != NONE:
        call = instance.calls[follower]
        link_after(
            instance, solution, last, follower * instance.uses[0].parts, follower, call.units
        )
        last, follower = follower * instance.uses[0].parts, call.follower
    if reload != NONE:
        is_first_trip = after == solution.routes[solution.links[after].route].first
        spare = spare_reload_node(instance, solution)
        link_after(instance, solution, last if is_first_trip else after, spare, reload, 0.0)


@compiled
def _undo(instance: Instance, solution: Solution, after: int, behind: int) -> None:
    while solution.links[after].next != behind:
        unlink(instance, solution, solution.links[after].next)
    refresh(instance, solution, solution.links[after].route)
    close_if_empty(instance, solution, solution.links[after].route)


@compiled
def _take_back(instance: Instance, solution: Solution, scratch: Scratch, order: int) -> None:
    take_out(instance, solution, scratch, order)
    for route_id in scratch.touched[: scratch.state[0].touched]:
        if solution.routes[route_id].base != NONE:
            drop_empty_trips(instance, solution, route_id)
            refresh(instance, solution, route_id)
            close_if_empty(instance, solution, route_id)
