"""Load profiles: what is on board along a route with pickups, reloads or several dimensions."""

import math

from engine.solvers.search.kernel.arrays import Array, Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined


@compiled
def refresh_loads(instance: Instance, solution: Solution, route: Struct) -> bool:
    """Updates the nodes' peak loads, and returns whether all are within capacity."""
    fits = True
    for dimension in range(instance.capacities.shape[1]):
        peak = _refresh_peaks(
            instance.deliveries[:, dimension],
            instance.pickups[:, dimension],
            solution.links,
            solution.peaks[:, dimension],
            route,
            instance.config[0].order_count,
        )
        fits &= peak <= instance.capacities[route.base, dimension]
    return fits


@compiled
def _refresh_peaks(
    deliveries: Array, pickups: Array, links: Array, peaks: Array, route: Struct, orders: int
) -> float:
    """Updates one dimension's peaks, trip by trip. Returns the route's largest load."""
    route_peak, head = 0.0, route.first
    while head != route.last:
        load, end = 0.0, links[head].next
        while links[end].visit < orders:
            load += deliveries[links[end].visit] * links[end].units
            end = links[end].next

        peak, node = load, head
        while node != end:
            link = links[node]
            load += (pickups[link.visit] - deliveries[link.visit]) * link.units
            peak = max(peak, load)
            peaks[node, 0], peaks[node, 1] = peak, load
            node = link.next
        route_peak = max(route_peak, peak)

        while node != head:
            node = links[node].previous
            load = max(load, peaks[node, 1])
            peaks[node, 1] = load
        head = end
    return route_peak


@inlined
def room_after(
    instance: Instance, solution: Solution, route: Struct, order: int, node: int
) -> float:
    """How many units of the order fit right after the node; with NONE, in an empty vehicle."""
    room = math.inf
    for dimension in range(instance.capacities.shape[1]):
        capacity = instance.capacities[route.base, dimension]
        for side, loads in enumerate((instance.deliveries, instance.pickups)):
            if loads[order, dimension] > 0:
                on_board = solution.peaks[node, dimension, side] if node >= 0 else 0.0
                room = min(room, (capacity - on_board) / loads[order, dimension])
    return room
