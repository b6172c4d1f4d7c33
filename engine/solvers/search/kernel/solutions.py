"""Comparing solutions, and copying only the routes in which they differ."""

from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Solution
from engine.solvers.search.kernel.jit import compiled, inlined


@inlined
def objective(instance: Instance, solution: Solution) -> float:
    totals, balance = solution.totals[0], instance.uses[0].balance
    cost = totals.cost + instance.uses[0].clash_cost * totals.clashes
    if balance == 0 or totals.vans == 0:
        return float(cost)
    return float(cost + balance * (totals.squared_minutes - totals.minutes**2 / totals.vans))


@inlined
def compare_missing(one: Solution, other: Solution) -> int:
    """Below 0 if `one` serves more of the most important orders in which they differ."""
    if one.totals[0].missing or other.totals[0].missing:
        for level in range(len(one.missing)):
            if one.missing[level] != other.missing[level]:
                return int(one.missing[level] - other.missing[level])
    return 0


@compiled
def copy_routes(
    instance: Instance, source: Solution, target: Solution, route_ids: Array, count: int
) -> None:
    uses = instance.uses[0]
    has_missing = source.totals[0].missing or target.totals[0].missing
    if has_missing or uses.reloads or uses.parts > 1:  # the two may not use the same nodes
        for index in range(count):
            route = target.routes[route_ids[index]]
            node = target.links[route.first].next
            while node != route.last:
                target.links[node].route = NONE
                node = target.links[node].next
    for index in range(count):
        _copy_route(instance, source, target, route_ids[index])
    target.totals[0] = source.totals[0]
    for vehicle_type in range(len(source.spare)):
        target.spare[vehicle_type] = source.spare[vehicle_type]
    for level in range(len(source.missing) if has_missing else 0):
        target.missing[level] = source.missing[level]


@inlined
def _copy_route(instance: Instance, source: Solution, target: Solution, route_id: int) -> None:
    uses, route = instance.uses[0], source.routes[route_id]
    target.routes[route_id] = route
    node = route.first
    while True:
        target.links[node] = source.links[node]
        if uses.time:
            target.times[node] = source.times[node]
        if uses.exposure:
            target.stakes[node] = source.stakes[node]
        if uses.load_profile:
            for dimension in range(source.peaks.shape[1]):
                target.peaks[node, dimension, 0] = source.peaks[node, dimension, 0]
                target.peaks[node, dimension, 1] = source.peaks[node, dimension, 1]
        if node == route.last:
            return
        node = source.links[node].next
