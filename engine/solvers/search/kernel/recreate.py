"""The recreate step: greedy insertion with blinks, one unassigned order at a time."""

import math

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.candidates import list_candidates
from engine.solvers.search.kernel.groups import insert_group
from engine.solvers.search.kernel.insertion import improve_insertion
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import new_stamp, random_below, uniform
from engine.solvers.search.kernel.routes import (
    close_if_empty,
    link_after,
    open_route,
    part_node,
    refresh,
    touch,
    unlink,
)
from engine.solvers.search.kernel.ruin import count_unserved, is_served, unlink_order
from engine.solvers.search.kernel.solutions import objective
from engine.solvers.search.kernel.splitting import consider_splitting
from engine.solvers.search.kernel.trips import spare_reload_node, tidy_route

_MOST_FAILED_CHECKS = 12


@compiled
def recreate(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    forced_route: int,
    give_up_at: float,
    must_serve_all: bool,
) -> bool:
    """Inserts each unassigned order where it costs least, or counts it as unserved.

    The first goes into `forced_route` if it can, unless that is NONE. Returns false as soon as the
    trial is sure to be rejected: its cost is above `give_up_at`, or it `must_serve_all` and cannot.
    """
    state = scratch.state[0]
    may_group = (
        instance.config[0].has_shortcuts
        and give_up_at == math.inf
        and (state.is_first or uniform(state) < tuning.GROUP_CHANCE)
    )
    may_drive_empty = instance.config[0].has_empty_trips and (
        give_up_at == math.inf or uniform(state) < tuning.ADD_RELOAD_CHANCE
    )
    orders = scratch.unassigned[: state.unassigned_count]
    for index, order in enumerate(orders):
        forced_route = instance.visits[order].first_route if state.is_first else forced_route
        state.cost_limit = give_up_at - solution.totals[0].cost
        if not (
            (may_group and is_served(solution, order))
            or _insert_order(instance, solution, scratch, order, forced_route)
            or (may_drive_empty and _insert_after_empty_trip(instance, solution, scratch, order))
            or (may_group and insert_group(instance, solution, scratch, orders[index:]))
        ):
            count_unserved(instance, solution, order, 1)
            if must_serve_all:
                return False
        if solution.totals[0].cost > give_up_at:
            return False
        forced_route = NONE
    return True


@compiled
def _insert_order(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, forced_route: int
) -> bool:
    """Inserts the order whole, in parts, or not at all. Returns whether it is served."""
    state, visit, insertion = scratch.state[0], instance.visits[order], scratch.insertions[0]
    state.order_stamp, state.has_rejected = new_stamp(state), False
    only_route = forced_route if visit.pinned_route == NONE else visit.pinned_route
    may_widen = state.cost_limit == math.inf
    units, part, failures, is_wide = visit.units, 0, 0, False
    while units > 0 and failures < _MOST_FAILED_CHECKS:
        node, may_split = part_node(instance, order, part), part < visit.max_parts - 1 and units > 1
        _find_insertion(instance, solution, scratch, order, units, may_split, only_route, is_wide)
        if insertion.after == NONE:
            if only_route == visit.pinned_route and (is_wide or not may_widen):
                break
            only_route, is_wide = visit.pinned_route, True
            continue
        if instance.config[0].has_barred_times and insertion.units == units:
            _avoid_repeated_arrivals(instance, solution, scratch, order, node, only_route)
        if _try_insertion(instance, solution, scratch, order, node, insertion) or (
            may_split and _try_smaller_part(instance, solution, scratch, order, node, insertion)
        ):
            units, part, only_route = units - insertion.units, part + 1, visit.pinned_route
        else:
            failures += 1
            _reject(scratch, insertion)
    if units > 0 and part > 0:
        _remove_parts(instance, solution, scratch, order)
    return bool(units <= 0)


@compiled
def _insert_after_empty_trip(
    instance: Instance, solution: Solution, scratch: Scratch, order: int
) -> bool:
    """Inserts the order in a further vehicle that drives out empty, and loads at a site near it."""
    state, visit, insertion = scratch.state[0], instance.visits[order], scratch.insertions[0]
    base_id = random_below(state, len(instance.bases))
    if visit.pinned_route != NONE or solution.spare[instance.bases[base_id].vehicle_type] == 0:
        return False
    for reload in instance.reloads[order]:
        spare = spare_reload_node(instance, solution)
        if spare == NONE:
            break
        route_id = open_route(instance, solution, scratch, base_id)
        link_after(instance, solution, solution.routes[route_id].first, spare, reload, 0.0)
        refresh(instance, solution, route_id)
        state.order_stamp, state.has_rejected = new_stamp(state), False
        _find_insertion(instance, solution, scratch, order, visit.units, False, route_id, False)
        if insertion.after != NONE and _try_insertion(
            instance, solution, scratch, order, order, insertion
        ):
            return True
        tidy_route(instance, solution, route_id)
    return False


