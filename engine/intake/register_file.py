"""Reads a register from the workbook that it was exported to. `outputs` writes that workbook."""

import base64
import datetime as dt
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.documents.serialising import from_json
from engine.intake.columns import DENOMINATIONS, SITES
from engine.intake.draft import Draft
from engine.intake.fleet import fleet_of
from engine.intake.fleet_columns import FLEET
from engine.intake.register.model import (
    WEEKDAYS,
    LogEntry,
    Outage,
    PlanSettings,
    Register,
    StandingOrder,
    kept_cells,
)
from engine.intake.register.setting_values import SETTINGS, setting_values, with_setting_values
from engine.intake.sites_file import SitesFile
from engine.model.cassettes import Denomination
from engine.model.travel import ROUNDINGS
from engine.roads.opening import keep_upload
from engine.roads.source import Roads, digest_of
from engine.tables.formats import is_binary, read_sheets
from engine.tables.options import EVERY_COLUMN, ReadOptions
from engine.tables.records import read_records
from engine.tables.schema import Field, Schema, fold, words_of
from engine.tables.sheet import Sheet, cell_text
from engine.tables.source import Source
from engine.tables.table import Table, find_table
from engine.tables.values.typed import typed_value

FORMAT, VERSION = "Cashroute register", 2

OUTAGES = Schema(
    "out of service",
    (
        Field("id", "text", "Site"),
        Field("van", "text", "Van"),
        Field("first", "date", "From"),
        Field("last", "date", "Until"),
        Field("reason", "text", "Reason"),
    ),
    required_columns=(("id",), ("van",)),
)
STANDING_ORDERS = Schema(
    "standing orders",
    (
        Field("id", "text", "Site"),
        Field("days", "text", "Days"),
        Field("demand", "amount", "Demand"),
        Field("pickup", "amount", "Pickup"),
    ),
    required_columns=(("id",),),
)
_LOG = Schema("changes", [Field(n, "text", n) for n in ("when", "who", "change")], (("when",),))
_OPTIONS = ReadOptions(
    decimal={EVERY_COLUMN: "."}, date_order="dmy", times="minutes", axes="as-named"
)
_SWITCHES = {"on": True, "yes": True, "off": False, "no": False}

_Read = TypeVar("_Read")


def is_register_file(source: Source) -> bool:
    return is_binary(source) and _Workbook(source).values.get("format") == FORMAT


def read_register(source: Source) -> Register:
    """Reads an exported register. One faulty cell refuses it, so that no part is lost unseen."""
    book = _Workbook(source)
    values = book.values
    if values.get("version") not in [str(version) for version in range(1, VERSION + 1)]:
        cause = "The register comes from a newer Cashroute. Upgrade to open it."
        raise InputError(cause, source.place)
    sites = Draft(SitesFile(source, replace(_OPTIONS, sheet="Sites")))
    has_demands = "demand" in sites.file.table.names
    ids = {record.row: record.values.get("id") for record in sites.file.contents.records}
    for row in sites.site_list.rows:
        if row.faults or row.values["id"] != ids[row.row]:
            cause = row.distinct_faults[0].cause if row.faults else "The id is blank or repeated."
            raise InputError(cause, sites.file.table.place(row=row.row))
    rows = (r.values if has_demands else {**r.values, "demand": 0} for r in sites.site_list.rows)
    register = Register(
        values.get("name") or "Register",
        tuple(map(kept_cells, rows)),
        _settings(book),
        sites.file.is_geographic,
        values.get("currency", ""),
        log=tuple(_log(book)),
        load_unit=values.get("load_unit", ""),
    )
    for outage in book.rows(OUTAGES, _outage):
        register = register.with_outage(outage)
    for order in book.rows(STANDING_ORDERS, _standing_order):
        register = register.with_standing_order(order)
    return register


def _weekdays_in(text: str) -> tuple[int, ...]:
    """The days in a text such as `Monday and Thursday`, or `mon, thu`."""
    names = [name[:3].lower() for name in WEEKDAYS]
    words = [word for word in words_of(text) if word != "and"]
    if unknown := [word for word in words if word[:3] not in names]:
        raise InputError(f"{quoted(unknown[0])} is not a day of the week.")
    return tuple(sorted({names.index(word[:3]) for word in words}))


