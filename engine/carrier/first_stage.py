"""Model (FSM) of Koca (2010), section 2.2.2.1: orders as divisible truckloads.

It is solved with all trucks pooled, and each pool is then shared out among its trucks. Where that
takes more stops than the pool paid for, its trucks are named and the model is solved again. The end
is her optimum, and each round gives a bound for it.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from engine.base.array_types import Floats
from engine.carrier.hiring import HiringModel, TruckGroup
from engine.carrier.packing import truck_bounds
from engine.carrier.shipment import Shipment
from engine.model.evaluator.optimality import proving_bound
from engine.solvers.integer_program import Deadline

_ROUND_SHARE, _POOL_SHARE = 0.7, 0.1
_NEGLIGIBLE_ROOM = 1e-9


class Booking(NamedTuple):
    """A hired truck, and the share of it that is booked for each point where it stops."""

    destination: str
    rooms: Mapping[str, float]


@dataclass
class FirstStage:
    """The cheapest bookings found, their cost, and a lower bound on the first stage's optimum."""

    bookings: list[Booking]
    cost: float = math.inf
    bound: float = 0.0


def book_trucks(
    shipment: Shipment,
    deadline: Deadline,
    capacity: float = 1.0,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> FirstStage:
    """Solves the first stage: which trucks to hire, where they stop, and each point's room.

    `capacity` is the share of a truck that may be used. Below 1, rooms are shares of that.
    """
    room = capacity / shipment.shrinkage
    truckloads = {point: float(load) / room for point, load in shipment.truckloads.items()}
    most = {
        destination: min(math.ceil(count / capacity), shipment.most_trucks.get(destination, 10**9))
        for destination, count in truck_bounds(shipment).items()
    }
    stage, named = FirstStage([]), dict[str, int]()
    while stage.bound < proving_bound(stage.cost) and not deadline.is_over:
        model = HiringModel(shipment, truckloads, most, named)
        outcome = model.program.solve(deadline.share(_ROUND_SHARE), stage.cost, on_bound=on_bound)
        stage.bound = max(stage.bound, outcome.bound)
        on_bound(stage.bound)
        if outcome.values is None:
            break
        bookings, underpriced = _shared_out(shipment, model, outcome.values, deadline)
        if (cost := _cost(shipment, bookings)) < stage.cost:
            stage.bookings, stage.cost = bookings, cost
        if not underpriced:
            break
        named |= underpriced
    return stage


def _shared_out(
    shipment: Shipment, model: HiringModel, values: Floats, deadline: Deadline
) -> tuple[list[Booking], dict[str, int]]:
    """Turns a solution into a booking for each truck.

    Also returns how many trucks to name for each destination whose pool paid for too few stops.
    """
    bookings, hired, underpriced = [], Counter[str](), []
    for group in (group for group in model.groups if values[group.trucks] > 0.5):
        pooled, count = _booking(group, values), round(values[group.trucks])
        own = [pooled] if count == 1 else _split_up(shipment, pooled, count, deadline)
        rates = shipment.rates[group.destination]
        stops = (
            rates[p] * round(values[n]) for p, n in group.stops.items() if p != group.destination
        )
        paid = count * rates[group.destination] + sum(stops)
        if paid < proving_bound(_cost(shipment, own)):
            underpriced.append(group.destination)
        hired[group.destination] += count
        bookings += own
    return bookings, {destination: hired[destination] + 1 for destination in underpriced}


def _split_up(shipment: Shipment, pool: Booking, count: int, deadline: Deadline) -> list[Booking]:
    """Divides a pool's load among `count` trucks at least cost, or evenly if that fails."""
    rooms = {
        point: room * (1 - 1e-6) for point, room in pool.rooms.items() if room > _NEGLIGIBLE_ROOM
    }
    model = HiringModel(shipment, rooms, {pool.destination: count}, {pool.destination: count})
    values = model.program.solve(deadline.share(_POOL_SHARE)).values if rooms else None
    if values is None:
        return [Booking(pool.destination, {p: r / count for p, r in pool.rooms.items()})] * count
    return [_booking(group, values) for group in model.groups if values[group.trucks] > 0.5]


def _booking(group: TruckGroup, values: Floats) -> Booking:
    stops = (point for point, number in group.stops.items() if values[number] > 0.5)
    return Booking(group.destination, {point: float(values[group.loads[point]]) for point in stops})


def _cost(shipment: Shipment, bookings: list[Booking]) -> float:
    return sum(shipment.price(*booking) for booking in bookings)
