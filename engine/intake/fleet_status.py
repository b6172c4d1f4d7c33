"""Finds a fleet table's column of statuses, and keeps in the vans that are out of service."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from engine.base.wording import listed, quoted
from engine.intake.yes_no import is_yes
from engine.model.vehicle import VehicleType
from engine.tables.notices import Choice, Notice
from engine.tables.records import Record
from engine.tables.schema import fold
from engine.tables.sheet import cell_text
from engine.tables.table import Column, Table
from engine.tables.values.status import is_in_service


def with_status_column(table: Table, chosen: Collection[str]) -> Table:
    """The table with the column that best tells which vans are in service as its `status`.

    It is judged by its cells, since `Available` may be over counts or over yes and no.
    """
    given = table.column("status")
    if given and (given.header in chosen or _holds_statuses(given)):
        return table
    for found in table.columns:
        is_spare = not found.name or (found.name == "count" and not _has_digits(found))
        if is_spare and found.header not in chosen and _holds_statuses(found):
            columns = (
                replace(c, name="status" if c is found else "" if c is given else c.name)
                for c in table.columns
            )
            return replace(table, columns=tuple(columns))
    return table


def in_service_only(
    fleet: Sequence[VehicleType], records: Sequence[Record], table: Table
) -> tuple[tuple[VehicleType, ...], list[Notice]]:
    """The fleet with a count of 0 for each row that is out of service, and notices."""
    if (column := table.column("status")) is None:
        return tuple(fleet), []
    kept, notices = [], []
    out: dict[int, str] = {}
    unknown: dict[int, str] = {}
    for vehicle, record in zip(fleet, records, strict=True):
        status = record.values.get("status", "")
        is_usable = _is_usable(column.header, status) if fold(status) else True
        if is_usable is None:
            unknown[record.row] = quoted(status)
        elif not is_usable:
            out[record.row] = f"{vehicle.name} ({status})"
        kept.append(replace(vehicle, count=0) if record.row in out else vehicle)
    place = table.place("status")
    if out:
        cause = f"Out of service, and so given a count of 0: {listed(out.values(), len(out))}."
        choice = Choice("Use every van", {"columns": {column.header: ""}})
        notices.append(Notice(cause, place, tuple(out), (choice,), is_grave=True))
    if unknown:
        words = listed(dict.fromkeys(unknown.values()))
        cause = f"A van whose status is not known is used: {words}. A count of 0 keeps it in."
        notices.append(Notice(cause, place, tuple(unknown), is_grave=True))
    return tuple(kept), notices


def _is_usable(header: str, status: str) -> bool | None:
    """Reads a status. Yes and no answer the header, which may be `Active` or `In workshop`."""
    if (answer := is_yes(status)) is None:
        return is_in_service(status)
    asked = is_in_service(header)
    return None if asked is None else answer == asked


def _has_digits(column: Column) -> bool:
    return any(sign.isdigit() for cell in column.cells for sign in cell_text(cell))


def _holds_statuses(column: Column) -> bool:
    texts = [cell_text(cell) for cell in column.cells if cell != ""]
    return sum(_is_usable(column.header, text) is not None for text in texts) > len(texts) / 2
