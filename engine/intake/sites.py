"""Turns records into sites: applies edits and defaults, makes ids unique, sets bad rows aside."""

import datetime as dt
import gc
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from engine.base.errors import Place
from engine.base.wording import MINUTES_PER_DAY, counted, listed, quoted
from engine.intake import waste
from engine.intake.columns import IS_URGENT, OUT_OF_SERVICE, SITE_TIMES, UNKNOWN_ID
from engine.intake.outliers import check_outliers
from engine.intake.positions import position_columns
from engine.intake.rough_matches import RoughMatch
from engine.intake.site_cells import has_daily_times, overridden, times_of, with_window_as_times
from engine.intake.sites_file import SitesFile
from engine.model.cassettes import MOST_SLOTS
from engine.model.site import Site, SiteKind
from engine.tables.currencies import code_of
from engine.tables.notices import Choice, NoDemandNotice, Notice
from engine.tables.records import Record
from engine.tables.schema import fold
from engine.tables.sheet import plain_label
from engine.tables.table import could_be_amounts
from engine.tables.values.keys import read_keys
from engine.tables.values.numbers import several_currencies
from engine.tables.values.status import is_in_service
from engine.tables.values.times import PlainMinutes

# By row: the new values of its cells (None empties one), or None to delete it.
Edits = Mapping[int, Mapping[str, Any] | None]

_DEPOT_NAMES = ("depot", "depo")
_LONG_SERVICE_MIN = 240
_SET_ASIDE = "The row is set aside."

_KIND_WORDS: dict[SiteKind, str] = {
    "atm": "atm, atms, bankamatik, cash machine, customer, client, stop, musteri",
    "hospital": "hospital, hastane, clinic, klinik",
    "branch": "branch, sube, bank branch, banka subesi",
    "depot": "depot, depo, vault, cash centre, cash center, nakit merkezi, merkez, warehouse",
}
_KINDS = {fold(word): kind for kind, words in _KIND_WORDS.items() for word in words.split(",")}


class SiteRow(NamedTuple):
    """A row of the file as it was understood. It has a `site`, or else `faults` by column."""

    row: int
    values: Mapping[str, Any]
    faults: Mapping[str, Notice]
    site: Site | None
    rough_match: RoughMatch | None = None  # while it waits for the planner

    @property
    def date(self) -> dt.date | None:
        return self.values.get("date")

    @property
    def distinct_faults(self) -> list[Notice]:
        """One fault for each cause. A blank position is a fault in two columns, but counts once."""
        by_cause: dict[str, Notice] = {}
        for fault in self.faults.values():
            by_cause.setdefault(fault.cause, fault)
        return list(by_cause.values())

    @property
    def address(self) -> str:
        return _address_of(self.values)

    @property
    def needs_geocoding(self) -> bool:
        return bool(self.address) and "lat" in self.faults and not self.rough_match


@dataclass(frozen=True)
class SiteList:
    """The rows of a sites file for all its dates, usable or not, and the notices about them."""

    rows: tuple[SiteRow, ...]
    notices: tuple[Notice, ...]

    @property
    def dates(self) -> list[dt.date]:
        return sorted({row.date for row in self.rows if row.date})

    @property
    def faults(self) -> list[Notice]:
        return [fault for row in self.rows for fault in row.distinct_faults]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pauses the garbage collector.

    Rows hold no reference cycles, and searching them for some makes a long file slower per row.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def list_sites(
    file: SitesFile, edits: Edits, default_service_min: float, rates: waste.WasteRates
) -> SiteList:
    """Applies the edits to the file's records, and makes a site of each row that is usable."""
    records, notices, _ = file.contents
    records = _edited(records, edits)
    builder = _SiteBuilder(file, list(notices), set().union(*(r.values for r in records)))
    builder.settle_kinds(records)
    builder.settle_statuses(records)
    builder.note_currencies(records)
    builder.note_long_services(records)
    builder.settle_waste(records, rates)
    builder.settle_demands(records)
    builder.settle_ids(records)
    builder.settle_windows(records)
    builder.note_mixed_times(records)
    builder.note_empty_depots(records)
    builder.settle_places(records)
    builder.note_undated(records)
    builder.note_driven(records)
    rows = tuple(builder.site_row(record, default_service_min) for record in records)
    return SiteList(rows, tuple(builder.notices))


def with_prefix(values: Mapping[str, Any], prefix: str) -> dict[str, float]:
    """The further load dimensions: `demand_kg` under the prefix `demand_` is `kg`."""
    return {name[len(prefix) :]: value for name, value in values.items() if name.startswith(prefix)}


def _address_of(values: Mapping[str, Any]) -> str:
    parts = (values.get(part) for part in ("address", "district", "city"))
    return ", ".join(filter(None, parts)) if "address" in values else ""