@compiled
def _try_smaller_part(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    order: int,
    node: int,
    insertion: Struct,
) -> bool:
    """Applies the largest part of a failed insertion that passes the full check, by bisection.

    A smaller part takes fewer walks, and weighs less on the trips that carry its pickup on.
    """
    state, fits, fails = scratch.state[0], 0, math.ceil(insertion.units)
    while fails - fits > 1:
        units = (fits + fails) // 2 if fits else 1
        insertion.units = units
        if _try_insertion(instance, solution, scratch, order, node, insertion):
            _undo(instance, solution, state.linked_after, state.linked_before)
            fits = units
        else:
            fails = units
    insertion.units = fits
    return fits > 0 and _try_insertion(instance, solution, scratch, order, node, insertion)


@inlined
def _reject(scratch: Scratch, insertion: Struct) -> None:
    """Rules out the insertion's position for the current order."""
    state = scratch.state[0]
    scratch.rejected_marks[insertion.after, insertion.rank + 1, insertion.turn] = state.order_stamp
    state.has_rejected = True


@compiled
def _avoid_repeated_arrivals(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, node: int, only_route: int
) -> None:
    """Tries the cheapest few insertions in full, and leaves the best in `scratch.insertions[0]`.

    An insertion's own cost leaves out the penalty for repeated arrivals.
    """
    insertion, before = scratch.insertions[0], objective(instance, solution)
    least, units = math.inf, insertion.units
    best = insertion.after, insertion.rank, insertion.turn
    for _ in range(tuning.INSERTIONS_TRIED):
        if _try_insertion(instance, solution, scratch, order, node, insertion):
            added = objective(instance, solution) - before
            is_clear = solution.routes[solution.links[node].route].repeated_arrivals == 0
            _undo(instance, solution, scratch.state[0].linked_after, scratch.state[0].linked_before)
            if added < least:
                least, best = added, (insertion.after, insertion.rank, insertion.turn)
            if is_clear:
                break
        _reject(scratch, insertion)
        _find_insertion(instance, solution, scratch, order, units, False, only_route, False)
        if insertion.after == NONE or insertion.cost >= least:
            break
    (insertion.after, insertion.rank, insertion.turn), insertion.units = best, units


@compiled
def _find_insertion(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    order: int,
    units: float,
    may_split: bool,
    only_route: int,
    is_wide: bool,
) -> None:
    """Leaves the cheapest insertion of the units, or of a part, in `scratch.insertions[0]`."""
    insertion, visit = scratch.insertions[0], instance.visits[order]
    insertion.cost, insertion.after, insertion.units = scratch.state[0].cost_limit, NONE, units
    # With reloads, a route's whole load says nothing about the room in a trip.
    load = visit.tied_load - (visit.units - units) * visit.load_per_unit
    load = -math.inf if instance.config[0].has_reloads else load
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
            improve_insertion(instance, solution, scratch, route, order, units, insertion)
    if may_split and uniform(scratch.state[0]) < (
        tuning.SPLIT_CHANCE if insertion.after != NONE else 1.0
    ):
        consider_splitting(instance, solution, scratch, count, order, units, insertion)


@compiled
def _try_insertion(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    order: int,
    node: int,
    insertion: Struct,
) -> bool:
    """Applies the insertion. Undoes it and returns false if the full check finds a broken rule."""
    links, after = solution.links, insertion.after
    route_id = links[after].route
    spare = NONE if insertion.rank == NONE else spare_reload_node(instance, solution)
    if insertion.rank != NONE and spare == NONE:
        return False
    if route_id < len(instance.bases):
        route_id = open_route(instance, solution, scratch, route_id)
        after = solution.routes[route_id].first
    touch(scratch, route_id)
    behind = links[after].next
    scratch.state[0].linked_after, scratch.state[0].linked_before = after, behind
    link_after(instance, solution, after, node, order, insertion.units)
    links[node].turn = insertion.turn
    if spare != NONE or instance.visits[order].follower != NONE:
        _link_followers_and_reload(instance, solution, node, spare, insertion.rank)
    if refresh(instance, solution, route_id):
        return True
    _undo(instance, solution, after, behind)
    return False


@compiled
def _link_followers_and_reload(
    instance: Instance, solution: Solution, node: int, spare: int, rank: int
) -> None:
    """Links the orders tied behind the new node, and at `spare` the reload of their trip."""
    link = solution.links[node]
    last, follower = node, instance.visits[link.visit].follower
    while follower != NONE:
        link_after(instance, solution, last, follower, follower, instance.visits[follower].units)
        solution.links[follower].turn = link.turn
        last, follower = follower, instance.visits[follower].follower
    if spare != NONE:
        after = last if link.previous == solution.routes[link.route].first else link.previous
        link_after(instance, solution, after, spare, instance.reloads[link.visit, rank], 0.0)


@compiled
def _undo(instance: Instance, solution: Solution, after: int, behind: int) -> None:
    """Unlinks the nodes between two others, and refreshes their route."""
    while solution.links[after].next != behind:
        unlink(instance, solution, solution.links[after].next)
    refresh(instance, solution, solution.links[after].route)
    close_if_empty(instance, solution, solution.links[after].route)


@compiled
def _remove_parts(instance: Instance, solution: Solution, scratch: Scratch, order: int) -> None:
    """Removes the parts of an order that could not be inserted in full."""
    unlink_order(instance, solution, scratch, order)
    for route_id in scratch.touched[: scratch.state[0].touched_count]:
        if solution.routes[route_id].base != NONE:
            tidy_route(instance, solution, route_id)