class _Workbook:
    """The sheets of a file, each found by its schema's noun."""

    def __init__(self, source: Source) -> None:
        self.place = source.place
        self._sheets = {fold(s.name): s for s in read_sheets(source, _OPTIONS, SITES.is_header)}
        self.values: dict[str, str] = {}
        for row in getattr(self.sheet("register"), "rows", ())[1:]:
            if len(row) > 1 and row[1] != "":
                self.values[cell_text(row[0])] = cell_text(row[1])

    def sheet(self, noun: str) -> Sheet | None:
        return self._sheets.get(fold(noun))

    def table(self, schema: Schema) -> Table | None:
        sheet = self.sheet(schema.noun)
        return find_table(sheet, schema, {}) if sheet and sheet.rows else None

    def rows(self, schema: Schema, read: Callable[[Mapping[str, Any]], _Read]) -> Iterator[_Read]:
        """What `read` makes of each row of the schema's sheet. An error gets that row's place."""
        table = self.table(schema)
        for record in read_records(table, schema, _OPTIONS)[0] if table else ():
            assert table is not None
            try:
                for cause in record.faults.values():
                    raise InputError(cause)
                yield read(record.values)
            except InputError as error:
                raise InputError(error.cause, table.place(row=record.row)) from None
            except KeyError as missing:
                cause = f"The column {missing} is blank."
                raise InputError(cause, table.place(row=record.row)) from None


def _settings(book: _Workbook) -> PlanSettings:
    if (table := book.table(FLEET)) is None:
        raise InputError('There is no sheet "Fleet".', book.place)
    usual = PlanSettings(fleet_of(table, _OPTIONS)[0], roads=_roads(book))
    defaults = setting_values(usual)
    if unknown := book.values.keys() - {
        *defaults,
        "format",
        "version",
        "name",
        "currency",
        "load_unit",
        "roads",
    }:
        raise InputError(f"These settings are unknown: {listed(sorted(unknown))}.", book.place)
    values = {
        name: _setting(book, name, defaults[name]) for name in defaults.keys() & book.values.keys()
    }
    kinds = book.rows(
        DENOMINATIONS,
        lambda row: Denomination(row["value"], row["share"], row["notes_per_cassette"]),
    )
    return with_setting_values(usual, values | {"denominations": tuple(kinds)})


def _setting(book: _Workbook, name: str, default: object) -> Any:
    text, place = book.values[name], replace(book.place, column=name)
    if isinstance(default, bool) or name == "rounding":
        allowed: Mapping[str, Any] = {r: r for r in ROUNDINGS} if name == "rounding" else _SWITCHES
        if text.lower() not in allowed:
            raise InputError(f"{quoted(text)} is not {listed(allowed, conjunction='or')}.", place)
        return allowed[text.lower()]
    content = getattr(SETTINGS.field(name), "content", "")
    return typed_value(text, "minutes" if content == "amount" else content, place)


def _roads(book: _Workbook) -> Roads | None:
    """The roads that the register names. Their file is kept if the workbook carries it."""
    if "roads" not in book.values:
        return None
    try:
        roads = from_json(Roads, book.values["roads"]).unlocated()
        if sheet := book.sheet("roads"):
            packed = base64.b64decode("".join(cell_text(row[0]) for row in sheet.rows[1:]))
            content = zlib.decompressobj().decompress(packed, limits.EXTRACT_MB * 1024**2)
            if digest_of(content) != roads.digest:
                raise InputError("They are not as they were exported.")
            keep_upload(roads.name, content)
    except (ValueError, zlib.error) as error:
        raise InputError(f"The roads cannot be read. {error}", book.place) from None
    return roads


def _outage(row: Mapping[str, Any]) -> Outage:
    name = row["van"] if "van" in row else row["id"]
    return Outage(name, row["first"], row.get("last"), row.get("reason", ""), "van" in row)


def _standing_order(row: Mapping[str, Any]) -> StandingOrder:
    loads = row.get("demand", 0.0), row.get("pickup", 0.0)
    return StandingOrder(row["id"], _weekdays_in(row["days"]), *loads)


def _log(book: _Workbook) -> Iterator[LogEntry]:
    def line(row: Mapping[str, Any]) -> tuple[tuple[dt.datetime, str], str]:
        try:
            made_at = dt.datetime.fromisoformat(row["when"]).astimezone(dt.UTC)
        except ValueError:
            raise InputError(f"{quoted(row['when'])} is not a date and time.") from None
        return (made_at, row.get("who", "")), row["change"]

    for (made_at, author), lines in groupby(book.rows(_LOG, line), key=lambda each: each[0]):
        yield LogEntry(made_at, author, tuple(change for _, change in lines))
