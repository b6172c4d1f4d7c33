"""Reads the fleet table. One faulty row refuses it: a plan for part of a fleet would mislead."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import MINUTES_PER_DAY, listed, quoted
from engine.intake.fleet_columns import FLEET
from engine.intake.fleet_periods import convert_to_days, with_periodic_cost
from engine.intake.fleet_rows import settle_rows
from engine.intake.fleet_status import in_service_only, with_status_column
from engine.intake.sites import with_prefix
from engine.intake.yes_no import is_yes
from engine.model.vehicle import BREAK_FROM_MIN, BREAK_UNTIL_MIN, VehicleType
from engine.tables.formats import read_sheets
from engine.tables.notices import AmbiguityError, MissingFleetColumnError, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import Record, read_records
from engine.tables.schema import fold
from engine.tables.source import Source
from engine.tables.table import Table, choose_table, find_table
from engine.tables.values.keys import keys_text, read_keys
from engine.tables.values.times import PlainMinutes

Fleet = tuple[VehicleType, ...]

# A canonical column, and the attribute of `VehicleType` that it fills.
_ATTRIBUTES = {
    name: name
    for name in (
        *("name", "count", "capacity", "fixed_cost", "cost_per_km", "cost_per_hour"),
        *("depot", "end_depot", "speed_kmh", "break_min", "max_km", "insured_limit"),
    )
} | {name: f"{name}_min" for name in ("start", "end", "break_from", "break_until")}
_WITHOUT_LIMITS = frozenset({"name", "status", "crew", "plate"})


def read_fleet(source: Source, options: ReadOptions) -> tuple[Fleet, list[Notice]]:
    """Reads the vehicle types in a file, with notices."""
    return fleet_of(fleet_table_in(source, options), options)


def fleet_table_in(source: Source, options: ReadOptions) -> Table:
    """The table in a file that holds the fleet."""
    sheets = read_sheets(source, options, FLEET.is_header)
    tables = [find_table(sheet, FLEET, options.columns) for sheet in sheets]
    return choose_table(tables, FLEET, options.sheet)


def fleet_beside_sites(table: Table, options: ReadOptions) -> tuple[Fleet, list[Notice]]:
    """The fleet on another sheet of the sites' workbook, which is read with `options`.

    An answer about a column would go to the sites, so none is offered.
    """
    try:
        fleet, notices = fleet_of(table, ReadOptions(decimal=options.decimal, times=options.times))
    except AmbiguityError as error:
        names = [name for c in error.choices for name in c.changes.get("columns", {}).values()]
        if not names:
            raise
        cause = f"{error.cause} Name the column {listed(names, conjunction='or')}."
        raise InputError(cause, error.place) from None
    return fleet, [
        replace(notice, choices=tuple(c for c in notice.choices if "columns" not in c.changes))
        for notice in notices
    ]


def fleet_of(table: Table, options: ReadOptions) -> tuple[Fleet, list[Notice]]:
    """A vehicle type for each row. In a list of single vans, its count is 1 by default."""
    answered = set(map(fold, options.columns))
    chosen = {column.header for column in table.columns if fold(column.header) in answered}
    for settle in (with_status_column, with_periodic_cost, _without_times_of_return):
        table = settle(table, chosen)
    if not FLEET.is_met_by(table.names):
        headers = listed((quoted(column.header) for column in table.columns), len(table.columns))
        cause = f"No column of a fleet, such as count or capacity, is among {headers}."
        raise MissingFleetColumnError(cause, table.place())
    table, is_by_van, row_notices = settle_rows(table, chosen)
    records, notices = read_records(table, FLEET, options)
    if not records:
        raise InputError("There are no rows under the header.", table.place())
    notices += [*row_notices, *convert_to_days(records, table)]
    fleet: list[VehicleType] = []
    for record in records:
        if record.faults:
            name, cause = next(iter(record.faults.items()))
            raise InputError(cause, table.place(name, record.row))
        if record.values.keys() <= _WITHOUT_LIMITS:  # it would be a van with no limits at all
            raise InputError("The row has a name and nothing else.", table.place(row=record.row))
        values = {"name": f"Type {len(fleet) + 1}" if len(records) > 1 else "Van", **record.values}
        if any(vehicle.name == values["name"] for vehicle in fleet):
            values["name"] += f" (row {record.row})"
            cause = f"A duplicate name was made unique: {quoted(values['name'])}."
            notices.append(Notice(cause, table.place("name"), (record.row,)))
        try:
            fleet.append(vehicle_of({"count": 1, **values} if is_by_van else values))
        except InputError as error:
            raise InputError(error.cause, table.place(row=record.row)) from None
    usable, status_notices = in_service_only(fleet, records, table)
    return usable, [*notices, *status_notices, *_shared_crews(usable, records, table)]


def _shared_crews(fleet: Fleet, records: Sequence[Record], table: Table) -> list[Notice]:
    """A notice for the rows that give one crew to several vans."""
    pairs = zip(fleet, records, strict=True)
    rows = tuple(record.row for van, record in pairs if van.crew and van.count not in (0, 1))
    cause = "The row is for several vans, so their sheets leave the crew blank. Give each a row."
    return [Notice(cause, table.place("crew"), rows)] if rows else []


def _without_times_of_return(table: Table, chosen: Collection[str]) -> Table:
    """The table without a column such as `Return` that has no yes or no, but a time or a place."""
    column = table.column("returns")
    if column is None or column.header in (*chosen, "returns") or not column.examples:
        return table
    if any(is_yes(text) is not None for text in column.examples):
        return table
    columns = (replace(c, name="") if c is column else c for c in table.columns)
    return replace(table, columns=tuple(columns))


def vehicle_of(row: Mapping[str, Any]) -> VehicleType:
    """A vehicle type from a row of canonical columns.

    A shift's end before its start is on the next day. So is such a break time, if the shift runs
    overnight or has no end.
    """
    values = dict(zip(("start", "end"), row.get("shift", ()), strict=False))
    values |= {name: value for name, value in row.items() if value is not None}
    for name in values.keys() & {"end", "break_from", "break_until"}:
        is_overnight = values.get("end", math.inf) < values.get("start", 0) or name == "end"
        is_overnight |= values.get("end", 0) > MINUTES_PER_DAY
        if is_overnight and values[name] < values.get("start", 0):
            values[name] += MINUTES_PER_DAY
    if "end" not in values:
        values |= _break_after_start(values)
    if (returns := is_yes(fold(values.get("returns", "")) or "yes")) is None:
        raise InputError(f"{quoted(values['returns'])} is not yes or no, for whether it returns.")
    return VehicleType(
        **{_ATTRIBUTES[name]: value for name, value in values.items() if name in _ATTRIBUTES},
        other_capacities=with_prefix(values, "capacity_"),
        max_duration_min=values.get("max_hours", math.inf) * 60,
        has=read_keys(values.get("has", "")),
        returns=returns,
        crew=values.get("crew", ""),
        plate=values.get("plate", ""),
    )


def _break_after_start(values: Mapping[str, Any]) -> dict[str, float]:
    """The break's clock times on the next day, if its window has closed before the shift starts."""
    given = {name: values[name] for name in values.keys() & {"break_from", "break_until"}}
    if not given or any(isinstance(time, PlainMinutes) for time in given.values()):
        return {}
    closes = given.get("break_until", min(given.values()) + BREAK_UNTIL_MIN - BREAK_FROM_MIN)
    if closes >= values.get("start", 0):
        return {}
    # From 23:00 until 01:00, only the second time moves.
    return {name: time + MINUTES_PER_DAY for name, time in given.items() if time <= closes}


def insured_for(fleet: Fleet, limit: float) -> Fleet:
    """The fleet with the same insured limit on every vehicle type."""
    return tuple(replace(vehicle, insured_limit=limit) for vehicle in fleet)


def rows_of(fleet: Sequence[VehicleType]) -> list[dict[str, Any]]:
    """The fleet in canonical columns, with None where nothing is set."""
    rows = [
        {name: getattr(vehicle, attribute) for name, attribute in _ATTRIBUTES.items()}
        | {f"capacity_{name}": size for name, size in vehicle.other_capacities.items()}
        | {"max_hours": vehicle.max_duration_min / 60, "has": keys_text(vehicle.has) or None}
        | {"returns": None if vehicle.returns else "no"}
        | {"crew": vehicle.crew or None, "plate": vehicle.plate or None}
        for vehicle in fleet
    ]
    return [{k: None if v == math.inf else v for k, v in row.items()} for row in rows]