def _waiting_match(record: Record) -> RoughMatch | None:
    """The rough match, as a fault, unless the row has since got a position or another address."""
    match = RoughMatch.taken_from(record.values)
    if not match or match.address != _address_of(record.values):
        return None
    blank = [axis for axis in ("lat", "lon") if axis not in record.values]
    cause = f"The address was found only roughly, as {match.found_as}. Confirm it, or place it."
    record.faults.update(dict.fromkeys(blank, cause))
    return match if blank else None


def _edited(records: Iterable[Record], edits: Edits) -> list[Record]:
    copies = {r.row: Record(r.row, with_window_as_times(r.values), dict(r.faults)) for r in records}
    for row, changes in edits.items():
        record = copies.setdefault(row, Record(row))
        if changes is None:
            del copies[row]
            continue
        # The planner has seen the row, which settles a doubt about the whole of it.
        settled = {"", *changes, *(["window"] if changes.keys() & {"open", "close"} else [])}
        settled |= {UNKNOWN_ID} if changes.keys() & {"lat", "lon", "x", "y"} else set()
        record.faults = {name: why for name, why in record.faults.items() if name not in settled}
        record.values = overridden(record.values, changes)
    return list(copies.values())


class _SiteBuilder:
    """Completes and checks records in place, step by step, and collects notices about them.

    `filled` has the columns in which some row has a value, so that the others cost no time.
    """

    def __init__(self, file: SitesFile, notices: list[Notice], filled: set[str]) -> None:
        self.notices, self._filled = notices, filled
        self._has_dimensions = any(name.startswith(("demand_", "pickup_")) for name in filled)
        self._file, self._table = file, file.understood_table
        self._axes = ("lon", "lat") if file.is_geographic else ("x", "y")

    def settle_kinds(self, records: Sequence[Record]) -> None:
        """Gives each record a kind. The default is an ATM, or a hospital if it has waste data."""
        unknown: dict[int, str] = {}
        has_waste = self._filled & waste.COLUMNS
        kinds = {
            word: _KINDS.get(fold(word)) for word in {r.values.get("kind", "") for r in records}
        }
        for record in records:
            word = record.values.get("kind", "")
            if word and kinds[word] is None:
                unknown[record.row] = quoted(word)
            is_hospital = has_waste and not word and record.values.keys() & waste.COLUMNS
            record.values["kind"] = kinds[word] or ("hospital" if is_hospital else "atm")
        words = listed(dict.fromkeys(unknown.values()), 4)
        self._note(f"An unknown kind was taken to be an ATM: {words}.", "kind", unknown)

        if "kind" not in self._table.names and all(r.values["kind"] != "depot" for r in records):
            depots = [
                record
                for record in records
                if record.values.get("id", "").lower() in _DEPOT_NAMES
                or record.values.get("name", "").lower() in _DEPOT_NAMES
            ]
            for record in depots:
                record.values["kind"] = "depot"
            self._note(
                "The site was taken to be a depot, by its name.", "", (r.row for r in depots)
            )

    def settle_statuses(self, records: Sequence[Record]) -> None:
        """Sets aside the sites that are out of service, and notes a status that is not known."""
        column = self._table.column("status")
        is_yes_or_no = bool(column and re.search("activ|aktif|inservice", fold(column.header)))
        unknown: dict[int, str] = {}
        for record in self._having(records, "status"):
            status = record.values["status"]
            verdict = is_in_service(status, is_yes_or_no=is_yes_or_no)
            if verdict is None:
                unknown[record.row] = quoted(status)
            elif not verdict:
                record.faults["status"] = f"{quoted(status)} says that it is out of service."
        words = listed(dict.fromkeys(unknown.values()))
        self._note(f"An unknown status was taken to mean in service: {words}.", "status", unknown)

    def note_currencies(self, records: Sequence[Record]) -> None:
        codes = {r.row: code_of(r.values["currency"]) for r in self._having(records, "currency")}
        if len(counts := Counter(codes.values())) > 1:
            ((usual, _),) = counts.most_common(1)
            rows = tuple(row for row, code in codes.items() if code != usual)
            self.notices.append(several_currencies(counts, self._table.place("currency"), rows))

    def note_long_services(self, records: Sequence[Record]) -> None:
        if self._file.is_geographic and not self._file.embedded:
            rows = (
                r.row
                for r in self._having(records, "service_min")
                if r.values["service_min"] > _LONG_SERVICE_MIN
            )
            cause = "A visit takes over four hours. Name the unit in the header, as (s) or (mm:ss)."
            self._note(cause, "service_min", rows)

    def settle_waste(self, records: Sequence[Record], rates: waste.WasteRates) -> None:
        """Works out the demand of each hospital that has waste data and no demand."""
        sized = self._having(records, *waste.COLUMNS)
        overruled = [record.row for record in sized if "demand" in record.values]
        self._note("The demand is given, so the beds are not counted.", "demand", overruled)
        for record in sized:
            record.values.setdefault("demand", rates.kg_per_collection(record.values))

    def note_driven(self, records: Sequence[Record]) -> None:
        """Notes that the `vehicle` and `depot` columns do not bind a plan."""
        if "vehicle" in self._filled:
            cause = (
                "These are taken to be today's routes, to compare with. They do not bind a plan."
            )
            self._notice(cause, "vehicle")
        if "depot" in self._filled:
            self._notice("A batch cuts the file by these depots. They bind no other plan.", "depot")

    def settle_demands(self, records: Sequence[Record]) -> None:
        """Notes blank demands. With no demand column, uses a `demand_` one, or 1 for each stop."""
        names = self._table.names
        visited = [record for record in records if record.values["kind"] in ("atm", "hospital")]
        named = [name for name in names if name.startswith("demand_")]
        if {"demand", *waste.COLUMNS} & set(names):
            blank = [r for r in visited if "demand" not in r.values and "demand" not in r.faults]
            last_row = self._table.numbers[-1]  # a later one is still being typed
            rows = (r.row for r in blank if not r.values.get("pickup") and r.row <= last_row)
            self._note("The demand is blank, so the stop is visited with nothing.", "demand", rows)
        elif named:
            self._notice("With no plain demand column, this one stands in for it.", named[0])
            for record in records:
                record.values.setdefault("demand", record.values.get(named[0], 0.0))
        elif not any(name.startswith("pickup") for name in names):
            for record in visited:
                record.values.setdefault("demand", 1.0)
            likely = [c.header for c in self._table.columns if could_be_amounts(c)][:4]
            choices = [Choice(f"{h} is the demand", {"columns": {h: "demand"}}) for h in likely]
            cause = "No demand column was recognised, so each stop counts as one unit."
            if likely:
                cause += f" It may be {' or '.join(map(quoted, likely))}."
            self.notices.append(NoDemandNotice(cause, self._table.place(), choices=tuple(choices)))
        loaded = (r.row for r in records if r.values["kind"] == "depot" and r.values.get("demand"))
        self._note("A depot's demand is not delivered.", "demand", loaded)

    def settle_ids(self, records: Sequence[Record]) -> None:
        """Gives each record an id, unique within its day. It may come again on another day."""
        labels = ((r.values.get("name"), r.values.get("date")) for r in records)
        names_will_do = "id" not in self._table.names and len(set(labels)) >= 0.9 * len(records)
        for record in (record for record in records if "id" not in record.values):
            fallback = names_will_do and record.values.get("name")
            record.values["id"] = fallback or str(record.row)

        taken = {record.values["id"] for record in records}
        if len(taken) == len(records):
            return
        days: dict[str, set[dt.date | None]] = defaultdict(set)
        suffixes: dict[str, count[int]] = defaultdict(lambda: count(2))
        renamed: dict[int, str] = {}
        for record in sorted(records, key=lambda record: record.values["kind"] != "depot"):
            site_id, day = record.values["id"], record.values.get("date")
            if days[site_id] and (day is None or days[site_id] & {day, None}):
                unique = next(
                    new for n in suffixes[site_id] if (new := f"{site_id}-{n}") not in taken
                )
                taken.add(unique)
                record.values["id"] = unique
                renamed[record.row] = f"{quoted(site_id)} became {quoted(unique)}"
            days[site_id].add(day)
        example = next(iter(renamed.values()), "")
        cause = f"{counted(len(renamed), 'duplicate id')} made unique: {example}."
        self._note(cause, "id" if "id" in self._table.names else "name", sorted(renamed))

    def settle_windows(self, records: Sequence[Record]) -> None:
        """Takes a window that ends before it begins to run overnight, or else marks a fault."""
        overnight, is_benchmark = [], self._file.embedded and not self._file.embedded.records
        for record in records:
            opens, closes = record.values.get("open", 0.0), record.values.get("close", math.inf)
            if closes == opens == 0 and self._file.is_geographic:  # from midnight to midnight
                del record.values["close"]
            elif closes < opens <= MINUTES_PER_DAY and not is_benchmark:
                form = type(closes or opens)  # plain minutes stay so
                record.values["close"] = form(closes + MINUTES_PER_DAY)
                overnight.append(record.row)
            elif closes < opens:
                record.faults["close"] = "The site closes before it opens."
        column = "window" if "window" in self._table.names else "close"
        self._note("The window ends before it begins, so it runs overnight.", column, overnight)

    def note_mixed_times(self, records: Sequence[Record]) -> None:
        names = self._filled.intersection(SITE_TIMES)
        plain = (r for name in names for r in records if type(r.values.get(name)) is PlainMinutes)
        forms = {r.row: set(map(type, times_of(r.values).values())) for r in plain}
        mixed = sorted(row for row, types in forms.items() if len(types) > 1)
        cause = "Clock times are mixed with plain minutes, so they do not come round every day."
        self._note(cause, "", mixed)

    def note_empty_depots(self, records: Sequence[Record]) -> None:
        empty = (r for r in records if r.values["kind"] == "depot" and r.values.get("stock") == 0)
        cause = "A depot with a stock of 0 gives out no cash. Leave it blank for no limit."
        self._note(cause, "stock", (record.row for record in empty))

    def settle_places(self, records: Sequence[Record]) -> None:
        """Marks blank and out-of-range positions as faults, and checks for outliers."""
        x, y = self._axes
        placed = [r for r in records if x in r.values and y in r.values]
        for record in placed if self._file.is_geographic else ():
            if abs(lat := record.values["lat"]) > 90:
                record.faults["lat"] = f"The latitude {lat:.10g} is out of range."
            if abs(lon := record.values["lon"]) > 180:
                record.faults["lon"] = f"The longitude {lon:.10g} is out of range."
        sound = [r for r in placed if x not in r.faults and y not in r.faults]
        if not self._file.embedded:
            is_geographic = self._file.is_geographic
            self.notices += check_outliers(sound, self._table.place(), is_geographic=is_geographic)
        for record in records if len(placed) < len(records) else ():
            missing = [axis for axis in self._axes if axis not in record.values]
            if missing and not record.faults.keys() & {*self._axes, UNKNOWN_ID}:
                record.faults.update(dict.fromkeys(reversed(missing), "The position is blank."))

    def note_undated(self, records: Sequence[Record]) -> None:
        undated = [r for r in records if "date" not in r.values and "date" not in r.faults]
        if len(undated) < len(records):
            rows = (r.row for r in undated if r.values["kind"] in ("atm", "hospital"))
            self._note("The date is blank, so the stop is visited every day.", "date", rows)

    def site_row(self, record: Record, default_service_min: float) -> SiteRow:
        """The row with its `Site`, or with its faults if it is set aside."""
        values, rough_match = record.values, _waiting_match(record)
        if not 1 <= values.get("slots", 1) <= MOST_SLOTS:
            record.faults["slots"] = f"A machine holds 1 to {MOST_SLOTS} cassettes."
        if record.faults:
            faults = {
                name: Notice(cause, self._place(name), (record.row,), consequence=_SET_ASIDE)
                for name, cause in record.faults.items()
            }
            return SiteRow(record.row, values, faults, None, rough_match)
        is_depot = values["kind"] == "depot"
        site = Site(
            values["id"],
            values[self._axes[0]],
            values[self._axes[1]],
            kind=values["kind"],
            name=values.get("name", ""),
            demand=0.0 if is_depot else values.get("demand", 0.0),
            pickup=0.0 if is_depot else values.get("pickup", 0.0),
            other_demands=with_prefix(values, "demand_") if self._has_dimensions else {},
            other_pickups=with_prefix(values, "pickup_") if self._has_dimensions else {},
            service_min=values.get("service_min", 0.0 if is_depot else default_service_min),
            open_min=float(values.get("open", 0.0)),
            close_min=float(values.get("close", math.inf)),
            release_min=float(values.get("release", 0.0)),
            priority=values.get("priority", 0),
            node=plain_label(values["node"]) if "node" in values else "",
            requires=read_keys(values["requires"]) if "requires" in values else (),
            slots=values.get("slots"),
            stock=values.get("stock") if values["kind"] in ("depot", "branch") else None,
            is_daily=has_daily_times(values),
            is_urgent=bool(values.get(IS_URGENT)),
            address=values.get("address", ""),
            district=values.get("district", ""),
            note=values.get("note", ""),
        )
        return SiteRow(record.row, values, {}, site)

    def _having(self, records: Sequence[Record], *names: str) -> list[Record]:
        """The records with a value in any of these columns."""
        filled = self._filled.intersection(names)
        return [r for r in records if not filled.isdisjoint(r.values)] if filled else []

    def _place(self, name: str) -> Place:
        if name in (UNKNOWN_ID, OUT_OF_SERVICE):
            return self._table.place()
        is_in_one_cell = name in self._axes and position_columns(self._table) == ("position",)
        return self._table.place("position" if is_in_one_cell else name)

    def _notice(self, cause: str, column: str, rows: tuple[int, ...] = ()) -> None:
        self.notices.append(Notice(cause, self._table.place(column), rows))

    def _note(self, cause: str, column: str, rows: Iterable[int]) -> None:
        """Adds a notice about these rows, if there are any."""
        if found := tuple(rows):
            self._notice(cause, column, found)
