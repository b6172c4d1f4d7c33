"""The routes as the bank drives them now: a sites table with `vehicle` and `sequence`."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.base.errors import InputError
from engine.intake.columns import DRIVEN
from engine.intake.sites import SiteRow
from engine.tables.formats import read_sheets
from engine.tables.notices import Notice
from engine.tables.options import ReadOptions
from engine.tables.records import read_records
from engine.tables.source import Source
from engine.tables.table import choose_table, find_table


@dataclass(frozen=True)
class DrivenVisit:
    """One visit on a route that the bank drives now. `site` is an id or a name."""

    vehicle: str
    site: str
    vehicle_type: str = ""
    date: dt.date | None = None


@dataclass(frozen=True)
class DrivenRoutes:
    """The routes that the bank drives now, to compare a plan with.

    `calls` has each vehicle's visits in driving order. `source` is the file's name.
    """

    source: str
    calls: tuple[DrivenVisit, ...]
    remarks: tuple[str, ...] = ()


def read_driven(source: Source, options: ReadOptions) -> DrivenRoutes:
    """Reads a file of routes. It needs no coordinates: its sites are those of the open problem."""
    sheets = read_sheets(source, options, DRIVEN.is_header)
    tables = [find_table(sheet, DRIVEN, options.columns) for sheet in sheets]
    table = choose_table(tables, DRIVEN, options.sheet)
    if not DRIVEN.is_met_by(table.names):
        cause = f"It needs the columns id, vehicle and sequence, and has {table.headers}."
        raise InputError(cause, table.place())
    records = read_records(table, DRIVEN, options)[0]
    for record in records:
        if record.faults:
            name, cause = next(iter(record.faults.items()))
            raise InputError(cause, table.place(name, record.row))
    if driven := _in_order(source.name, (record.values for record in records)):
        blank = tuple(
            r.row for r in records if "vehicle" in r.values and "sequence" not in r.values
        )
        notices = list(table.sheet.notices)
        if blank:
            cause = "With no sequence, the row keeps its place in the file."
            notices.append(Notice(cause, table.place(), blank))
        return replace(driven, remarks=tuple(map(str, notices)))
    raise InputError("No row has both a site and a vehicle.", table.place())


def driven_in(source: str, rows: Iterable[SiteRow]) -> DrivenRoutes | None:
    """The routes in a sites file's own `vehicle` and `sequence` columns, or None."""
    return _in_order(source, (row.values for row in rows))


def _in_order(source: str, rows: Iterable[Mapping[str, Any]]) -> DrivenRoutes | None:
    """The rows as visits, sorted by sequence. None if no row has a vehicle and a site.

    A row with no sequence, such as a reload or a return, follows its vehicle's previous row.
    """
    visits: list[tuple[float, DrivenVisit]] = []
    latest: dict[tuple[str, dt.date | None], float] = {}
    for row in rows:
        if (vehicle := row.get("vehicle")) and (site := row.get("id") or row.get("name")):
            day = vehicle, row.get("date")
            latest[day] = row.get("sequence", latest.get(day, -math.inf))
            visits.append(
                (latest[day], DrivenVisit(vehicle, site, row.get("vehicle_type", ""), day[1]))
            )
    visits.sort(key=lambda entry: entry[0])
    return DrivenRoutes(source, tuple(visit for _, visit in visits)) if visits else None
