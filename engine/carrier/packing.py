"""Each point on trucks of its own: the baseline, and the core of Koca's Algorithm 1."""

import math
from fractions import Fraction

from engine.carrier.loading import Truck
from engine.carrier.shipment import Shipment
from engine.carrier.tables import Load


def packed(shipment: Shipment, point: str) -> list[tuple[Load, ...]]:
    """Packs one point's order into trucks by first-fit decreasing, and returns each one's loads.

    Koca takes the items as they are listed; the largest first needs fewer trucks.
    """
    order = shipment.orders[point]
    rooms: list[Fraction] = []
    trucks: list[list[Load]] = []
    for item in sorted(order, key=shipment.sizes.__getitem__, reverse=True):
        size, left, truck = shipment.sizes[item], order[item], 0
        while left:
            if truck == len(trucks):
                rooms.append(Fraction(1))
                trucks.append([])
            if units := min(left, rooms[truck] // size):
                trucks[truck].append(Load(point, item, units))
                rooms[truck] -= units * size
            left, truck = left - units, truck + 1
    return list(map(tuple, trucks))


def own_trucks(shipment: Shipment) -> list[Truck]:
    """The baseline loading, in which each truck serves one point.

    A point with no truck of its own left takes the cheapest that may stop there. A limit on trucks
    is exceeded only where no other truck is left.
    """
    left = {d: shipment.most_trucks.get(d, math.inf) for d in shipment.rates}

    def hired(point: str) -> str:
        able = (d for d, visited in shipment.rates.items() if point in visited)
        chosen = min(able, key=lambda d: (left[d] <= 0, d != point, shipment.price(d, [point])))
        left[chosen] -= 1
        return chosen

    return [Truck(hired(p), loads) for p in shipment.orders for loads in packed(shipment, p)]


def useful_rates(shipment: Shipment) -> dict[str, dict[str, float]]:
    """Koca's sets R: by destination, the rates of the stops that an optimum may need.

    A stop is left out if it costs more than the point's own truck, and those are not limited.
    """

    def is_useful(point: str, cost: float) -> bool:
        has_own = point in shipment.rates and point not in shipment.most_trucks
        return point in shipment.orders and not (has_own and cost > shipment.rates[point][point])

    rates = {
        destination: {point: cost for point, cost in stops.items() if is_useful(point, cost)}
        for destination, stops in shipment.rates.items()
        if shipment.most_trucks.get(destination) != 0
    }
    return {destination: stops for destination, stops in rates.items() if stops}


def truck_bounds(shipment: Shipment) -> dict[str, int]:
    """Algorithm 1: for each destination, a number of trucks that no optimum exceeds."""
    alone = {point: len(packed(shipment, point)) for point in shipment.orders}
    enough = {d: sum(map(alone.__getitem__, stops)) for d, stops in useful_rates(shipment).items()}
    return {d: min(count, shipment.most_trucks.get(d, count)) for d, count in enough.items()}
