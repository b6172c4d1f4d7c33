"""Everything that the planner has given so far, and the problem that it adds up to."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from engine.errors import InputError, Place
from engine.intake.findings import Notice, quoted
from engine.intake.fleet import Fleet, fleet_of
from engine.intake.options import ReadOptions
from engine.intake.sites import Edits, SiteList, SiteRow, list_sites
from engine.intake.sites_file import SitesFile
from engine.model.locks import Locks
from engine.model.problem import Problem, Rules, Unserved
from engine.model.site import MAIN, Site
from engine.model.vehicle import VehicleType
from engine.travel import GreatCircle, Planar, Rounding, Travel, TravelMatrix
from engine.travel.straight import DETOUR_FACTOR, great_circle_km
from engine.wording import MINUTES_PER_DAY, counted, listed


class MissingDepotError(InputError):
    """The planner has to say where the vans start."""


class MissingDayError(InputError):
    """The planner has to choose one of the file's dates."""


@dataclass(frozen=True, eq=False)
class Draft:
    """A setting that is None comes from the file, or has its default.

    `depot` is a listed site's id, or an x and y (longitude and latitude). It replaces the file's.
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

    @cached_property
    def site_list(self) -> SiteList:
        return list_sites(self.file, self.edits, self.default_service_min)

    @cached_property
    def own_fleet(self) -> tuple[Fleet | None, list[Notice]]:
        """The fleet that came in the sites' file."""
        if self.file.ready_made:
            return self.file.ready_made.fleet, []
        if self.file.fleet_table is None:
            return None, []
        options = ReadOptions(decimal=self.file.options.decimal, times=self.file.options.times)
        return fleet_of(self.file.fleet_table, options)

    @property
    def fleet_in_use(self) -> Fleet:
        return (self.own_fleet[0] or (VehicleType(),)) if self.fleet is None else self.fleet

    @property
    def rules_in_use(self) -> Rules:
        return self.rules or (self.file.ready_made.rules if self.file.ready_made else Rules())

    @property
    def locks_in_use(self) -> Locks:
        if self.locks is None and self.file.ready_made:
            return self.file.ready_made.locks
        return self.locks or Locks()

    @property
    def name(self) -> str:
        title, dates = self.title, [self.day] if self.day else []
        with suppress(InputError):
            title = title or (self.file.ready_made.name if self.file.ready_made else "")
            if not dates and len(self.site_list.dates) == 1:
                dates = self.site_list.dates
        return ", ".join([title or PurePath(self.file.source.name).stem, *map(str, dates)])

    @property
    def travel(self) -> Travel:
        given = self.file.ready_made and self.file.ready_made.travel
        if isinstance(given, TravelMatrix):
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
        """All rows while no day is chosen. A row with no date belongs to every day."""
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

    @cached_property
    def problem(self) -> Problem:
        self._ask_for_what_is_missing()
        fleet = tuple(_with_depot_ids(vehicle, self.sites) for vehicle in self.fleet_in_use)
        try:
            return Problem(
                tuple(_in_working_hours(site, fleet) for site in self.sites),
                fleet,
                self.travel,
                rules=self.rules_in_use,
                locks=self.locks_in_use,
                name=self.name,
                set_aside=tuple(self._set_aside()),
            )
        except InputError as error:
            raise InputError(error.cause, self._place) from None

    @property
    def notices(self) -> list[Notice]:
        """What there is to say about the files. Rows that are set aside are listed apart."""
        return [*self.site_list.notices, *([] if self.fleet else self.own_fleet[1])]

    @property
    def problem_notices(self) -> list[Notice]:
        """What there is to say about the sites, the depot and the fleet together."""
        return [Notice(cause, self._place) for cause in _mismatches(self.problem)]

    @property
    def _place(self) -> Place:
        return self.file.source.place

    def _ask_for_what_is_missing(self) -> None:
        dates, rows = self.site_list.dates, self.site_list.rows
        if not any(row.site for row in rows):
            if any(row.needs_geocoding for row in rows):
                raise InputError(
                    "The rows have addresses but no coordinates. Geocode them first.", self._place
                )
            raise InputError(f"No row can be used. {''.join(map(str, self.site_list.faults[:1]))}")
        if self.day is None and len(dates) > 1:
            cause = f"The file has {counted(len(dates), 'date')}: {listed(dates)}. Choose the day."
            raise MissingDayError(cause, self._place)
        if self.day is not None and dates and self.day not in dates:
            raise MissingDayError(
                f"No row is for {self.day}. The dates are {listed(dates)}.", self._place
            )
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
        yield from self.file.ready_made.set_aside if self.file.ready_made else ()
        for row in self.rows_of_the_day:
            is_wanted = row.values["kind"] in ("atm", "hospital") or (
                row.values["kind"] == "branch"
                and (row.values.get("demand") or "demand" in row.faults)
            )
            if row.faults and is_wanted:
                label = row.values.get("name") or row.values["id"]
                reason = str(next(iter(row.faults.values())))
                yield Unserved(row.values["id"], label, reason, "Mend the row.")


def _with_depot_ids(vehicle: VehicleType, sites: Sequence[Site]) -> VehicleType:
    """A fleet may name its depots by id or by name."""
    depots = [site for site in sites if site.kind == "depot"]
    ids: dict[str | None, str] = {site.name: site.id for site in depots}
    ids |= {site.id: site.id for site in depots}
    start, end = vehicle.depot, vehicle.end_depot
    return replace(vehicle, depot=ids.get(start, start), end_depot=ids.get(end, end))


def _in_working_hours(site: Site, fleet: Fleet) -> Site:
    """A window comes round every day. Takes the turn of it in which the crews are most at work.

    So 01:00 to 03:00 is tonight for a night shift, and 19:00 to 10:00 is this morning for a day's.
    """
    first = min((vehicle.start_min for vehicle in fleet), default=0)
    last = max((vehicle.end_min for vehicle in fleet), default=math.inf)
    if math.inf in (site.close_min, last):
        return site
    turns = [
        (max(0.0, site.open_min + shift), site.close_min + shift)
        for shift in (0, -MINUTES_PER_DAY, MINUTES_PER_DAY)
        if shift == 0 or (site.open_min < MINUTES_PER_DAY and site.close_min + shift > 0)
    ]
    opens, closes = max(turns, key=lambda turn: max(-1, min(turn[1], last) - max(turn[0], first)))
    return replace(site, open_min=opens, close_min=closes)


def _mismatches(problem: Problem) -> Iterator[str]:
    stops, limited = (
        problem.stops,
        {n for v in problem.fleet for n, size in v.other_capacities.items() if size < math.inf},
    )
    for name in problem.dimensions:
        is_main = all(stop.demand_in(name) == stop.demand for stop in stops)
        if name != MAIN and name not in limited and not is_main:
            yield f"No van has a capacity_{name}, so demand_{name} is not limited."
    for name in sorted(limited - set(problem.dimensions)):
        yield f"No stop has a demand_{name}, so capacity_{name} limits nothing."
    if problem.travel.is_geographic and stops:
        lon, lat = [stop.x for stop in stops], [stop.y for stop in stops]
        for depot in problem.depots:
            km = great_circle_km(depot.y, depot.x, lat, lon).min()
            if km > 200 and great_circle_km(depot.x, depot.y, lat, lon).min() < km / 4:
                yield f"{depot.label} is {km:,.0f} km from any stop. Are its coordinates swapped?"
            elif km > 200:
                yield f"{depot.label} is {km:,.0f} km from any stop. Check its position."
