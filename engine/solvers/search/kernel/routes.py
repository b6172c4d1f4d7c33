"""Changing a route, and bringing its figures up to date."""

import math

from engine.solvers.search.kernel.arrays import (
    KEEPS_NOTHING,
    NONE,
    Instance,
    Scratch,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.arrivals import fewest_clashes
from engine.solvers.search.kernel.exposure import refresh_exposure
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import refresh_loads
from engine.solvers.search.kernel.timing import refresh_times


@inlined
def touch(scratch: Scratch, route_id: int) -> None:
    """Notes that a route is about to change, so that it can be kept or put back."""
    state = scratch.state[0]
    if scratch.touched_marks[route_id] != state.iteration_stamp:
        scratch.touched_marks[route_id] = state.iteration_stamp
        scratch.touched[state.touched] = route_id
        state.touched += 1


@inlined
def link_after(
    instance: Instance, solution: Solution, after: int, node: int, call_id: int, units: float
) -> None:
    before, link, call = solution.links[after], solution.links[node], instance.calls[call_id]
    behind, route = solution.links[before.next], solution.routes[before.route]
    link.previous, link.next, link.route = after, before.next, before.route
    link.call, link.site, link.units = call_id, call.site, units
    before.next = behind.previous = node
    link.leg_km, km_in = instance.km[call.site, behind.site], instance.km_to[call.site, before.site]
    route.km += km_in + link.leg_km - before.leg_km
    before.leg_km = km_in
    route.load += units * call.load_per_unit
    route.stops += call_id < instance.uses[0].orders


@inlined
def unlink(instance: Instance, solution: Solution, node: int) -> None:
    link = solution.links[node]
    before, behind = solution.links[link.previous], solution.links[link.next]
    route, shortcut_km = solution.routes[link.route], instance.km[before.site, behind.site]
    before.next, behind.previous = link.next, link.previous
    route.km += shortcut_km - before.leg_km - link.leg_km
    before.leg_km = shortcut_km
    route.load -= link.units * instance.calls[link.call].load_per_unit
    route.stops -= link.call < instance.uses[0].orders
    link.route = NONE


@compiled
def refresh(instance: Instance, solution: Solution, route_id: int) -> bool:
    """Prices the route and returns whether it keeps every rule. A new rule is checked here."""
    uses, route = instance.uses[0], solution.routes[route_id]
    base = instance.bases[route.base]
    _count(solution.totals[0], route, -1)
    fits = (
        refresh_loads(instance, solution, route)
        if uses.load_profile
        else route.load <= route.capacity
    )
    if uses.exposure:
        fits &= refresh_exposure(instance, solution, route)
    if uses.keys:
        fits &= _has_the_keys(instance, solution, route)
    length = 0.0
    if uses.time:
        length = refresh_times(
            uses, instance.calls, instance.minutes, solution.links, solution.times, route, base
        )
    route.is_valid = (
        fits and route.km <= base.max_km and length <= base.max_min and length < math.inf
    )
    route.minutes = length if length < math.inf else 0.0
    route.price = base.fixed_cost + base.per_km * route.km + base.per_min * route.minutes
    route.is_counted = route.stops > 0
    if uses.arrivals:
        is_driven = route.is_counted and route.is_valid
        route.clashes = fewest_clashes(instance, solution, route) if is_driven else 0
    _count(solution.totals[0], route, 1)
    return bool(route.is_valid)


@inlined
def _has_the_keys(instance: Instance, solution: Solution, route: Struct) -> bool:
    node = route.first
    while node != route.last and instance.may_call[solution.links[node].call, route.base]:
        node = solution.links[node].next
    return bool(instance.may_call[solution.links[node].call, route.base])


@inlined
def _count(totals: Struct, route: Struct, sign: int) -> None:
    if route.is_counted:
        totals.cost += sign * route.price
        totals.minutes += sign * route.minutes
        totals.squared_minutes += sign * route.minutes**2
        totals.vans += sign
        totals.clashes += sign * route.clashes


@compiled
def set_base(instance: Instance, solution: Solution, route_id: int, base_id: int) -> bool:
    """Gives the route to a vehicle of that base, measures it afresh, and returns its validity."""
    route, base, links = solution.routes[route_id], instance.bases[base_id], solution.links
    if route.base != NONE:
        solution.spare[instance.bases[route.base].vehicle_type] += 1
    solution.spare[base.vehicle_type] -= 1
    route.base, route.capacity = base_id, base.capacity
    for link, call_id in (
        (links[route.first], base.start_call),
        (links[route.last], base.end_call),
    ):
        link.call, link.site, link.route = call_id, instance.calls[call_id].site, route_id

    route.km, route.load, node = 0.0, 0.0, route.first
    while node != route.last:
        link = links[node]
        link.leg_km = instance.km[link.site, links[link.next].site]
        route.km += link.leg_km
        route.load += link.units * instance.calls[link.call].load_per_unit
        node = link.next
    return refresh(instance, solution, route_id)


@compiled
def open_route(instance: Instance, solution: Solution, scratch: Scratch, base_id: int) -> int:
    """Sends out another vehicle."""
    route_id = len(instance.bases)
    while solution.routes[route_id].base != NONE:
        route_id += 1
    touch(scratch, route_id)
    solution.totals[0].routes = max(solution.totals[0].routes, route_id + 1)
    set_base(instance, solution, route_id, base_id)
    return route_id


@inlined
def burden(instance: Instance, route: Struct) -> float:
    return float(route.price + instance.uses[0].clash_cost * route.clashes)


@inlined
def close_if_empty(instance: Instance, solution: Solution, route_id: int) -> None:
    """The route must have been refreshed."""
    route = solution.routes[route_id]
    if route.stops == 0 and route.keeps == KEEPS_NOTHING and route.base != NONE:
        solution.spare[instance.bases[route.base].vehicle_type] += 1
        route.base, route.is_valid = NONE, False
