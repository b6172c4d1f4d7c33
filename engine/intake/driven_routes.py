"""The routes as the bank drives them now: a sites table with `vehicle` and `sequence`."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import listed, quoted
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
    """`site` is an id or a name."""

    vehicle: str
    site: str
    vehicle_type: str = ""
    date: dt.date | None = None


@dataclass(frozen=True)
class DrivenRoutes:
    """Each van's calls are in the order in which it makes them."""

    source: str
    calls: tuple[DrivenVisit, ...]
    remarks: tuple[str, ...] = ()


def read_driven(source: Source, options: ReadOptions) -> DrivenRoutes:
    """It needs no coordinates, since its sites are those of the open problem."""
    sheets = read_sheets(source, options, DRIVEN.is_header)
    tables = [find_table(sheet, DRIVEN, options.columns) for sheet in sheets]
    table = choose_table(tables, DRIVEN, options.sheet)
    if not DRIVEN.is_met_by(table.names):
        headers = listed((quoted(column.header) for column in table.columns), 12)
        cause = f"It needs the columns id, vehicle and sequence, and has {headers}."
        raise InputError(cause, table.place())
    records = read_records(table, DRIVEN, options)[0]
    for record in records:
        for name, cause in record.faults.items():
            raise InputError(cause, table.place(name, record.row))
    if driven := _in_order(source.name, (record.values for record in records)):
        blank = tuple(
            r.row for r in records if "vehicle" in r.values and "sequence" not in r.values
        )
        cause = "With no sequence, the row keeps its place in the file."
        notices = [*table.sheet.notices, *[Notice(cause, table.place(), blank)] * bool(blank)]
        return replace(driven, remarks=tuple(map(str, notices)))
    raise InputError("No row has both a site and a vehicle.", table.place())


def driven_in(source: str, rows: Iterable[SiteRow]) -> DrivenRoutes | None:
    return _in_order(source, (row.values for row in rows))


def _in_order(source: str, rows: Iterable[Mapping[str, Any]]) -> DrivenRoutes | None:
    """A row with no sequence stays behind the van's row before it, as a reload or a return does."""
    calls: list[tuple[float, DrivenVisit]] = []
    latest: dict[tuple[str, dt.date | None], float] = {}
    for row in rows:
        if (vehicle := row.get("vehicle")) and (site := row.get("id") or row.get("name")):
            day = vehicle, row.get("date")
            latest[day] = row.get("sequence", latest.get(day, -math.inf))
            calls.append(
                (latest[day], DrivenVisit(vehicle, site, row.get("vehicle_type", ""), day[1]))
            )
    calls.sort(key=lambda entry: entry[0])
    return DrivenRoutes(source, tuple(call for _, call in calls)) if calls else None
