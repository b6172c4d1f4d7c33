"""Reads daily withdrawals: a row for each ATM and date, or a column for each ATM."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import counted, listed, quoted
from engine.forecast.columns import WITHDRAWALS
from engine.forecast.history import Withdrawals
from engine.tables.formats import read_sheets
from engine.tables.notices import AmbiguityError, Choice, MissingHistoryColumnError, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import TOTALS, read_columns
from engine.tables.schema import words_of
from engine.tables.sheet import HEADER_SEARCH_ROWS, Cell, Sheet, cell_text
from engine.tables.source import Source
from engine.tables.table import Column, Table, choose_table, find_table
from engine.tables.values.numbers import CellError

_MOST_CELLS = 4 * limits.WITHDRAWAL_ROWS  # of the grid of ATMs by days, gaps included
_LONGEST_GAP_DAYS = 3 * 366
_LONGEST_FINAL_GAP_DAYS = 35
_LAST_DATES = 3
_ATM = "ATM "  # a prefix, so that a row of numeric ATM ids is still taken for a header


def read_withdrawals(source: Source, options: ReadOptions) -> tuple[Withdrawals, list[Notice]]:
    """Reads a history. A cell that cannot be read is a gap. Rows for one ATM and date add up."""
    source = replace(source, most_rows=WITHDRAWALS.most_rows)
    sheets = read_sheets(source, options, WITHDRAWALS.is_header)
    tables = [_long_table(sheet, options.columns) for sheet in sheets]
    table = choose_table(tables, WITHDRAWALS, options.sheet)
    if not {"atm", "date", "amount"} <= set(table.names):
        headers = listed((quoted(column.header) for column in table.columns), 12)
        cause = (
            f"It needs the columns atm, date and amount, or date and one for each ATM: {headers}."
        )
        raise MissingHistoryColumnError(cause, table.place())
    columns, notices = read_columns(table, WITHDRAWALS, options)
    usable = _usable_rows(table, columns, notices)
    if not usable:
        raise InputError(
            f"No withdrawal can be read. {''.join(map(str, notices[-1:]))}", table.place()
        )

    atms: dict[str, tuple[int, str]] = {}  # in any letter case: its index and first spelling
    for atm in (columns["atm"][row] for row in usable):
        atms.setdefault(atm.casefold(), (len(atms), atm))
    days = np.array([columns["date"][row].toordinal() for row in usable])
    _refuse_stray_dates(table, usable, days, len(atms))
    cells = np.array([atms[columns["atm"][row].casefold()][0] for row in usable]), days - days.min()
    amounts, counts = np.zeros((2, len(atms), np.ptp(days) + 1))
    np.add.at(amounts, cells, [columns["amount"][row] for row in usable])
    np.add.at(counts, cells, 1)
    if repeats := int((counts > 1).sum()):
        cause = f"Rows for the same ATM and date were added up, in {counted(repeats, 'case')}."
        notices.append(Notice(cause, table.place()))
    first_day = dt.date.fromordinal(int(days.min()))
    return Withdrawals(
        tuple(atm for _, atm in atms.values()), first_day, np.where(counts > 0, amounts, np.nan)
    ), notices


def _long_table(sheet: Sheet, chosen: Mapping[str, str]) -> Table:
    """The sheet as a table with a row for each ATM and date.

    A column for each ATM is stacked, so that one decimal mark is decided for all.
    """

    def meaning(cell: Cell) -> str:
        text = cell_text(cell).strip()
        return chosen.get(text) or getattr(WITHDRAWALS.match(text), "name", "")

    top = [list(map(meaning, row)) for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    dated = [index for index, names in enumerate(top) if "date" in names]
    if not dated or any("atm" in top[index] for index in dated):
        return find_table(sheet, WITHDRAWALS, chosen)
    head = max(dated, key=lambda index: sum(cell != "" for cell in sheet.rows[index]))
    header: list[Cell] = [_series_header(cell, chosen) for cell in sheet.rows[head]]
    header[top[head].index("date")] = "date"
    rest = replace(sheet, rows=[header, *sheet.rows[head + 1 :]], numbers=sheet.numbers[head:])
    wide = find_table(rest, WITHDRAWALS, {})
    dates, series = wide.column("date"), [c for c in wide.columns if c.header.startswith(_ATM)]
    if dates is None or not series:
        return wide
    filled = [cell for cell in dates.cells if cell != ""]
    if len(series) > 1 and len(set(filled)) <= len(filled) / 2:
        headers = [column.header.removeprefix(_ATM) for column in series]
        choices = [Choice(header, {"columns": {header: "atm"}}) for header in headers[:8]]
        raise AmbiguityError(
            "The dates repeat, so a column names the ATM. Which?", wide.place(), choices
        )
    columns = (
        Column("ATM", [c.header.removeprefix(_ATM) for c in series for _ in c.cells], "atm"),
        replace(dates, cells=list(dates.cells) * len(series)),
        Column("amounts", [cell for column in series for cell in column.cells], "amount"),
    )
    return replace(wide, columns=columns, numbers=list(wide.numbers) * len(series))


def _series_header(cell: Cell, chosen: Mapping[str, str]) -> str:
    """A column's header, marked as an ATM's. Blank for a total, or a column left unused."""
    text = cell_text(cell).strip()
    is_total = not TOTALS.isdisjoint(words_of(text)[-1:])
    return "" if not text or is_total or chosen.get(text) == "" else _ATM + text


def _usable_rows(
    table: Table, columns: Mapping[str, list[Any]], notices: list[Notice]
) -> list[int]:
    usable: list[int] = []
    faults: dict[str, list[tuple[int, str]]] = {name: [] for name in ("", *columns)}
    for row, number in enumerate(table.numbers):
        if columns["amount"][row] is None:
            continue
        wrong = next((n for n, cells in columns.items() if _is_unusable(cells[row])), None)
        if number in table.overflowing:
            faults[""].append((number, "The row has more cells than the header."))
        elif wrong:
            faults[wrong].append((number, str(columns[wrong][row] or "The cell is blank.")))
        else:
            usable.append(row)
    for name, found in faults.items():
        if found:
            cause = f"{found[0][1]} This leaves out {counted(len(found), 'amount')}."
            notices.append(Notice(cause, table.place(name), tuple(sorted({n for n, _ in found}))))
    return usable


def _is_unusable(value: object) -> bool:
    return value is None or isinstance(value, CellError)


def _refuse_stray_dates(table: Table, rows: Sequence[int], days: np.ndarray, atms: int) -> None:
    """Refuses a date far from the others, and a history with too many ATMs times days.

    A mistyped year would put the forecast far from the rest of the history.
    """
    known = np.unique(days)
    if len(known) > 1 and np.diff(known).max() > _LONGEST_GAP_DAYS:
        stray = int(np.abs(days - np.median(days)).argmax())
        cause = f"{dt.date.fromordinal(int(days[stray]))} is years away from the other dates."
        raise InputError(cause, table.place("date", table.numbers[rows[stray]]))
    if (np.diff(known)[-_LAST_DATES:] > _LONGEST_FINAL_GAP_DAYS).any():
        cause = f"{dt.date.fromordinal(int(known[-1]))} comes long after the other dates."
        raise InputError(cause, table.place("date", table.numbers[rows[int(days.argmax())]]))
    if atms * (np.ptp(days) + 1) > _MOST_CELLS:
        cause = f"The ATMs times the days are more than the limit of {_MOST_CELLS:,}."
        raise InputError(cause, table.place())
