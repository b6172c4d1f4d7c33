"""Reads a file of orders: ids or names, amounts, and any other column of a file of sites."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from engine.base.errors import InputError
from engine.base.wording import amount, quoted
from engine.intake.columns import ORDERS
from engine.intake.positions import position_columns, settle_positions
from engine.intake.register.model import Register
from engine.intake.register.order_book import OrderLine, OrdersLoad
from engine.intake.site_cells import for_storing, has_load, is_load, with_window_as_times
from engine.intake.waste import COLUMNS as WASTE_COLUMNS
from engine.tables.formats import read_sheets
from engine.tables.notices import AmbiguityError, Choice, MissingColumnError, NoDemandNotice, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import TOTALS, Record, read_records
from engine.tables.rival_columns import counts_rows
from engine.tables.schema import words_of
from engine.tables.sheet import cell_text
from engine.tables.source import Source
from engine.tables.table import Column, Table, choose_table, could_be_amounts, find_table

_SAMPLED_CELLS = 200
_NOT_OVERRIDES = ("id", "name", "kind", "date")
_DATES_IN_NAMES = (
    re.compile(r"(?<!\d)(?P<year>20\d\d)([-_.]?)(?P<month>\d\d)\2(?P<day>\d\d)(?!\d)"),
    re.compile(r"(?<!\d)(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>20\d\d)(?!\d)"),
)


class GivenOrders(NamedTuple):
    """A file's orders before they are matched, the dates that they are for, and the notices."""

    lines: list[OrderLine]
    dates: tuple[dt.date, ...]
    notices: list[Notice]
    load: OrdersLoad


