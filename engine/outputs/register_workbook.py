"""A register as one Excel workbook, which `intake/register_file.py` reads back."""

import base64
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import clock
from engine.documents.serialising import to_json
from engine.intake.columns import SITES
from engine.intake.fleet import rows_of
from engine.intake.fleet_columns import FLEET
from engine.intake.register.model import KEPT_COLUMNS, Register
from engine.intake.register.setting_values import SETTINGS, setting_values
from engine.intake.register_file import FORMAT, VERSION
from engine.intake.site_cells import has_daily_times
from engine.outputs.spreadsheet import Spreadsheet
from engine.outputs.tables import Row, TimeOfDay, Value, without_blank_columns
from engine.roads.source import Roads
from engine.tables.schema import Schema

MOST_CARRIED_ROADS_MB = 20
_CELL_LENGTH = 32_000  # Excel's cells hold no more than 32,767 characters


def register_workbook(register: Register) -> bytes:
    """The workbook's content. A sheet that would be empty is left out."""
    settings = register.settings
    sheets: dict[str, Sequence[Row]] = {
        "Register": list(_setting_rows(register)),
        "Sites": [
            _cells(site, KEPT_COLUMNS, SITES, is_clock=has_daily_times(site))
            for site in register.sites
        ],
        "Fleet": _fleet_rows(register),
        "Denominations": [dict(vars(kind)) for kind in settings.rules.security.denominations],
        "Out of service": [
            {
                "id": None if outage.is_van else outage.id,
                "van": outage.id if outage.is_van else None,
                "first": str(outage.first),
                "last": str(outage.last) if outage.last else None,
                "reason": outage.reason or None,
            }
            for outage in register.outages
        ],
        "Standing orders": [
            {"id": order.id, "days": order.days, "demand": order.demand, "pickup": order.pickup}
            for order in register.standing_orders
        ],
        "Changes": [
            {"when": entry.made_at.isoformat(), "who": entry.author or None, "change": change}
            for entry in register.log
            for change in entry.changes
        ],
    }
    book = Spreadsheet()
    for name, rows in sheets.items():
        if rows:
            book.add_sheet(name).table(without_blank_columns(rows), is_main=True)
    if packed := _packed(settings.roads):
        page = book.add_sheet("Roads")
        page.line("The file of roads, packed. Do not change this sheet.", bold=True)
        for start in range(0, len(packed), _CELL_LENGTH):
            page.line(f"~{packed[start : start + _CELL_LENGTH]}")  # never starts like a formula
    return book.finish()


def _setting_rows(register: Register) -> Iterator[Row]:
    roads = register.settings.roads
    about: dict[str, tuple[Value, str]] = {
        "format": (FORMAT, "What this file is"),
        "version": (VERSION, "The version of its format"),
        "name": (register.name, "The register's name"),
        "currency": (register.currency, "The currency of its amounts"),
        "roads": (
            to_json(roads.unlocated()) if roads else None,
            "Its roads, if not straight lines",
        ),
    }
    if register.load_unit:
        about["load_unit"] = (register.load_unit, "The unit of its loads, which are not cash")
    for name, value in setting_values(register.settings).items():
        if isinstance(value, bool):
            value = "on" if value else "off"
        elif value == math.inf:
            value = None
        about[name] = (
            clock(value) if name == "curfew_min" and value is not None else value,
            SETTINGS.label(name),
        )
    for name, (value, meaning) in about.items():
        yield {"setting": name, "value": value, "meaning": meaning}


def _fleet_rows(register: Register) -> list[Row]:
    rows = rows_of(register.settings.fleet)
    if any(row["plate"] for row in rows):  # without a column of counts, each row would be one van
        rows = [row | {"count": ""} if row["count"] is None else row for row in rows]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return [_cells(row, columns, FLEET, is_clock=True) for row in rows]


def _cells(
    values: Mapping[str, Any], columns: Sequence[str], schema: Schema, *, is_clock: bool
) -> Row:
    """The cells under these columns. Times are plain minutes, unless they are on the clock."""
    row: Row = {name: values.get(name) for name in columns}
    for name in _time_columns(schema) if is_clock else ():
        if (time := values.get(name)) is not None:
            row[name] = TimeOfDay(time) if float(time).is_integer() else _with_seconds(time)
    return row


def _time_columns(schema: Schema) -> Iterator[str]:
    return (field.name for field in schema.fields if field.content == "time")


def _with_seconds(minutes: float) -> str:
    time, _, days = clock(math.floor(minutes)).partition(" ")
    return f"{time}:{round(minutes % 1 * 60):02} {days}".strip()


def _packed(roads: Roads | None) -> str:
    """The file of roads as text, or "" if there is none or it is too large to carry."""
    with suppress(InputError, OSError):
        is_file = roads and roads.kind != "server"
        if roads and is_file and roads.path().stat().st_size <= MOST_CARRIED_ROADS_MB * 1024**2:
            return base64.b64encode(zlib.compress(roads.path().read_bytes())).decode()
    return ""
