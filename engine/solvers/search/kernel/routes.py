"""Edits a route's linked list, and brings its cost, schedule and validity up to date."""

import math

from engine.solvers.search.kernel.arrays import (
    KEEPS_NOTHING,
    NONE,
    Instance,
    Scratch,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.arrivals import fewest_repeated_arrivals
from engine.solvers.search.kernel.exposure import refresh_exposure
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import refresh_loads
from engine.solvers.search.kernel.stocks import draw_stocks, return_stocks
from engine.solvers.search.kernel.timing import refresh_times


@inlined
def touch(scratch: Scratch, route_id: int) -> None:
    """Records that a route is about to change, so that it can be accepted or restored."""
    state = scratch.state[0]
    if scratch.touched_marks[route_id] != state.iteration_stamp:
        scratch.touched_marks[route_id] = state.iteration_stamp
        scratch.touched[state.touched_count] = route_id
        state.touched_count += 1


@inlined
def part_node(instance: Instance, order: int, part: int) -> int:
    """The node for this part of an order, from 0."""
    return int(instance.visits[order].second_node + part - 1) if part else order


@inlined
def link_after(
    instance: Instance, solution: Solution, after: int, node: int, visit_id: int, units: float
) -> None:
    """Links a node in after another. Updates km, load and stops; the rest needs `refresh`."""
    before, link, visit = solution.links[after], solution.links[node], instance.visits[visit_id]
    behind, route = solution.links[before.next], solution.routes[before.route]
    return_stocks(instance, solution, route)
    link.previous, link.next, link.route = after, before.next, before.route
    link.visit, link.site, link.units = visit_id, visit.site, units
    before.next = behind.previous = node
    link.leg_km = instance.km[visit.site, behind.site]
    km_in = instance.km_to[visit.site, before.site]
    route.km += km_in + link.leg_km - before.leg_km
    before.leg_km = km_in
    route.load += units * visit.load_per_unit
    route.stops += visit_id < instance.config[0].order_count


@inlined
def unlink(instance: Instance, solution: Solution, node: int) -> None:
    """Takes a node out of its route. Updates km, load and stops; the rest needs `refresh`."""
    link = solution.links[node]
    before, behind = solution.links[link.previous], solution.links[link.next]
    route, shortcut_km = solution.routes[link.route], instance.km[before.site, behind.site]
    return_stocks(instance, solution, route)
    before.next, behind.previous = link.next, link.previous
    route.km += shortcut_km - before.leg_km - link.leg_km
    before.leg_km = shortcut_km
    route.load -= link.units * instance.visits[link.visit].load_per_unit
    route.stops -= link.visit < instance.config[0].order_count
    link.route = NONE


@compiled
def refresh(instance: Instance, solution: Solution, route_id: int) -> bool:
    """Recomputes a route's cost, and returns whether it keeps every rule.

    This is the full check, so a new rule is checked here.
    """
    config, route = instance.config[0], solution.routes[route_id]
    base = instance.bases[route.base]
    _add_to_totals(solution.totals[0], route, -1)
    fits = (
        refresh_loads(instance, solution, route)
        if config.has_load_profile
        else route.load <= route.capacity
    )
    if config.has_stocks:
        fits &= draw_stocks(instance, solution, route)
    if config.has_exposure:
        fits &= refresh_exposure(instance, solution, route)
    if config.has_keys:
        fits &= _has_the_keys(instance, solution, route)
    duration = 0.0
    if config.has_times:
        duration = refresh_times(
            config, instance.timings, instance.minutes, solution.links, solution.times, route, base
        )
    route.is_valid = (
        fits and route.km <= base.max_km and duration <= base.max_min and duration < math.inf
    )
    route.minutes = duration if duration < math.inf else 0.0
    route.cost = base.fixed_cost + base.per_km * route.km + base.per_min * route.minutes
    route.is_counted = route.stops > 0
    if config.has_barred_times:
        is_driven = route.is_counted and route.is_valid
        route.repeated_arrivals = (
            fewest_repeated_arrivals(instance, solution, route) if is_driven else 0
        )
    _add_to_totals(solution.totals[0], route, 1)
    return bool(route.is_valid)


@inlined
def _has_the_keys(instance: Instance, solution: Solution, route: Struct) -> bool:
    node = route.first
    while node != route.last and instance.may_visit[solution.links[node].visit, route.base]:
        node = solution.links[node].next
    return bool(instance.may_visit[solution.links[node].visit, route.base])


@inlined
def _add_to_totals(totals: Struct, route: Struct, sign: int) -> None:
    """Adds the route to the totals, or with a `sign` of -1 takes it off them."""
    if route.is_counted:
        totals.cost += sign * route.cost
        totals.minutes += sign * route.minutes
        totals.squared_minutes += sign * route.minutes**2
        totals.vehicles += sign
        totals.repeated_arrivals += sign * route.repeated_arrivals


@compiled
def set_base(instance: Instance, solution: Solution, route_id: int, base_id: int) -> bool:
    """Gives the route to a vehicle of that base, recomputes it, and returns whether it is valid."""
    route, base, links = solution.routes[route_id], instance.bases[base_id], solution.links
    return_stocks(instance, solution, route)
    if route.base != NONE:
        solution.spare[instance.bases[route.base].vehicle_type] += 1
    solution.spare[base.vehicle_type] -= 1
    route.base, route.capacity = base_id, base.capacity
    for link, visit_id in (
        (links[route.first], base.start_visit),
        (links[route.last], base.end_visit),
    ):
        link.visit, link.site, link.route = visit_id, instance.visits[visit_id].site, route_id

    route.km, route.load, node = 0.0, 0.0, route.first
    while node != route.last:
        link = links[node]
        link.leg_km = instance.km[link.site, links[link.next].site]
        route.km += link.leg_km
        route.load += link.units * instance.visits[link.visit].load_per_unit
        node = link.next
    return refresh(instance, solution, route_id)


@compiled
def open_route(instance: Instance, solution: Solution, scratch: Scratch, base_id: int) -> int:
    """Starts a route with another vehicle of the base, and returns its index."""
    route_id = len(instance.bases)
    while solution.routes[route_id].base != NONE:
        route_id += 1
    touch(scratch, route_id)
    solution.totals[0].routes = max(solution.totals[0].routes, route_id + 1)
    set_base(instance, solution, route_id, base_id)
    return route_id


@inlined
def penalised_cost(instance: Instance, route: Struct) -> float:
    """The route's cost plus the penalty for its repeated arrivals."""
    return float(route.cost + instance.config[0].arrival_penalty * route.repeated_arrivals)


@inlined
def close_if_empty(instance: Instance, solution: Solution, route_id: int) -> None:
    """Frees the vehicle of a route with no visit and no lock. The route must be refreshed first."""
    route = solution.routes[route_id]
    is_empty = solution.links[route.first].next == route.last
    if is_empty and route.keeps == KEEPS_NOTHING and route.base != NONE:
        solution.spare[instance.bases[route.base].vehicle_type] += 1
        route.base, route.is_valid = NONE, False
