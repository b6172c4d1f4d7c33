"""Lot sizing for one ATM: on which days to visit it, and with how much."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

RouteT = TypeVar("RouteT")
_NOISE = 1e-9


class DeliveryBounds(NamedTuple):
    """The `least` and the `most` that an ATM may have received in all, by each day.

    `holding` is the cost of a unit that is there a day early.
    """

    least: Sequence[float]
    most: Sequence[float]
    holding: float


class VisitOption(NamedTuple, Generic[RouteT]):
    """A possible visit: its insertion cost, and the room for cash on its route."""

    cost: float
    room: float
    route: RouteT


class VisitPattern(NamedTuple, Generic[RouteT]):
    """One ATM's visits: by day, the route that visits it, or None, and the amount delivered."""

    cost: float
    routes: list[RouteT | None]
    amounts: list[float]


def cheapest(
    bounds: DeliveryBounds, options: Sequence[Iterable[VisitOption[RouteT]]]
) -> VisitPattern[RouteT] | None:
    """The cheapest pattern that keeps the bounds, or None if there is none.

    It takes at most one of each day's options, and delivers all cash as late as it can. The dynamic
    programme works back from the last day. It keeps each label that no other beats in both cost and
    the total that must have come before.
    """
    least, most, holding = bounds.least, bounds.most, max(bounds.holding, 0.0)
    labels: list[tuple[float, float, tuple[tuple[int, RouteT, float], ...]]] = [
        (least[-1], 0.0, ())
    ]
    for day in reversed(range(len(least))):
        earlier, ceiling = (least[day - 1], most[day - 1]) if day else (0.0, 0.0)
        extended = []
        for total, cost, visits in labels:
            cost += holding * total
            extended.append((total, cost, visits))
            if total > earlier + _NOISE:
                for visit_cost, room, route in options[day]:
                    before = max(earlier, total - room)
                    extended.append(
                        (before, cost + visit_cost, (*visits, (day, route, total - before)))
                    )
        extended.sort(key=lambda label: label[:2])
        labels = []
        for label in extended:
            if label[0] <= ceiling + _NOISE and (not labels or label[1] < labels[-1][1]):
                labels.append(label)
    if not labels:
        return None
    _, cost, visits = labels[-1]
    pattern = VisitPattern[RouteT](cost, [None] * len(least), [0.0] * len(least))
    for day, route, amount in visits:
        pattern.routes[day], pattern.amounts[day] = route, amount
    return pattern


def holding_cost(bounds: DeliveryBounds, amounts: Sequence[float]) -> float:
    """The cost of holding each day's delivery from that day to the end of the week."""
    return bounds.holding * sum(accumulate(amounts))
