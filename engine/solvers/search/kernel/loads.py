"""Load profiles: what is on board along a route with pickups, reloads or several dimensions.

A trip loads what it delivers, unless its loading is past. What is collected or left over stays on
board until the next depot. The peaks leave out a trip's own leftover, since a delivery that is
inserted uses it up.
"""

import math

from engine.solvers.search.kernel.arrays import (
    PEAK_AFTER,
    PEAK_BEFORE,
    PEAK_LEAVING,
    Instance,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.jit import compiled, inlined


@compiled
def refresh_loads(instance: Instance, solution: Solution, route: Struct) -> bool:
    """Updates the nodes' peak loads, and returns whether all are within capacity."""
    fits = True
    for dimension in range(instance.capacities.shape[1]):
        peak = _refresh_peaks(instance, solution, route, dimension)
        fits &= peak <= instance.capacities[route.base, dimension]
    return fits


@inlined
def trip_deliveries(
    instance: Instance, solution: Solution, head: int, dimension: int
) -> tuple[float, int]:
    """What the trip that is loaded at `head` delivers, and the node that follows its last stop."""
    links, deliveries, orders = solution.links, instance.deliveries, instance.config[0].order_count
    due, end = 0.0, links[head].next
    while links[end].visit < orders:
        due += deliveries[links[end].visit, dimension] * links[end].units
        end = links[end].next
    return due, end


@inlined
def _refresh_peaks(instance: Instance, solution: Solution, route: Struct, dimension: int) -> float:
    """Updates one dimension's peaks. Returns the route's largest load."""
    links, peaks = solution.links, solution.peaks[:, dimension]
    deliveries, pickups = instance.deliveries[:, dimension], instance.pickups[:, dimension]
    route_peak, carried, head, emptied_at = 0.0, 0.0, route.first, route.first
    while head != route.last:
        due, end = trip_deliveries(instance, solution, head, dimension)
        left_over = max(0.0, instance.loaded[links[head].visit, dimension] - due)
        peak, load, node = 0.0, carried + due, head
        while node != end:
            link = links[node]
            load += (pickups[link.visit] - deliveries[link.visit]) * link.units
            peak = max(peak, load)
            peaks[node, PEAK_BEFORE], peaks[node, PEAK_LEAVING] = peak, load
            node = link.next
        route_peak, carried, head = max(route_peak, peak + left_over), load + left_over, end

        if instance.visits[links[end].visit].is_depot:
            while node != emptied_at:
                node = links[node].previous
                load = max(load, peaks[node, PEAK_LEAVING])
                peaks[node, PEAK_AFTER] = load
            carried, emptied_at = 0.0, end
    return route_peak


@inlined
def room_after(
    instance: Instance, solution: Solution, route: Struct, order: int, node: int
) -> float:
    """How many units of the order fit right after the node."""
    room = math.inf
    for dimension in range(instance.capacities.shape[1]):
        peaks = solution.peaks[node, dimension]
        room = min(
            room, _room(instance, route, order, dimension, peaks[PEAK_BEFORE], peaks[PEAK_AFTER])
        )
    return room


@inlined
def room_alone(
    instance: Instance, solution: Solution, route: Struct, order: int, node: int, reload: int
) -> float:
    """How many units fit on a trip of their own after the node.

    The reload comes before the order, or behind it if this is the route's first trip.
    """
    room, is_emptied = math.inf, instance.visits[reload].is_depot
    for dimension in range(instance.capacities.shape[1]):
        peaks = solution.peaks[node, dimension]
        before = 0.0 if is_emptied or node == route.first else peaks[PEAK_LEAVING]
        after = 0.0 if is_emptied else peaks[PEAK_AFTER]
        room = min(room, _room(instance, route, order, dimension, before, after))
    return room


@inlined
def _room(
    instance: Instance, route: Struct, order: int, dimension: int, before: float, after: float
) -> float:
    """A delivery adds to the load before its stop, and a pickup to the load after it."""
    capacity, room = instance.capacities[route.base, dimension], math.inf
    if instance.deliveries[order, dimension] > 0:
        room = (capacity - before) / instance.deliveries[order, dimension]
    if instance.pickups[order, dimension] > 0:
        room = min(room, (capacity - after) / instance.pickups[order, dimension])
    return room
