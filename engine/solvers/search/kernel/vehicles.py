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
from engine.solvers.search.kernel.rng import below
from engine.solvers.search.kernel.routes import burden, set_base, touch
from engine.solvers.search.kernel.ruin import shed


@compiled
def shake_vehicle(instance: Instance, solution: Solution, scratch: Scratch, route_id: int) -> None:
    """Gives the route a random other vehicle, by a swap if none is spare, and sheds the excess."""
    route, state = solution.routes[route_id], scratch.state[0]
    old_base, new_base = route.base, below(state, len(instance.bases))
    if not _may_take(instance, solution, route, new_base):
        first = len(instance.bases)
        partner_id = first + below(state, solution.totals[0].routes - first)
        partner = solution.routes[partner_id]
        if partner.base == NONE or max(route.keeps, partner.keeps) != KEEPS_NOTHING:
            return
        new_base = partner.base
        set_base(instance, solution, partner_id, old_base)
        shed(instance, solution, scratch, partner_id, False)
    touch(scratch, route_id)
    set_base(instance, solution, route_id, new_base)
    shed(instance, solution, scratch, route_id, False)


@compiled
def take_cheapest_vehicle(instance: Instance, solution: Solution, route_id: int) -> None:
    route, links = solution.routes[route_id], solution.links
    first_stop, last_stop = links[links[route.first].next], links[links[route.last].previous]
    has_reloads = instance.uses[0].reloads
    inner_km = route.km - links[route.first].leg_km - last_stop.leg_km
    for base_id in range(len(instance.bases)):
        base = instance.bases[base_id]
        km = inner_km + instance.km[instance.calls[base.start_call].site, first_stop.site]
        km += instance.km_to[instance.calls[base.end_call].site, last_stop.site]
        # Another speed is left to `shake_vehicle` to find.
        is_promising = (
            base.fixed_cost + base.per_km * km + base.per_min * route.minutes < route.price
        )
        is_promising &= base_id != route.base and (route.load <= base.capacity or has_reloads)
        if is_promising and _may_take(instance, solution, route, base_id):
            old_base, before = route.base, burden(instance, route)
            if (
                not set_base(instance, solution, route_id, base_id)
                or burden(instance, route) >= before
            ):
                set_base(instance, solution, route_id, old_base)


@inlined
def _may_take(instance: Instance, solution: Solution, route: Struct, base_id: int) -> bool:
    vehicle_type = instance.bases[base_id].vehicle_type
    if vehicle_type == instance.bases[route.base].vehicle_type:
        return bool(route.keeps <= KEEPS_TYPE)
    return bool(route.keeps == KEEPS_NOTHING and solution.spare[vehicle_type] > 0)
