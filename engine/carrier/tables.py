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
    """`size` is in truckloads, as text, so that 1/3 stays exact."""

    item: str
    size: str


@dataclass(frozen=True)
class Rate:
    """With `visited` the same as `destination`, a truck's price; otherwise an extra stop's."""

    destination: str
    visited: str
    cost: float


@dataclass(frozen=True)
class DemandPoint:
    """`max_trucks` limits those that have it as their destination."""

    point: str
    max_trucks: int | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True)
class CarrierTables:
    name: str
    orders: tuple[Load, ...] = ()
    items: tuple[Item, ...] = ()
    tariff: tuple[Rate, ...] = ()
    points: tuple[DemandPoint, ...] = ()
    origin: str = ""
