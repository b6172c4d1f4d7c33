"""The planner's four tables, as read or typed. They need not agree with each other yet."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Load:
    """Whole units of an item for a point: an order, or the part of one that is on a truck."""

    point: str
    item: str
    units: int


@dataclass(frozen=True)
class Item:
    """A kind of item. `size` is one unit's, in truckloads, as text so that 1/3 stays exact."""

    item: str
    size: str


@dataclass(frozen=True)
class Rate:
    """A line of the tariff: the cost of an extra stop at `visited` on the way to `destination`.

    With `visited` the same as `destination`, it is the price of the truck.
    """

    destination: str
    visited: str
    cost: float


@dataclass(frozen=True)
class DemandPoint:
    """A delivery point. `max_trucks` limits the trucks that have it as their destination."""

    point: str
    max_trucks: int | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True)
class CarrierTables:
    """The orders, items, tariff and points under one name. `origin` credits their source.

    `currency` is that of the tariff, or "" if none is known.
    """

    name: str
    orders: tuple[Load, ...] = ()
    items: tuple[Item, ...] = ()
    tariff: tuple[Rate, ...] = ()
    points: tuple[DemandPoint, ...] = ()
    origin: str = ""
    currency: str = ""

    @property
    def load_unit(self) -> str:
        return "truckloads"

    @property
    def has_rates(self) -> bool:
        return True
