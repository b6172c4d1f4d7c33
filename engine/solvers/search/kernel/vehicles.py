"""Choosing each route's vehicle type and depot."""

from engine.solvers.search.kernel.arrays import (
    KEEPS_NOTHING,
    KEEPS_TYPE,
    NONE,
    Instance,
    Scratch,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import random_below
from engine.solvers.search.kernel.routes import penalised_cost, set_base, touch
from engine.solvers.search.kernel.ruin import eject_orders


@compiled
def perturb_vehicle(
    instance: Instance, solution: Solution, scratch: Scratch, route_id: int
) -> None:
    """Gives the route a random vehicle, by a swap if none is spare, and ejects the excess."""
    route, state = solution.routes[route_id], scratch.state[0]
    old_base, new_base = route.base, random_below(state, len(instance.bases))
    if not _may_take(instance, solution, route, new_base):
        first = len(instance.bases)
        partner_id = first + random_below(state, solution.totals[0].routes - first)
        partner = solution.routes[partner_id]
        if partner.base == NONE or max(route.keeps, partner.keeps) != KEEPS_NOTHING:
            return
        new_base = partner.base
        set_base(instance, solution, partner_id, old_base)
        eject_orders(instance, solution, scratch, partner_id, False)
    touch(scratch, route_id)
    set_base(instance, solution, route_id, new_base)
    eject_orders(instance, solution, scratch, route_id, False)


@compiled
def take_cheapest_vehicle(instance: Instance, solution: Solution, route_id: int) -> None:
    """Moves the route to the available vehicle type and depots that drive it most cheaply."""
    route, links = solution.routes[route_id], solution.links
    first_stop, last_stop = links[links[route.first].next], links[links[route.last].previous]
    has_reloads = instance.config[0].has_reloads
    inner_km = route.km - links[route.first].leg_km - last_stop.leg_km
    for base_id in range(len(instance.bases)):
        base = instance.bases[base_id]
        km = inner_km + instance.km[instance.visits[base.start_visit].site, first_stop.site]
        km += instance.km_to[instance.visits[base.end_visit].site, last_stop.site]
        # Another speed is left to `perturb_vehicle` to find.
        is_promising = (
            base.fixed_cost + base.per_km * km + base.per_min * route.minutes < route.cost
        )
        is_promising &= base_id != route.base and (route.load <= base.capacity or has_reloads)
        if is_promising and _may_take(instance, solution, route, base_id):
            old_base, before = route.base, penalised_cost(instance, route)
            if (
                not set_base(instance, solution, route_id, base_id)
                or penalised_cost(instance, route) >= before
            ):
                set_base(instance, solution, route_id, old_base)


@inlined
def _may_take(instance: Instance, solution: Solution, route: Struct, base_id: int) -> bool:
    """Whether the route's lock and the spare vehicles allow it to move to the base."""
    base = instance.bases[base_id]
    if base.vehicle_type == instance.bases[route.base].vehicle_type:
        is_same_depot = instance.visits[base.start_visit].site == solution.links[route.first].site
        return bool(route.keeps <= KEEPS_TYPE or is_same_depot)
    return bool(route.keeps == KEEPS_NOTHING and solution.spare[base.vehicle_type] > 0)
