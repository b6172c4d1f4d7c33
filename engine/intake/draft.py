"""Everything that the planner has given so far, and the problem that it adds up to."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Literal, Self

from engine.base.errors import InputError, Place
from engine.base.wording import MINUTES_PER_DAY, counted, listed, quoted
from engine.intake import consistency, waste
from engine.intake.columns import OUT_OF_SERVICE, UNKNOWN_ID
from engine.intake.driven_routes import DrivenRoutes, driven_in
from engine.intake.file_units import Units
from engine.intake.fleet import Fleet, fleet_beside_sites
from engine.intake.register.model import Outage, PlanSettings
from engine.intake.register.order_book import OrderBook
from engine.intake.site_cells import has_load, is_load
from engine.intake.sites import Edits, SiteList, SiteRow, list_sites
from engine.intake.sites_file import SitesFile
from engine.model.cassettes import CASSETTES
from engine.model.locks import Locks
from engine.model.plan import Route
from engine.model.problem import Problem, Unserved, has_rates
from engine.model.problem_data import refuse_too_many_stops
from engine.model.problem_name import title_and_date
from engine.model.rules import Rules
from engine.model.site import Site
from engine.model.travel import GreatCircle, Planar, Rounding, Travel, TravelMatrix
from engine.model.travel.straight import DETOUR_FACTOR
from engine.model.vehicle import VehicleType
from engine.roads.road_travel import RoadTravel
from engine.roads.source import Roads
from engine.tables.notices import Notice

_REMEDIES = {
    UNKNOWN_ID: "Correct the id, or add the site to the register.",
    OUT_OF_SERVICE: "Put it back in service in the register, or remove the order.",
}


class MissingDepotError(InputError):
    """There is no usable depot. The planner has to say where the vehicles start."""


class MissingDayError(InputError):
    """No day is chosen, or no row is for it. The planner has to choose one of the file's dates."""


