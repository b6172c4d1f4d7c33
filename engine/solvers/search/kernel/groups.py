"""Inserts several orders at once, for stops that can be served together though none alone.

That happens where the way by other stops is shorter than the direct one, as round a one-way loop.
"""

import math

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import random_below
from engine.solvers.search.kernel.routes import (
    close_if_empty,
    link_after,
    open_route,
    refresh,
    touch,
    unlink,
)
from engine.solvers.search.kernel.ruin import is_served


@compiled
def insert_group(instance: Instance, solution: Solution, scratch: Scratch, orders: Array) -> bool:
    """Links the first order and those after it into one route, until that route is valid.

    If it never is, all are taken out again. Returns whether the first order is served.
    """
    route_id = _route_for(instance, solution, scratch, orders[0])
    if route_id == NONE:
        return False
    route, count = solution.routes[route_id], 0
    for order in orders[: tuning.LARGEST_GROUP]:
        if is_served(solution, order) or not _may_join(instance, route, route_id, order):
            if count == 0:
                break
            continue
        after = _nearest_position(instance, solution, route, order)
        link_after(instance, solution, after, order, order, instance.visits[order].units)
        solution.links[order].turn = random_below(
            scratch.state[0], instance.timings[instance.bases[route.base].first_timing, order].turns
        )
        scratch.string[count], count = order, count + 1
        if refresh(instance, solution, route_id):
            return True
    for node in scratch.string[:count]:
        unlink(instance, solution, node)
    refresh(instance, solution, route_id)
    close_if_empty(instance, solution, route_id)
    return False


@inlined
def _route_for(instance: Instance, solution: Solution, scratch: Scratch, order: int) -> int:
    """The order's pinned route, or at random a new one or that of a neighbour. NONE if it fails."""
    state, route_id = scratch.state[0], instance.visits[order].pinned_route
    base_id = random_below(state, len(instance.bases))
    is_spare = solution.spare[instance.bases[base_id].vehicle_type] > 0
    if route_id == NONE and is_spare and (state.is_first or random_below(state, 2)):
        return open_route(instance, solution, scratch, base_id)
    if route_id == NONE:
        rank = random_below(state, min(tuning.NEAR_ORDERS, instance.neighbours.shape[1]))
        route_id = solution.links[instance.neighbours[order, rank]].route
    if route_id != NONE:
        touch(scratch, route_id)
    return int(route_id)


@inlined
def _may_join(instance: Instance, route: Struct, route_id: int, order: int) -> bool:
    visit = instance.visits[order]
    return bool(
        visit.follower == NONE
        and visit.pinned_route in (NONE, route_id)
        and instance.may_visit[order, route.base]
        and (instance.config[0].has_reloads or route.load + visit.tied_load <= route.capacity)
    )


@inlined
def _nearest_position(instance: Instance, solution: Solution, route: Struct, order: int) -> int:
    """The node after which the order adds the fewest km, and parts no locked pair."""
    links, site = solution.links, instance.visits[order].site
    node, best_node, least_km = route.anchor, route.anchor, math.inf
    while node != route.last:
        link = links[node]
        km = (
            instance.km_to[site, link.site] + instance.km[site, links[link.next].site] - link.leg_km
        )
        if km < least_km and instance.visits[link.visit].follower == NONE:
            best_node, least_km = node, km
        node = link.next
    return int(best_node)
