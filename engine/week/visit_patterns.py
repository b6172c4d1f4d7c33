"""For one ATM: on which days to come, and with how much."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

RouteT = TypeVar("RouteT")
_NOISE = 1e-9


class DeliveryBounds(NamedTuple):
    """By day, the `least` that it must have had in all by then, and the `most` that it can have.

    `holding` is the cost of a unit that is there a day early.
    """

    least: Sequence[float]
    most: Sequence[float]
    holding: float


class VisitOption(NamedTuple, Generic[RouteT]):
    """A visit that could be made, by a van with this much room."""

    cost: float
    room: float
    route: RouteT


class VisitPattern(NamedTuple, Generic[RouteT]):
    cost: float
    calls: list[RouteT | None]
    amounts: list[float]


def cheapest(
    bounds: DeliveryBounds, offers: Sequence[Iterable[VisitOption[RouteT]]]
) -> VisitPattern[RouteT] | None:
    """At most one of each day's offers, with all cash as late as it can be. None if none will do.

    It works back from the last day, keeping each way that no other beats in both cost and the
    total that must have come before.
    """
    least, most, holding = bounds.least, bounds.most, max(bounds.holding, 0.0)
    ways: list[tuple[float, float, tuple[tuple[int, RouteT, float], ...]]] = [(least[-1], 0.0, ())]
    for day in reversed(range(len(least))):
        earlier, ceiling = (least[day - 1], most[day - 1]) if day else (0.0, 0.0)
        options = []
        for total, cost, visits in ways:
            cost += holding * total
            options.append((total, cost, visits))
            if total > earlier + _NOISE:
                for price, room, route in offers[day]:
                    before = max(earlier, total - room)
                    options.append((before, cost + price, (*visits, (day, route, total - before))))
        options.sort(key=lambda way: way[:2])
        ways = []
        for way in options:
            if way[0] <= ceiling + _NOISE and (not ways or way[1] < ways[-1][1]):
                ways.append(way)
    if not ways:
        return None
    _, cost, visits = ways[-1]
    choice = VisitPattern[RouteT](cost, [None] * len(least), [0.0] * len(least))
    for day, route, amount in visits:
        choice.calls[day], choice.amounts[day] = route, amount
    return choice


def holding_cost(bounds: DeliveryBounds, amounts: Sequence[float]) -> float:
    return bounds.holding * sum(accumulate(amounts))
