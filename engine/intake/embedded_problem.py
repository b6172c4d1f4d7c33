"""A file that brings a whole problem: a benchmark instance, an exported plan, or orders."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.base.errors import Place
from engine.intake.columns import IS_DAILY, IS_URGENT, SITE_TIMES
from engine.intake.register.order_book import OrderBook
from engine.intake.site_cells import has_daily_times
from engine.model.locks import Locks
from engine.model.problem import Unserved
from engine.model.rules import Rules
from engine.model.travel import GreatCircle, Planar, Travel
from engine.model.vehicle import VehicleType
from engine.tables.records import Record
from engine.tables.sheet import Cell, Sheet


@dataclass(frozen=True)
class EmbeddedProblem:
    """The parts of a problem that one file holds, with its sites as a sheet.

    An exported plan and an order book also give `records`: their sites were read once before, so
    their cells are not interpreted again.
    """

    sites: Sheet
    fleet: tuple[VehicleType, ...]
    rules: Rules
    travel: Travel
    locks: Locks = field(default_factory=Locks)
    name: str = ""
    set_aside: tuple[Unserved, ...] = ()
    records: list[Record] | None = None
    orders: OrderBook | None = None
    currency: str = ""
    load_unit: str = ""


def problem_of_orders(book: OrderBook, place: Place) -> EmbeddedProblem:
    """The book's rows, with the register's fleet and rules."""
    register, records = book.register, book.records()
    sheet = sheet_of(records, place, ("id", "kind", *register.axes, "demand"))
    travel = GreatCircle() if register.is_geographic else Planar()
    fleet, rules = register.settings.fleet, register.settings.rules
    return EmbeddedProblem(
        sheet,
        fleet,
        rules,
        travel,
        name=register.name,
        records=records,
        orders=book,
        currency=register.currency,
        load_unit=register.load_unit,
    )


def sheet_of(records: Sequence[Record], place: Place, first: Sequence[str] = ()) -> Sheet:
    """The records under a header of canonical columns, which starts with those in `first`."""
    names = dict.fromkeys([*first, *(name for record in records for name in record.values)])
    header = [name for name in names if name not in (IS_DAILY, IS_URGENT)]
    rows = [[_sheet_cell(record, name) for name in header] for record in records]
    return Sheet(place, [header, *rows], [0, *(record.row for record in records)])


def _sheet_cell(record: Record, name: str) -> Cell:
    """A daily time is a clock time, so that it stays daily if the sheet is read with options."""
    value: Cell = record.values.get(name, "")
    if name in SITE_TIMES and isinstance(value, float) and has_daily_times(record.values):
        return dt.timedelta(minutes=value)
    return value
