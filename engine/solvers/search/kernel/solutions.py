"""Comparing solutions, and copying only the routes in which they differ."""

from engine.solvers.search.kernel.arrays import (
    NONE,
    PEAK_AFTER,
    PEAK_BEFORE,
    PEAK_LEAVING,
    Array,
    Instance,
    Solution,
)
from engine.solvers.search.kernel.jit import compiled, inlined


@inlined
def objective(instance: Instance, solution: Solution) -> float:
    """The cost plus the penalties for repeated arrivals and uneven hours."""
    totals, balance = solution.totals[0], instance.config[0].balance_weight
    cost = totals.cost + instance.config[0].arrival_penalty * totals.repeated_arrivals
    if balance == 0 or totals.vehicles == 0:
        return float(cost)
    return float(cost + balance * (totals.squared_minutes - totals.minutes**2 / totals.vehicles))


@inlined
def compare_unserved(one: Solution, other: Solution) -> int:
    """Compares unserved orders by priority level. Below 0 if `one` is better, and 0 if equal."""
    if one.totals[0].unserved or other.totals[0].unserved:
        for level in range(len(one.unserved)):
            if one.unserved[level] != other.unserved[level]:
                return int(one.unserved[level] - other.unserved[level])
    return 0


@compiled
def copy_routes(
    instance: Instance, source: Solution, target: Solution, route_ids: Array, count: int
) -> None:
    """Copies the first `count` of the listed routes, and the totals, from `source` to `target`."""
    config = instance.config[0]
    has_unserved = source.totals[0].unserved or target.totals[0].unserved
    if has_unserved or config.has_reloads or config.first_reload_node > config.order_count:
        # The two solutions may not use the same nodes.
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
    for level in range(len(source.unserved) if has_unserved else 0):
        target.unserved[level] = source.unserved[level]
    if config.has_stocks:
        copy_stocks(source.stocks, target.stocks)


@inlined
def copy_stocks(source: Array, target: Array) -> None:
    for row in range(source.shape[0]):
        for dimension in range(source.shape[1]):
            target[row, dimension] = source[row, dimension]


@inlined
def _copy_route(instance: Instance, source: Solution, target: Solution, route_id: int) -> None:
    config, route = instance.config[0], source.routes[route_id]
    target.routes[route_id] = route
    node = route.first
    while True:
        target.links[node] = source.links[node]
        if config.has_times:
            target.times[node] = source.times[node]
        if config.has_exposure:
            target.exposures[node] = source.exposures[node]
        if config.has_load_profile:
            for dimension in range(source.peaks.shape[1]):
                for peak in (PEAK_BEFORE, PEAK_AFTER, PEAK_LEAVING):
                    target.peaks[node, dimension, peak] = source.peaks[node, dimension, peak]
        if node == route.last:
            return
        node = source.links[node].next
