"""For one ATM: on which days to come, and with how much."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

Ticket = TypeVar("Ticket")
_NOISE = 1e-9


class Appetite(NamedTuple):
    """By day, the `least` that it must have had in all by then, and the `most` that it can have.

    `holding` is the cost of a unit that is there a day early.
    """

    least: Sequence[float]
    most: Sequence[float]
    holding: float


class Call(NamedTuple, Generic[Ticket]):
    """A visit that could be made, by a van with this much room."""

    cost: float
    room: float
    ticket: Ticket


class Choice(NamedTuple, Generic[Ticket]):
    cost: float
    calls: list[Ticket | None]
    amounts: list[float]


def cheapest(appetite: Appetite, offers: Sequence[Iterable[Call[Ticket]]]) -> Choice[Ticket] | None:
    """At most one of each day's offers, with all cash as late as it can be. None if none will do.

    It works back from the last day, keeping each way that no other beats in both cost and the
    total that must have come before.
    """
    least, most, holding = appetite.least, appetite.most, max(appetite.holding, 0.0)
    ways: list[tuple[float, float, tuple[tuple[int, Ticket, float], ...]]] = [(least[-1], 0.0, ())]
    for day in reversed(range(len(least))):
        earlier, ceiling = (least[day - 1], most[day - 1]) if day else (0.0, 0.0)
        options = []
        for total, cost, visits in ways:
            cost += holding * total
            options.append((total, cost, visits))
            if total > earlier + _NOISE:
                for price, room, ticket in offers[day]:
                    before = max(earlier, total - room)
                    options.append((before, cost + price, (*visits, (day, ticket, total - before))))
        options.sort(key=lambda way: way[:2])
        ways = []
        for way in options:
            if way[0] <= ceiling + _NOISE and (not ways or way[1] < ways[-1][1]):
                ways.append(way)
    if not ways:
        return None
    _, cost, visits = ways[-1]
    choice = Choice[Ticket](cost, [None] * len(least), [0.0] * len(least))
    for day, ticket, amount in visits:
        choice.calls[day], choice.amounts[day] = ticket, amount
    return choice


def holding_cost(appetite: Appetite, amounts: Sequence[float]) -> float:
    return appetite.holding * sum(accumulate(amounts))
