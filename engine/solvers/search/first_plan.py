"""A sketch of the first plan, by Clarke and Wright's savings on distance and load alone.

The kernel inserts the orders in the sketch's sequence, under every rule. Without it, cheapest
insertion fills one vehicle at a time from all over the map, and a short search never recovers.
"""

import numpy as np

from engine.solvers.search.kernel.arrays import Array

_NEIGHBOURS = 25


def savings_trips(km: Array, orders: Array, neighbours: Array) -> list[list[int]]:
    """Groups the orders into trips that fit the largest vehicle, the farthest trip first."""
    near = neighbours[:, 1 : 1 + _NEIGHBOURS]
    sites, to_depot = orders["site"], orders["round_trip_km"] / 2
    savings = to_depot[:, np.newaxis] + to_depot[near] - km[sites[:, np.newaxis], sites[near]]
    firsts, ranks = np.unravel_index(np.argsort(-savings, axis=None, kind="stable"), savings.shape)

    trips = {order: [order] for order in range(len(orders))}  # by each of its two ends
    sizes = dict(enumerate(orders["size"].tolist()))
    for one, other in zip(firsts.tolist(), near[firsts, ranks].tolist(), strict=True):
        if one in trips and other in trips and trips[one] is not trips[other]:
            size = sizes[one] + sizes[other]
            if size <= 1:
                head, tail = trips.pop(one), trips.pop(other)
                joined = (
                    head[:: 1 if head[-1] == one else -1] + tail[:: 1 if tail[0] == other else -1]
                )
                for end in (joined[0], joined[-1]):
                    trips[end], sizes[end] = joined, size
    whole = [trip for end, trip in trips.items() if end == trip[0]]
    return sorted(whole, key=lambda trip: -to_depot[trip].max())
