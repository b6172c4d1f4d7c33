"""Adds reloads to a route, removes the needless ones, and moves the others to better sites."""

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import (
    NONE,
    PEAK_BEFORE,
    Instance,
    Scratch,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import random_below, uniform
from engine.solvers.search.kernel.routes import (
    close_if_empty,
    link_after,
    penalised_cost,
    refresh,
    unlink,
)


@inlined
def spare_reload_node(instance: Instance, solution: Solution) -> int:
    """The first reload node that is in no route, or NONE."""
    for node in range(instance.config[0].first_reload_node, solution.routes[0].first):
        if solution.links[node].route == NONE:
            return node
    return NONE


@compiled
def add_random_reloads(
    instance: Instance, solution: Solution, scratch: Scratch, route_id: int, order: int
) -> None:
    """Links one or more reloads into the route, mostly at its start and near the order.

    Cheapest insertion makes no empty trip, such as driving out empty to load at a branch. This
    does, and the recreate step can then use it.
    """
    config, state = instance.config[0], scratch.state[0]
    route, spare = solution.routes[route_id], spare_reload_node(instance, solution)
    while spare != NONE:
        after = route.anchor
        if uniform(state) >= tuning.FIRST_TRIP_CHANCE:
            after = _random_position(instance, solution, state, route)
        reload = instance.reloads[order, random_below(state, instance.reloads.shape[1])]
        if uniform(state) < tuning.FAR_RELOAD_CHANCE:
            reload = config.order_count + random_below(state, config.reload_count)
        link_after(instance, solution, after, spare, reload, 0.0)
        has_more = uniform(state) < tuning.FURTHER_RELOAD_CHANCE
        spare = spare_reload_node(instance, solution) if has_more else NONE
    refresh(instance, solution, route_id)


@inlined
def _random_position(instance: Instance, solution: Solution, state: Struct, route: Struct) -> int:
    """Any node after which something may be linked, each as likely as the others."""
    chosen, node, count = route.anchor, route.anchor, 1
    while node != route.last:
        link = solution.links[node]
        if instance.visits[link.visit].follower == NONE:
            chosen, count = node if random_below(state, count) == 0 else chosen, count + 1
        node = link.next
    return int(chosen)


@inlined
def tidy_route(instance: Instance, solution: Solution, route_id: int) -> None:
    """After stops have left a route: drops empty trips, refreshes it, and closes it if empty."""
    if instance.config[0].has_reloads:
        drop_empty_trips(instance, solution, route_id)
    refresh(instance, solution, route_id)
    close_if_empty(instance, solution, route_id)


@compiled
def drop_empty_trips(instance: Instance, solution: Solution, route_id: int) -> None:
    """Unlinks each reload that bounds a trip with no stop, unless a valid route gains by it."""
    config, route, links = instance.config[0], solution.routes[route_id], solution.links
    may_keep = config.has_empty_trips and route.stops > 0 and refresh(instance, solution, route_id)
    node = links[route.anchor].next
    while node != route.last:
        link = links[node]
        beside = max(links[link.previous].visit, links[link.next].visit)
        if min(link.visit, beside) >= config.order_count:
            if may_keep:
                _try_reload(instance, solution, node, NONE)
            else:
                unlink(instance, solution, node)
        node = link.next


@compiled
def improve_reloads(instance: Instance, solution: Solution, route_id: int) -> None:
    """Leaves out each reload that is not needed, and moves the others to cheaper sites."""
    route, links, orders = solution.routes[route_id], solution.links, instance.config[0].order_count
    node = links[route.anchor].next
    while node != route.last:
        link = links[node]
        if link.visit >= orders and not (
            _could_merge(solution, node, route.capacity)
            and _try_reload(instance, solution, node, NONE)
        ):
            _try_nearer_sites(instance, solution, node)
        node = link.next


@inlined
def _could_merge(solution: Solution, node: int, capacity: float) -> bool:
    """Whether the trips on both sides of a reload would fit in one, by the main dimension.

    Pickups can make it miss a merge, but never allow one.
    """
    before = solution.peaks[solution.links[node].previous, 0, PEAK_BEFORE]
    return bool(before + solution.peaks[node, 0, PEAK_BEFORE] <= capacity)


@inlined
def _try_nearer_sites(instance: Instance, solution: Solution, node: int) -> None:
    link = solution.links[node]
    before, behind = solution.links[link.previous], solution.links[link.next]
    for neighbour in (before.visit, behind.visit):
        is_order = neighbour < instance.config[0].order_count
        for rank in range(instance.reloads.shape[1] if is_order else 0):
            visit_id = instance.reloads[neighbour, rank]
            site = instance.visits[visit_id].site
            km = instance.km[before.site, site] + instance.km[site, behind.site]
            if km < before.leg_km + link.leg_km:
                _try_reload(instance, solution, node, visit_id)


@compiled
def _try_reload(instance: Instance, solution: Solution, node: int, visit_id: int) -> bool:
    """Replaces a reload by another, or by none, if that is valid and no dearer."""
    link = solution.links[node]
    after, old_visit, route_id = link.previous, link.visit, link.route
    route = solution.routes[route_id]
    before = penalised_cost(instance, route)
    unlink(instance, solution, node)
    if visit_id != NONE:
        link_after(instance, solution, after, node, visit_id, 0.0)
    if refresh(instance, solution, route_id) and penalised_cost(instance, route) <= before:
        return True
    if visit_id != NONE:
        unlink(instance, solution, node)
    link_after(instance, solution, after, node, old_visit, 0.0)
    refresh(instance, solution, route_id)
    return False
