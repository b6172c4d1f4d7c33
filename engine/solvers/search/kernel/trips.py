"""Keeping a route's reloads few and well placed."""

from engine.solvers.search.kernel.arrays import NONE, Instance, Solution
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.routes import burden, link_after, refresh, unlink


@inlined
def spare_reload_node(instance: Instance, solution: Solution) -> int:
    node = int(instance.uses[0].first_reload_node)
    while solution.links[node].route != NONE:
        node += 1
    return node


@compiled
def drop_empty_trips(instance: Instance, solution: Solution, route_id: int) -> None:
    route, links, orders = solution.routes[route_id], solution.links, instance.uses[0].orders
    node = links[route.anchor].next
    while node != route.last:
        link = links[node]
        if link.call >= orders and max(links[link.previous].call, links[link.next].call) >= orders:
            unlink(instance, solution, node)
        node = link.next


@compiled
def improve_reloads(instance: Instance, solution: Solution, route_id: int) -> None:
    """Leaves out each reload that is not needed, and moves the others to cheaper sites."""
    route, links, orders = solution.routes[route_id], solution.links, instance.uses[0].orders
    node = links[route.anchor].next
    while node != route.last:
        link = links[node]
        if link.call >= orders and not (
            _could_merge(solution, node, route.capacity) and _try(instance, solution, node, NONE)
        ):
            _try_nearer_sites(instance, solution, node)
        node = link.next


@inlined
def _could_merge(solution: Solution, node: int, capacity: float) -> bool:
    """A quick look at the main dimension. Pickups can make it miss a merge, never allow one."""
    before = solution.peaks[solution.links[node].previous, 0, 0]
    return bool(before + solution.peaks[node, 0, 0] <= capacity)


@inlined
def _try_nearer_sites(instance: Instance, solution: Solution, node: int) -> None:
    link = solution.links[node]
    before, behind = solution.links[link.previous], solution.links[link.next]
    for neighbour in (before.call, behind.call):
        for rank in range(instance.reloads.shape[1] if neighbour < instance.uses[0].orders else 0):
            call_id = instance.reloads[neighbour, rank]
            site = instance.calls[call_id].site
            km = instance.km[before.site, site] + instance.km[site, behind.site]
            if km < before.leg_km + link.leg_km:
                _try(instance, solution, node, call_id)


@compiled
def _try(instance: Instance, solution: Solution, node: int, call_id: int) -> bool:
    """Replaces a reload by another, or by none, if that is valid and no dearer."""
    link = solution.links[node]
    after, old_call, route_id = link.previous, link.call, link.route
    route = solution.routes[route_id]
    before = burden(instance, route)
    unlink(instance, solution, node)
    if call_id != NONE:
        link_after(instance, solution, after, node, call_id, 0.0)
    if refresh(instance, solution, route_id) and burden(instance, route) <= before:
        return True
    if call_id != NONE:
        unlink(instance, solution, node)
    link_after(instance, solution, after, node, old_call, 0.0)
    refresh(instance, solution, route_id)
    return False
