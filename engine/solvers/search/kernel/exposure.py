"""Each trip's exposure: the sum over its legs of cash on board times km.

A reload starts the sum afresh only if no cash stays on board. The records leave out what a past
loading has left over, as the peak loads do.
"""

import math

from engine.solvers.search.kernel.arrays import Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import trip_deliveries

_NO_CASH = 1e-7


@compiled
def refresh_exposure(instance: Instance, solution: Solution, route: Struct) -> bool:
    """Updates the nodes' exposure records, and returns whether every trip is within the limit."""
    links, exposures, config = solution.links, solution.exposures, instance.config[0]
    fits, carried, exposure, head = True, 0.0, 0.0, route.first
    while head != route.last:
        due, end = trip_deliveries(instance, solution, head, 0)
        left_over = max(0.0, instance.loaded[links[head].visit, 0] - due)
        exposure = exposure if carried > _NO_CASH else 0.0
        cash, km, node = carried + due, 0.0, head
        while node != end:
            link = links[node]
            collected = instance.pickups[link.visit, 0] * link.units
            cash += collected - instance.deliveries[link.visit, 0] * link.units
            carried += collected
            exposures[node].cash, exposures[node].km_before = cash, km
            km, exposure, node = km + link.leg_km, exposure + cash * link.leg_km, link.next

        node = head
        while node != end:
            here = exposures[node]
            here.km_after = km - here.km_before - links[node].leg_km
            here.slack, node = config.risk_limit - exposure, links[node].next
        exposure += left_over * km
        carried = 0.0 if instance.visits[links[end].visit].is_depot else carried + left_over
        fits, head = fits and exposure <= config.risk_limit, end
    return fits


@inlined
def safe_units_after(instance: Instance, solution: Solution, order: int, node: int) -> float:
    """How many units of the order keep the trip within the limit, right after the node."""
    link, here, site = solution.links[node], solution.exposures[node], instance.visits[order].site
    km_in = instance.km_to[site, link.site]
    km_out = instance.km[site, solution.links[link.next].site]
    slack = here.slack - here.cash * (km_in + km_out - link.leg_km)
    return _units_within(instance, order, slack, here.km_before + km_in, km_out + here.km_after)


@inlined
def safe_units_alone(
    instance: Instance, solution: Solution, order: int, node: int, reload: int
) -> float:
    """How many units stay within the limit on a trip of their own after the node.

    The reload comes before the order, or behind it if this is the route's first trip.
    """
    link, site = solution.links[node], instance.visits[order].site
    origin, target = instance.visits[reload].site, solution.links[link.next].site
    if node == solution.routes[link.route].first:
        origin, target = link.site, origin
    limit = instance.config[0].risk_limit
    return _units_within(
        instance, order, limit, instance.km_to[site, origin], instance.km[site, target]
    )


@inlined
def _units_within(
    instance: Instance, order: int, slack: float, km_to: float, km_on: float
) -> float:
    """How many units use up the slack, given the trip's km to the stop and on from it.

    A delivery is on board all the way to its stop, and a pickup all the way from it.
    """
    per_unit = instance.deliveries[order, 0] * km_to + instance.pickups[order, 0] * km_on
    return 0.0 if slack < 0 else float(slack / per_unit) if per_unit > 0 else math.inf