@dataclass(frozen=True, eq=False)
class Draft:
    """The planner's inputs: a sites file, edits, a fleet and settings. `problem` combines them.

    A setting that is None comes from the file, or has its default; the `_in_use` properties give
    the result. `depot` is a listed site's id, or an x and y (longitude and latitude). It replaces
    the file's.
    """

    file: SitesFile
    title: str = ""
    origin: str = ""  # a line on where the data comes from, or how it was read
    edits: Edits = field(default_factory=dict)
    fleet: Fleet | None = None
    depot: str | tuple[float, float] | None = None
    day: dt.date | None = None
    rules: Rules | None = None
    locks: Locks | None = None
    rounding: Rounding | None = None
    detour_factor: float | None = None
    default_service_min: float = 0.0
    roads: Roads | Literal["none"] | None = None
    waste_rates: waste.WasteRates = field(default_factory=waste.WasteRates)
    driven: DrivenRoutes | None = None  # the routes as the bank drives them now
    register_id: str = ""  # the stored register of which this is a day
    register_settings: PlanSettings | None = None  # those that it was made with from this file
    currency: str | None = None
    load_unit: str | None = None  # of the main load; "" for cash

    @property
    def orders(self) -> OrderBook | None:
        """The orders, if the sites come from a register."""
        with suppress(InputError):
            return self.file.embedded.orders if self.file.embedded else None
        return None

    @cached_property
    def site_list(self) -> SiteList:
        """The file's rows for all dates, with the edits applied."""
        return list_sites(self.file, self.edits, self.default_service_min, self.waste_rates)

    @property
    def has_sites(self) -> bool:
        """Whether the file can be read, and has a row with a position or an address."""
        with suppress(InputError):
            return any(
                row.site or row.needs_geocoding or row.rough_match for row in self.site_list.rows
            )
        return False

    @property
    def rough_rows(self) -> list[SiteRow]:
        """The day's rows whose rough match the planner has yet to confirm or replace."""
        with suppress(InputError):
            return [row for row in self.rows_of_the_day if row.rough_match]
        return []

    @cached_property
    def own_fleet(self) -> tuple[Fleet | None, list[Notice]]:
        """The fleet that came in the sites file, if any, and the notices from reading it."""
        if self.file.embedded:
            return self.file.embedded.fleet, []
        if self.file.fleet_table is None:
            return None, []
        return fleet_beside_sites(self.file.fleet_table, self.file.options)

    @property
    def fleet_in_use(self) -> Fleet:
        fleet = (self.own_fleet[0] or (VehicleType(),)) if self.fleet is None else self.fleet
        with suppress(InputError):
            if any(vehicle.other_capacities for vehicle in fleet) and not self.file.embedded:
                return consistency.with_main_capacity(fleet, self.file.table)
        return fleet

    @property
    def rules_in_use(self) -> Rules:
        return self.rules or (self.file.embedded.rules if self.file.embedded else Rules())

    @cached_property
    def units(self) -> Units:
        """The units of its figures. It has them even while it is not yet a problem."""
        given, is_priced = self.file.units, False
        with suppress(InputError):
            is_priced = has_rates(self.fleet_in_use)
        return Units(
            given.currency if self.currency is None else self.currency,
            given.load_unit if self.load_unit is None else self.load_unit,
            is_priced,
        )

    @property
    def lacks_currency(self) -> bool:
        """Whether it has money in no known currency, and the planner has not said to do without."""
        currency, load_unit, is_priced = self.units
        return self.currency is None and not currency and (is_priced or not load_unit)

    @property
    def locks_in_use(self) -> Locks:
        if self.locks is None and self.orders:
            return Locks(routes=self.vans_out)
        if self.locks is None and self.file.embedded:
            return self.file.embedded.locks
        return self.locks or Locks()

    @property
    def vans_out(self) -> tuple[Route, ...]:
        """An empty route for each van that the register has out of service on this day."""
        names = self.orders.register.vans_out(self.day) if self.orders and self.day else {}
        return (
            tuple(consistency.empty_routes(names, self.fleet_in_use, self.sites)) if names else ()
        )

    @property
    def settings(self) -> PlanSettings:
        """What would stay for another day: no past arrivals, and a curfew as a time of day."""
        rules, roads = self.rules_in_use, self.roads_in_use
        is_daily = rules.security.curfew_min < MINUTES_PER_DAY
        security = replace(rules.security, past_arrivals={}, is_curfew_daily=is_daily)
        straight = None if roads else self.travel
        rounding = straight.rounding if isinstance(straight, GreatCircle | Planar) else "none"
        detour_factor = getattr(straight, "detour_factor", DETOUR_FACTOR)
        return PlanSettings(
            self.fleet_in_use,
            replace(rules, security=security),
            None if rounding == "none" else rounding,
            None if detour_factor == DETOUR_FACTOR else detour_factor,
            self.default_service_min,
            roads,
            self.waste_rates,
        )

    @property
    def base_settings(self) -> PlanSettings | None:
        """The settings of its register, as this day last took them."""
        return self.orders.register.settings if self.orders else self.register_settings

    def with_settings(self, settings: PlanSettings) -> Self:
        return replace(self, **vars(settings))

    @property
    def date(self) -> dt.date | None:
        """The chosen day, the file's only date, or the date that ends an exported plan's name."""
        return title_and_date(self.name)[1]

    @property
    def name(self) -> str:
        """The problem's name: its title or else the file's name, and the date if there is one."""
        title, dates = self.title, [self.day] if self.day else []
        with suppress(InputError):
            title = title or (self.file.embedded.name if self.file.embedded else "")
            if not dates and len(self.site_list.dates) == 1:
                dates = self.site_list.dates
        return ", ".join([title or PurePath(self.file.source.name).stem, *map(str, dates)])

    @property
    def is_sample(self) -> bool:
        """Whether it is a sample. In the dashboard, only a sample has a title."""
        return bool(self.title)

    @property
    def roads_in_use(self) -> Roads | None:
        given = self.file.embedded and self.file.embedded.travel
        if self.roads is None and isinstance(given, RoadTravel):
            return given.roads
        return self.roads if isinstance(self.roads, Roads) else None

    @property
    def has_waste(self) -> bool:
        """Whether any row has the columns from which a hospital's waste is worked out."""
        return any(row.values.keys() & waste.COLUMNS for row in self.site_list.rows)

    @cached_property
    def driven_in_use(self) -> DrivenRoutes | None:
        return self.driven or driven_in(self.file.source.name, self.site_list.rows)

    @cached_property
    def travel(self) -> Travel:
        """The source of distances: the chosen roads, the file's own, or else straight lines."""
        given = self.file.embedded and self.file.embedded.travel
        if isinstance(self.roads, Roads):
            return RoadTravel(self.roads, self.sites, is_geographic=self.file.is_geographic)
        if isinstance(given, TravelMatrix | RoadTravel) and self.roads is None:
            return given
        rounding = self.rounding or (
            given.rounding if isinstance(given, GreatCircle | Planar) else "none"
        )
        if not self.file.is_geographic:
            return Planar(rounding=rounding)
        detour_factor = getattr(given, "detour_factor", DETOUR_FACTOR)
        if self.detour_factor is not None:
            detour_factor = self.detour_factor
        return GreatCircle(detour_factor=detour_factor, rounding=rounding)

    @property
    def rows_of_the_day(self) -> list[SiteRow]:
        """The chosen day's rows, or all if none is chosen. A row with no date is in every day."""
        rows = self.site_list.rows
        return [row for row in rows if self.day is None or row.date in (self.day, None)]

    @cached_property
    def sites(self) -> tuple[Site, ...]:
        """The usable sites of the day, with the chosen depot."""
        sites = [row.site for row in self.rows_of_the_day if row.site]
        if self.depot is None:
            return tuple(sites)
        depot = self._chosen_depot(sites)
        return (depot, *(site for site in sites if site.kind != "depot" and site.id != depot.id))

    @property
    def unmeasured_count(self) -> int:
        """How many sites `problem` would first have to measure road legs for."""
        with suppress(InputError):
            self._ask_for_what_is_missing()
            return self.travel.unmeasured_count() if isinstance(self.travel, RoadTravel) else 0
        return 0

    @cached_property
    def cut_off(self) -> dict[str, str]:
        """The sites that the roads do not reach, by id, each with the reason."""
        reasons = self.travel.cut_off(self.sites)
        depots = [site for site in self.sites if site.kind == "depot"]
        if depots and all(depot.id in reasons for depot in depots):
            cause = f"{depots[0].label} is not on the roads. {reasons[depots[0].id]}"
            raise InputError(f"{cause} Move it, or choose other roads.", self._place)
        return reasons

    @cached_property
    def problem(self) -> Problem:
        """The problem to solve. Raises `InputError` if an input is missing or unusable."""
        self._ask_for_what_is_missing()
        lost = {*self.cut_off, *self._closed_depots}
        based = (consistency.with_depot_ids(vehicle, self.sites) for vehicle in self.fleet_in_use)
        fleet = tuple(consistency.without_lost_depots(vehicle, lost) for vehicle in based)
        sites = [site for site in self.sites if site.id not in self.cut_off]
        try:
            return Problem(
                tuple(sites),
                fleet,
                self.travel,
                rules=self._with_earlier_arrivals(self._with_daily_curfew(self.rules_in_use)),
                locks=self.locks_in_use,
                name=self.name,
                set_aside=tuple(self._set_aside()),
                currency=self.units.currency,
                load_unit=self.units.load_unit,
            )
        except InputError as error:
            raise InputError(error.cause, self._place) from None

    @property
    def notices(self) -> list[Notice]:
        """Notices about the files. Rows that are set aside are listed in `site_list.faults`."""
        return [*self.site_list.notices, *([] if self.fleet else self.own_fleet[1])]

    @property
    def problem_notices(self) -> list[Notice]:
        """Notices about how the sites, the depot, the fleet and the roads fit together."""
        causes = list(consistency.mismatches(self.problem))
        packed = filter(self.rules_in_use.security.takes_cassettes, self.sites)
        if (
            any(CASSETTES in site.other_demands for site in packed)
            and not self.file.is_exported_plan
        ):
            causes.append("The denominations give each ATM's cassettes, in place of the file's.")
        lost = [site for site in self.sites if site.id in self.cut_off]
        causes += [f"{s.label} is left out. {self.cut_off[s.id]}" for s in lost if not s.is_stop]
        if stops := [site.label for site in lost if site.is_stop]:
            causes.append(f"Not on the roads, and so unserved: {listed(stops)}.")
        causes += {f"{o.in_words()}, so its vans stay in." for o in self._closed_depots.values()}
        remarks = self.roads_in_use.remarks if self.roads_in_use else ()
        return [
            *(Notice(cause, self._place, is_grave=True) for cause in causes),
            *(Notice(remark, Place()) for remark in remarks),
        ]

    @property
    def _place(self) -> Place:
        return self.file.source.place

    @property
    def _closed_depots(self) -> dict[str, Outage]:
        """The register's depots that are out of service on this day, by their ids and names."""
        if not (self.orders and self.day):
            return {}
        register = self.orders.register
        return {
            name: outage
            for site_id, site in register.by_id.items()
            if site["kind"] == "depot" and (outage := register.outage_of(site_id, self.day))
            for name in (site_id, site.get("name", site_id))
        }

    def _with_daily_curfew(self, rules: Rules) -> Rules:
        """A curfew that the planner gives is a time of day. One in an exported plan stays as is."""
        curfew_min, embedded = rules.security.curfew_min, self.file.embedded
        if embedded and curfew_min == embedded.rules.security.curfew_min:
            return rules
        is_daily = curfew_min < MINUTES_PER_DAY
        return replace(rules, security=replace(rules.security, is_curfew_daily=is_daily))

    def _with_earlier_arrivals(self, rules: Rules) -> Rules:
        security = rules.security
        if not (self.orders and security.arrival_gap_min):
            return rules
        past = {**self.orders.earlier.arrivals, **security.past_arrivals}
        return replace(rules, security=replace(security, past_arrivals=past))

    def _ask_for_what_is_missing(self) -> None:
        dates, rows = self.site_list.dates, self.site_list.rows
        if not any(row.site for row in rows):
            if any(row.needs_geocoding for row in rows):
                raise InputError(
                    "The rows have addresses but no coordinates. Geocode them first.", self._place
                )
            if any(row.rough_match for row in rows):
                cause = "The addresses were found only roughly. Confirm or place them first."
                raise InputError(cause, self._place)
            raise InputError(f"No row can be used. {''.join(map(str, self.site_list.faults[:1]))}")
        if self.day is None and len(dates) > 1:
            cause = f"The file has {counted(len(dates), 'date')}: {listed(dates)}. Choose the day."
            raise MissingDayError(cause, self._place)
        if self.day is not None and dates and self.day not in dates:
            raise MissingDayError(
                f"No row is for {self.day}. The dates are {listed(dates)}.", self._place
            )
        refuse_too_many_stops(sum(site.is_stop for site in self.sites), self._place)
        if not any(site.kind == "depot" for site in self.sites):
            lost = [f for row in rows if row.values["kind"] == "depot" for f in row.faults.values()]
            cause = f"The depot cannot be used. {lost[0]}" if lost else "There is no depot."
            raise MissingDepotError(
                f"{cause} Say where the vans start.", None if lost else self._place
            )

    def _chosen_depot(self, sites: Sequence[Site]) -> Site:
        if isinstance(self.depot, str):
            everywhere = [*sites, *(row.site for row in self.site_list.rows if row.site)]
            found = [site for site in everywhere if site.id == self.depot]
            for site in found or [site for site in everywhere if site.name == self.depot]:
                return replace(site, kind="depot", demand=0.0, pickup=0.0)
            raise MissingDepotError(f"No site {quoted(self.depot)} can be the depot.", self._place)
        assert self.depot is not None
        x, y = self.depot
        if self.file.is_geographic and not (abs(x) <= 180 and abs(y) <= 90):
            raise MissingDepotError(f"The depot's position {y:g}, {x:g} is out of range.")
        depot_id, taken = "depot", {site.id for site in sites if site.kind != "depot"}
        while depot_id in taken:
            depot_id += "'"
        return Site(depot_id, x, y, kind="depot", name="Depot")

    def _set_aside(self) -> Iterator[Unserved]:
        yield from self.file.embedded.set_aside if self.file.embedded else ()
        for row in self.rows_of_the_day:
            is_ordered = has_load(row.values) or any(map(is_load, row.faults))
            kind = row.values["kind"]
            if row.faults and kind != "depot" and (kind != "branch" or is_ordered):
                label = row.values.get("name") or row.values["id"]
                name, fault = next(iter(row.faults.items()))
                if name in _REMEDIES:
                    yield Unserved(row.values["id"], label, fault.cause, _REMEDIES[name])
                else:
                    yield Unserved(row.values["id"], label, str(fault), "Mend the row.")
        for site in self.sites:
            if site.is_stop and site.id in self.cut_off:
                remedy = "Check its position or node, or use roads that reach it."
                yield Unserved(site.id, site.label, self.cut_off[site.id], remedy)