@dataclass(frozen=True, eq=False)
class OrdersFile:
    """A file of orders with its read options. Each step may raise `InputError`."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)

    @cached_property
    def table(self) -> Table:
        """The table, with its columns matched by their headers alone."""
        sheets = read_sheets(self.source, self.options, ORDERS.is_header)
        tables = [find_table(sheet, ORDERS, self.options.columns) for sheet in sheets]
        table = choose_table(tables, ORDERS, self.options.sheet)
        if not table.numbers:
            raise InputError("There are no rows under the header.", table.place())
        return table

    def share_known_to(self, register: Register) -> float:
        """The share of its rows, from 0 to 1, that the best column finds in the register."""
        return max(_share_known(column, register) for column in self.table.columns)

    def read(self, register: Register, day: dt.date | None, usual_day: dt.date) -> GivenOrders:
        """The orders. `register` tells which column holds the ids.

        Without dates in its rows, the file is for `day`, or the date in its name, or `usual_day`.
        Of several dates, only `day` is read if it is among them.
        """
        notices: list[Notice] = []
        table = self._with_amounts(self._with_ids(self.table, register, notices), register, notices)
        records, on_cells = read_records(table, ORDERS, self.options)
        if position_columns(table):
            placed = [r for r in records if r.values.keys() & {*register.axes, "position"}]
            on_cells += settle_positions(placed, table, self.options, None)[0] if placed else []
        records = _without_totals(records, table, register, notices)
        dates = sorted({record.values["date"] for record in records if "date" in record.values})
        dates = dates or [day or _date_in(self.source.name) or usual_day]
        if not any(map(is_load, table.names)) and not _has_waste(register):
            cause = "With no column of amounts, each site is visited with nothing."
            notices.append(NoDemandNotice(cause, table.place()))
        lines = [self._line(record, table, dates) for record in records]
        if day and day in dates:
            lines, dates = [o for o in lines if o.date == day or "date" in o.faults], [day]
            lines = [replace(line, date=day) for line in lines]
        notices = [*on_cells, *notices]
        load = OrdersLoad(self.source.name, self.source.digest, tuple(map(str, notices)))
        return GivenOrders(lines, tuple(dates), notices, load)

    def _with_ids(self, table: Table, register: Register, notices: list[Notice]) -> Table:
        """The table with the column of ids found by its cells, where the headers mislead."""
        if {"id", "name"} & set(self.options.columns.values()):
            return table
        keys = [column for column in table.columns if column.name in ("id", "name")]
        others = [c for c in table.columns if not c.name and c.header not in self.options.columns]
        amounts = _likely_amounts(table, self.options)
        if len(amounts) == 1 and not _has_figures(table):
            others.remove(amounts[0])
        # Row numbers find sites by chance in a register that is numbered from 1.
        worth = {
            c.header: _share_known(c, register) * (0.01 if counts_rows(c.cells) else 1)
            for c in (*keys, *others)
        }
        best = max((*keys, *others), key=lambda column: worth[column.header], default=None)
        if best is None or not (keys or worth[best.header]):
            cause = f"No column has ids or names from {register.name}, among {table.headers}."
            raise MissingColumnError(cause, table.place())
        given = table.column("id")
        is_misled = given and counts_rows(given.cells) and best is not given and worth[best.header]
        if best.name and not is_misled:
            return table
        notices.append(Notice(f"{quoted(best.header)} was taken to name the sites.", table.place()))
        return _renamed(table, best, "id")

    def _with_amounts(self, table: Table, register: Register, notices: list[Notice]) -> Table:
        """The table with its only other column of numbers as the amounts, if none is named so."""
        if "demand" in table.names:
            return table
        likely, has_figures = _likely_amounts(table, self.options), _has_figures(table)
        if not likely and (has_figures or _has_waste(register)):
            return table
        if len(likely) == 1 and not has_figures:
            cause = f"{quoted(likely[0].header)} was taken to hold the amounts."
            notices.append(Notice(cause, table.place()))
            return _renamed(table, likely[0], "demand")
        if not likely:
            raise MissingColumnError(
                f"No column of amounts is among {table.headers}.", table.place()
            )
        choices = [Choice(c.header, {"columns": {c.header: "demand"}}) for c in likely[:6]]
        if has_figures:
            unused = {column.header: "" for column in likely}
            choices.append(Choice("None of them", {"columns": unused}))
        raise AmbiguityError("Which column holds the amounts to deliver?", table.place(), choices)

    def _line(self, record: Record, table: Table, dates: Sequence[dt.date]) -> OrderLine:
        values, faults = with_window_as_times(record.values), dict(record.faults)
        if "date" not in values and len(dates) > 1:
            faults.setdefault("date", "The date is blank.")
        cells = for_storing({k: v for k, v in values.items() if k not in _NOT_OVERRIDES})
        # With no column of amounts, being listed is the order: for the week, or to collect waste.
        is_listing = not any(map(is_load, table.names))
        return OrderLine(
            values.get("id") or values.get("name", ""),
            values.get("date", dates[0]),
            cells,
            file=self.source.name,
            row=record.row,
            name=values.get("name", "") if "id" in values else "",
            faults=faults,
            load=self.source.digest,
            is_blank=not (has_load(cells) or faults or is_listing),
        )


def _share_known(column: Column, register: Register) -> float:
    texts = [cell_text(cell) for cell in column.cells[:_SAMPLED_CELLS] if cell != ""]
    return sum(bool(register.index.candidates(text)) for text in texts) / max(1, len(texts))


def _likely_amounts(table: Table, options: ReadOptions) -> list[Column]:
    unanswered = (column for column in table.columns if column.header not in options.columns)
    return [c for c in unanswered if could_be_amounts(c) and not counts_rows(c.cells)]


def _has_figures(table: Table) -> bool:
    """Whether a column is named as a load, or as the stock that a week is planned from."""
    return any(is_load(name) or name == "stock" for name in table.names)


def _has_waste(register: Register) -> bool:
    return any(site.keys() & WASTE_COLUMNS for site in register.sites)


def _renamed(table: Table, chosen: Column, name: str) -> Table:
    """The table with this column under the canonical name, which any other column loses."""
    columns = (
        replace(column, name=name if column is chosen else "")
        if column is chosen or column.name == name
        else column
        for column in table.columns
    )
    return replace(table, columns=tuple(columns))


def _without_totals(
    records: Sequence[Record], table: Table, register: Register, notices: list[Notice]
) -> list[Record]:
    """Leaves out the totals that `read_records` kept because they do not add up, and says so."""

    def is_total(record: Record) -> bool:
        label = record.values.get("id") or record.values.get("name", "")
        return bool(TOTALS & set(words_of(label)[:3])) and not register.index.candidates(label)

    kept = [record for record in records if not is_total(record)]
    added = sum(record.values.get("demand", 0.0) for record in kept)
    for total in filter(is_total, records):
        stated = total.values.get("demand", 0.0)
        cause = "A total was left out."
        if abs(stated - added) > 0.005:
            cause = f"This total is {amount(stated)}, but all the orders come to {amount(added)}."
        notices.append(Notice(cause, table.place(), (total.row,)))
    return kept


def _date_in(file_name: str) -> dt.date | None:
    """The date in a name such as `orders_2026-12-21.xlsx`, `20261221.csv` or `21.12.2026.csv`."""
    for pattern in _DATES_IN_NAMES:
        for found in pattern.finditer(file_name):
            with suppress(ValueError):
                return dt.date(int(found["year"]), int(found["month"]), int(found["day"]))
    return None
