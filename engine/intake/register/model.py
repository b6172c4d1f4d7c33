"""The register: the sites, the fleet and the settings that stay from day to day."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import listed, number, quoted, short_date
from engine.intake.columns import IS_DAILY
from engine.intake.register.site_index import SiteIndex
from engine.intake.site_cells import SiteCells, StoredCells, for_storing, overridden
from engine.intake.waste import COLUMNS as WASTE_COLUMNS
from engine.intake.waste import WasteRates
from engine.model.cassettes import check_slots
from engine.model.rules import Rules
from engine.model.site import KINDS
from engine.model.travel import Rounding
from engine.model.vehicle import VehicleType, named_vehicles
from engine.roads.source import Roads

# The columns that a register keeps. Its `demand` is only the usual amount, and never an order.
KEPT_COLUMNS = (
    *("id", "name", "kind", "lat", "lon", "x", "y", "address", "district", "city", "service_min"),
    *("open", "close", "release", "priority", "requires", "demand", "max_stock", "slots", "stock"),
    *("depot", "node", "note", *sorted(WASTE_COLUMNS)),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class PlanSettings:
    """The fleet, the rules and the distances. Each is the field of a `Draft` with its name."""

    fleet: tuple[VehicleType, ...]
    rules: Rules = field(default_factory=Rules)
    rounding: Rounding | None = None
    detour_factor: float | None = None
    default_service_min: float = 0.0
    roads: Roads | None = None
    waste_rates: WasteRates = field(default_factory=WasteRates)

    def unlocated(self) -> Self:
        """A copy for storing, whose roads have no `location`."""
        return replace(self, roads=self.roads and self.roads.unlocated())


@dataclass(frozen=True)
class Outage:
    """A site or, with `is_van`, a van that is out of service on both dates and between them."""

    id: str
    first: dt.date
    last: dt.date | None = None  # None for until further notice
    reason: str = ""
    is_van: bool = False

    def __post_init__(self) -> None:
        if self.last and self.last < self.first:
            raise InputError(f"The last day out of service, {self.last}, is before the first.")

    def covers(self, day: dt.date) -> bool:
        return self.first <= day <= (self.last or day)

    def in_words(self) -> str:
        until = f" to {short_date(self.last)}" if self.last else " until further notice"
        reason = f" ({self.reason})" if self.reason else ""
        return f"{self.id} is out of service from {short_date(self.first)}{until}{reason}"


@dataclass(frozen=True)
class StandingOrder:
    """An order that comes by itself on some weekdays. Monday is 0."""

    id: str
    weekdays: tuple[int, ...]
    demand: float = 0.0
    pickup: float = 0.0

    def __post_init__(self) -> None:
        if not (self.weekdays and set(self.weekdays) <= set(range(len(WEEKDAYS)))):
            raise InputError("A standing order needs at least one day of the week.")
        if min(self.demand, self.pickup) < 0 or not (self.demand or self.pickup):
            raise InputError("A standing order needs an amount to deliver or to collect.")

    @property
    def days(self) -> str:
        return listed(WEEKDAYS[day] for day in self.weekdays)


@dataclass(frozen=True)
class LogEntry:
    """What one change did to a register, a sentence for each thing, and who made it when."""

    made_at: dt.datetime
    author: str
    changes: tuple[str, ...]


@dataclass(frozen=True)
class Register:
    """A bank's network. `sites` has each site's cells, under an id that is unique."""

    name: str
    sites: tuple[StoredCells, ...]
    settings: PlanSettings
    is_geographic: bool = True
    currency: str = ""
    outages: tuple[Outage, ...] = ()
    standing_orders: tuple[StandingOrder, ...] = ()
    log: tuple[LogEntry, ...] = ()
    load_unit: str = ""  # of the main load; "" for cash

    def __post_init__(self) -> None:
        if len(self.by_id) < len(self.sites):
            raise InputError("Two sites of the register have the same id.")
        if len(self.sites) > limits.SITE_ROWS:
            raise InputError(f"A register holds up to {number(limits.SITE_ROWS)} sites.")
        if not any(site["kind"] == "depot" for site in self.sites):
            raise InputError("A register needs a depot. Say where the vans start.")

    @cached_property
    def by_id(self) -> dict[str, SiteCells]:
        return {str(site["id"]): site for site in self.sites}

    @cached_property
    def index(self) -> SiteIndex:
        return SiteIndex(self.by_id)

    @property
    def axes(self) -> tuple[str, str]:
        """The columns of a position, in the order in which people write them."""
        return ("lat", "lon") if self.is_geographic else ("x", "y")

    def label(self, site_id: str) -> str:
        """The site's id, with its name if it has one."""
        name = self.by_id[site_id].get("name", site_id)
        return site_id if name == site_id else f"{site_id} {name}"

    def outage_of(self, site_id: str, day: dt.date) -> Outage | None:
        outages = (each for each in self.outages if each.id == site_id and not each.is_van)
        return next((outage for outage in outages if outage.covers(day)), None)

    def vans_out(self, day: dt.date) -> dict[str, Outage]:
        """By van name, the outages on that day."""
        return {each.id: each for each in self.outages if each.is_van and each.covers(day)}

    def with_sites(self, sites: Iterable[SiteCells]) -> Self:
        """The register with just these sites. What it had for the others goes with them."""
        kept = tuple(map(kept_cells, sites))
        ids = {site["id"] for site in kept}
        gone = _depot_names(self.sites) - _depot_names(kept)
        for vehicle in self.settings.fleet:
            for depot in gone & {vehicle.depot, vehicle.end_depot}:
                raise InputError(f"The vans {quoted(vehicle.name)} need the depot {depot}.")
        return replace(
            self,
            sites=kept,
            outages=tuple(each for each in self.outages if each.is_van or each.id in ids),
            standing_orders=tuple(each for each in self.standing_orders if each.id in ids),
        )

    def with_site(self, site_id: str, changes: SiteCells | None) -> Self:
        """The register with this site added, changed or, for None, retired."""
        sites = dict(self.by_id)
        if changes is None:
            sites.pop(site_id, None)
        else:
            site = overridden(sites.get(site_id, {"kind": "atm"}), {**changes, "id": site_id})
            self._check(site)
            sites[site_id] = site
        return self.with_sites(sites.values())

    def with_settings(self, settings: PlanSettings) -> Self:
        """The register with these settings. The outages of a van that has gone go with it."""
        vans = named_vehicles(settings.fleet)
        outages = tuple(each for each in self.outages if not each.is_van or each.id in vans)
        return replace(self, settings=settings, outages=outages)

    def with_outage(self, outage: Outage) -> Self:
        """Adds an outage. Its `id` may be a van's name, or anything that finds a site."""
        if outage.is_van and outage.id not in named_vehicles(self.settings.fleet):
            raise InputError(f"The register's fleet has no van {quoted(outage.id)}.")
        found = outage if outage.is_van else replace(outage, id=self.index.require(outage.id))
        return replace(self, outages=tuple(dict.fromkeys([*self.outages, found])))

    def with_standing_order(self, order: StandingOrder) -> Self:
        """Adds a standing order. Its `id` may be anything that finds a site."""
        order = replace(order, id=self.index.require(order.id))
        if self.by_id[order.id]["kind"] == "depot":
            raise InputError(f"{order.id} is a depot, which takes no order.")
        for other in self.standing_orders:
            if other.id == order.id and set(other.weekdays) & set(order.weekdays):
                raise InputError(f"{order.id} already has a standing order on {other.days}.")
        return replace(self, standing_orders=(*self.standing_orders, order))

    def without(self, entry: Outage | StandingOrder) -> Self:
        return replace(
            self,
            outages=tuple(each for each in self.outages if each != entry),
            standing_orders=tuple(each for each in self.standing_orders if each != entry),
        )

    def _check(self, site: SiteCells) -> None:
        if site.get("kind") not in KINDS:
            raise InputError(f"The kind of {site['id']} must be {listed(KINDS, conjunction='or')}.")
        if not all(axis in site for axis in self.axes):
            raise InputError(f"{site['id']} needs a position.")
        if self.is_geographic and not (abs(site["lat"]) <= 90 and abs(site["lon"]) <= 180):
            raise InputError(f"The position {site['lat']:g}, {site['lon']:g} is out of range.")
        check_slots(site.get("slots", 1))


def _depot_names(sites: Iterable[SiteCells]) -> set[str]:
    """What a fleet may call its depots: their ids and their names."""
    depots = (site for site in sites if site["kind"] == "depot")
    return {depot[column] for depot in depots for column in ("id", "name") if column in depot}


def kept_cells(cells: SiteCells) -> StoredCells:
    """The part of a row that stays from day to day. The cash in an ATM does not."""
    stored = for_storing(cells)
    if cells["kind"] not in ("depot", "branch"):
        stored.pop("stock", None)
    if not stored.get("demand") or cells["kind"] == "depot" or cells.keys() & WASTE_COLUMNS:
        stored.pop("demand", None)
    return {name: value for name, value in stored.items() if name in _KEPT}


_KEPT = frozenset({*KEPT_COLUMNS, IS_DAILY})
