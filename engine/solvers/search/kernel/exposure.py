"""Each trip's exposure: the sum over its legs of cash on board times km."""

import math

from engine.solvers.search.kernel.arrays import Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined


@compiled
def refresh_exposure(instance: Instance, solution: Solution, route: Struct) -> bool:
    """Returns whether every trip is within the limit."""
    links, stakes, uses = solution.links, solution.stakes, instance.uses[0]
    fits, head = True, route.first
    while head != route.last:
        cash, end = 0.0, links[head].next
        while links[end].call < uses.orders:
            cash += instance.deliveries[links[end].call, 0] * links[end].units
            end = links[end].next

        km, exposure, node = 0.0, 0.0, head
        while node != end:
            link = links[node]
            cash += (
                instance.pickups[link.call, 0] - instance.deliveries[link.call, 0]
            ) * link.units
            stakes[node].cash, stakes[node].km_before = cash, km
            km, exposure, node = km + link.leg_km, exposure + cash * link.leg_km, link.next

        node = head
        while node != end:
            stake = stakes[node]
            stake.km_after = km - stake.km_before - links[node].leg_km
            stake.leeway, node = uses.risk_limit - exposure, links[node].next
        fits, head = fits and exposure <= uses.risk_limit, end
    return fits


@inlined
def safe_units_after(instance: Instance, solution: Solution, order: int, node: int) -> float:
    """How many units of the order keep the trip within the limit, right after the node."""
    link, stake, site = solution.links[node], solution.stakes[node], instance.calls[order].site
    km_in = instance.km_to[site, link.site]
    km_out = instance.km[site, solution.links[link.next].site]
    leeway = stake.leeway - stake.cash * (km_in + km_out - link.leg_km)
    return _units(instance, order, leeway, stake.km_before + km_in, km_out + stake.km_after)


@inlined
def safe_units_alone(
    instance: Instance, solution: Solution, order: int, node: int, reload: int
) -> float:
    """The same for a trip of its own after the node, with a reload before it or behind it."""
    link, site = solution.links[node], instance.calls[order].site
    origin, target = instance.calls[reload].site, solution.links[link.next].site
    if node == solution.routes[link.route].first:
        origin, target = link.site, origin
    limit = instance.uses[0].risk_limit
    return _units(instance, order, limit, instance.km_to[site, origin], instance.km[site, target])


@inlined
def _units(instance: Instance, order: int, leeway: float, km_to: float, km_on: float) -> float:
    """A delivery is on board all the way to its stop, and a pickup all the way from it."""
    per_unit = instance.deliveries[order, 0] * km_to + instance.pickups[order, 0] * km_on
    return 0.0 if leeway < 0 else float(leeway / per_unit) if per_unit > 0 else math.inf
