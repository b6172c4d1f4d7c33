"""Removes a route's needless reloads, and moves the others to better sites."""

from engine.solvers.search.kernel.arrays import NONE, Instance, Solution
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.routes import link_after, penalised_cost, refresh, unlink


@inlined
def spare_reload_node(instance: Instance, solution: Solution) -> int:
    """The first reload node that is in no route."""
    node = int(instance.config[0].first_reload_node)
    while solution.links[node].route != NONE:
        node += 1
    return node


@compiled
def drop_empty_trips(instance: Instance, solution: Solution, route_id: int) -> None:
    """Unlinks each reload that starts or ends a trip with no stop."""
    route, links, orders = solution.routes[route_id], solution.links, instance.config[0].order_count
    node = links[route.anchor].next
    while node != route.last:
        link = links[node]
        if (
            link.visit >= orders
            and max(links[link.previous].visit, links[link.next].visit) >= orders
        ):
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
    before = solution.peaks[solution.links[node].previous, 0, 0]
    return bool(before + solution.peaks[node, 0, 0] <= capacity)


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
