"""One day's orders under a tariff, checked and ready to solve."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeVar

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import listed, number, quoted
from engine.carrier.tables import CarrierTables

_FINEST_SAFE_GRID = 10**5
_SHRINKAGE = 1 - 3.7e-5  # no round number, so that rounded sizes do not add up to it

Key = TypeVar("Key")
_Listed = TypeVar("_Listed")


@dataclass(frozen=True)
class Shipment:
    """The checked input of a loading problem.

    `orders` are units by point and item, and `sizes` are truckloads per unit. `rates` are by
    destination and visited point. `most_trucks` has only the destinations that are limited.
    """

    orders: Mapping[str, Mapping[str, int]]
    sizes: Mapping[str, Fraction]
    rates: Mapping[str, Mapping[str, float]]
    most_trucks: Mapping[str, int]

    @cached_property
    def truckloads(self) -> dict[str, Fraction]:
        """The size of each point's order, in truckloads."""
        return {
            point: sum((self.sizes[item] * units for item, units in order.items()), Fraction())
            for point, order in self.orders.items()
        }

    @cached_property
    def shrinkage(self) -> float:
        """The factor, 1 or just under, by which the models multiply sizes.

        Six of 0.166666667 overfill a truck by less than the solver's tolerance, where its bounds go
        wrong. Shrunk, they plainly fit, and it is the exact check that refuses them.
        """
        sizes = (self.sizes[item] for order in self.orders.values() for item in order)
        is_safe = math.lcm(*(size.denominator for size in sizes)) <= _FINEST_SAFE_GRID
        return 1.0 if is_safe else _SHRINKAGE

    def price(self, destination: str, points: Iterable[str]) -> float:
        """The price of one truck with these stops.

        It pays for its destination whether it unloads there or not.
        """
        return sum(self.rates[destination][point] for point in sorted({destination, *points}))

    def only(self, points: Collection[str], taken: Mapping[str, int]) -> Self:
        """The shipment of only these points' orders, with the limits lowered by `taken` trucks."""
        left = {
            point: max(0, most - taken.get(point, 0)) for point, most in self.most_trucks.items()
        }
        return replace(
            self, orders={point: self.orders[point] for point in points}, most_trucks=left
        )


def shipment_of(tables: CarrierTables) -> Shipment:
    """Checks the tables against each other, and returns their shipment.

    Raises InputError if they are empty, disagree or are too large.
    """
    for name in ("orders", "items", "tariff"):
        if not getattr(tables, name):
            raise InputError(
                f"The table of {name} is empty." if name != "tariff" else "The tariff is empty."
            )
    sizes = _without_conflicts(
        "size of the item", ((i.item, read_size(i.size, i.item)) for i in tables.items)
    )
    orders: dict[str, Counter[str]] = defaultdict(Counter)
    for order in (order for order in tables.orders if order.units):
        orders[order.point][order.item] += order.units
    if not orders:
        raise InputError("Every order is for 0 units.")
    ordered = dict.fromkeys(item for order in orders.values() for item in order)
    _refuse("Ordered, but not among the items", (item for item in ordered if item not in sizes))
    _refuse("Larger than a truck", (item for item in ordered if sizes[item] > 1))

    prices = _without_conflicts(
        "cost of", (((r.destination, r.visited), r.cost) for r in tables.tariff)
    )
    rates: dict[str, dict[str, float]] = {d: {} for d, visited in prices if d == visited}
    _refuse(
        "The tariff has stops, but no truck's price, for", (d for d, _ in prices if d not in rates)
    )
    for (destination, visited), cost in prices.items():
        rates[destination][visited] = cost
    most = _without_conflicts(
        "limit of", ((p.point, p.max_trucks) for p in tables.points if p.max_trucks is not None)
    )
    _refuse("Trucks are limited, but none has a price, for", (p for p in most if p not in rates))
    reached = {point for d, points in rates.items() if most.get(d) != 0 for point in points}
    _refuse("No truck may visit", (point for point in orders if point not in reached))

    shipment = Shipment(dict(orders), sizes, rates, most)
    total = math.ceil(sum(shipment.truckloads.values()))
    if len(orders) > limits.CARRIER_POINTS or total > limits.CARRIER_TRUCKLOADS:
        raise InputError(
            f"The orders are {number(total)} truckloads for {number(len(orders))} points, and "
            f"the limits are {limits.CARRIER_TRUCKLOADS} and {limits.CARRIER_POINTS}. "
            "Are the sizes right?"
        )
    return shipment


def read_size(text: str, item: str) -> Fraction:
    """Reads an item's size in truckloads, from a decimal or a fraction such as 1/3.

    No size reaches a thousand, so a comma is a decimal mark. Raises InputError unless the text is a
    number above 0.
    """
    plain, size = "".join(text.split()).replace(",", "."), Fraction()
    if re.fullmatch(r"\d{1,9}/[1-9]\d{0,8}|\d{0,9}\.?\d{1,20}([eE]-\d\d?)?", plain):
        size = Fraction(plain)
    if not size:
        hint = " Excel may have made a date of it." if re.match(r"\d{4}-\d\d-", plain) else ""
        cause = "is not a share of a truck above 0, such as 0.25 or 1/3"
        raise InputError(f"The size of {quoted(item)}, {quoted(text)}, {cause}.{hint}")
    # A workbook holds =1/3 as 0.3333333333333333, of which three would not quite fill a truck.
    simple = size.limit_denominator(100_000)
    return simple if abs(simple - size) < size / 10**14 else size


def _without_conflicts(what: str, pairs: Iterable[tuple[Key, _Listed]]) -> dict[Key, _Listed]:
    """The pairs as a dict. Raises InputError if a key is given two different values."""
    found: dict[Key, _Listed] = {}
    for key, value in pairs:
        if found.setdefault(key, value) != value:
            name = (
                " with a stop at ".join(map(quoted, dict.fromkeys(key)))
                if isinstance(key, tuple)
                else quoted(key)
            )
            raise InputError(f"The {what} {name} is given twice, with different values.")
    return found


def _refuse(fault: str, names: Iterable[str]) -> None:
    """Raises InputError with the fault and the names, if there are any names."""
    if found := dict.fromkeys(names):
        raise InputError(f"{fault}: {listed(map(quoted, found))}.")
