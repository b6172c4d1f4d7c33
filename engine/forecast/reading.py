"""Reads daily withdrawals: a row for each ATM and date, or a column for each ATM or date."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import amount, counted, listed, number, quoted
from engine.forecast.columns import WITHDRAWALS
from engine.forecast.history import Withdrawals
from engine.forecast.layouts import Layout, find_layout, with_columns_judged
from engine.forecast.movements import only_withdrawals, with_positive_amounts
from engine.forecast.series import DAILY_AMOUNTS_NEEDED, only_atms, only_daily, refuse_periods
from engine.tables.formats import read_sheets
from engine.tables.notices import MissingHistoryColumnError, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import read_columns
from engine.tables.sheet import cell_text
from engine.tables.source import Source
from engine.tables.table import Table, choose_table
from engine.tables.values.numbers import CellError

_MOST_CELLS = 4 * limits.WITHDRAWAL_ROWS  # of the grid of ATMs by days, gaps included
_LONGEST_GAP_DAYS = 3 * 366
_LONGEST_FINAL_GAP_DAYS = 35
_LAST_DATES = 3
_NEEDED = ("atm", "date", "amount")
_SIGNED = {"negative_amount": True, "positive_amount": False}
_WEEK_OR_MONTH = re.compile(r"\d{4}[-/. ]?[WwM]?\d\d?|(\d\d?|[^\W\d]{3,})[-/. ]\d{4}")


def read_withdrawals(source: Source, options: ReadOptions) -> tuple[Withdrawals, list[Notice]]:
    """Reads a history. A cell that cannot be read is a gap. Rows for one ATM and date add up.

    Totals, other movements and other currencies are left out, with a notice. Raises `InputError`
    if it has no daily withdrawals, or `AmbiguityError` if the planner must say which they are.
    """
    chosen = {h: "amount" if n in _SIGNED else n for h, n in options.columns.items()}
    layout = _layout(source, options, chosen)
    left_out: list[Notice] = []
    table = only_withdrawals(layout.table, chosen, left_out)
    table = with_positive_amounts(table, left_out, is_negative=_chosen_sign(options))
    columns, notices = read_columns(table, WITHDRAWALS, options)
    notices += left_out
    columns = {name: cells for name, cells in columns.items() if name in _NEEDED}
    usable = _usable_rows(table, columns, notices)
    if not usable:
        _refuse_named_periods(table)
        raise InputError(
            f"No withdrawal can be read. {''.join(map(str, notices[-1:]))}", table.place()
        )
    history = _by_day(table, columns, usable, notices)
    history = only_atms(history, chosen, table.place(), notices, is_wide=layout.is_wide)
    history = only_daily(history, table.place(), notices)
    return _scaled(history, layout, notices), notices


def _layout(source: Source, options: ReadOptions, chosen: Mapping[str, str]) -> Layout:
    source = replace(source, most_rows=WITHDRAWALS.most_rows)
    sheets = read_sheets(source, options, WITHDRAWALS.is_header)
    layouts = [find_layout(sheet, chosen) for sheet in sheets]
    table = choose_table([layout.table for layout in layouts], WITHDRAWALS, options.sheet)
    layout = with_columns_judged(next(x for x in layouts if x.table is table), chosen)
    if not set(_NEEDED) <= set(layout.table.names):
        headers = listed((quoted(column.header) for column in table.columns), len(table.columns))
        cause = (
            "It needs the columns atm, date and amount, or date and one for each ATM, or atm and "
            f"one for each day. It has {headers}."
        )
        raise MissingHistoryColumnError(cause, table.place())
    return layout


def _chosen_sign(options: ReadOptions) -> bool | None:
    """Whether the planner said that withdrawals are negative, or None if that is open."""
    return next((_SIGNED[name] for name in options.columns.values() if name in _SIGNED), None)


def _by_day(
    table: Table, columns: Mapping[str, list[Any]], usable: Sequence[int], notices: list[Notice]
) -> Withdrawals:
    atms: dict[str, tuple[int, str]] = {}  # in any letter case: its index and first spelling
    for atm in (columns["atm"][row] for row in usable):
        atms.setdefault(atm.casefold(), (len(atms), atm))
    days = np.array([columns["date"][row].toordinal() for row in usable])
    refuse_periods(np.diff(np.unique(days)), table.place("date"))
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
    )


def _scaled(history: Withdrawals, layout: Layout, notices: list[Notice]) -> Withdrawals:
    if not layout.factors:
        return history
    factors = [layout.factors.get(atm, 1.0) for atm in history.atms]
    for factor in sorted(set(factors) - {1}):
        atms = listed(quoted(a) for a, f in zip(history.atms, factors, strict=True) if f == factor)
        cause = f"The numbers of {atms} were multiplied by {amount(factor, 6)}, for their unit."
        notices.append(Notice(cause, layout.table.place()))
    return replace(history, amounts=np.round(history.amounts * np.array(factors)[:, None], 6))


def _refuse_named_periods(table: Table) -> None:
    """Refuses dates such as `2026-03` or `2026-W10` for what they are."""
    dates = table.column("date")
    texts = [cell_text(cell) for cell in dates.cells[:3]] if dates else []
    if texts and all(map(_WEEK_OR_MONTH.fullmatch, texts)):
        cause = f"{quoted(texts[0])} is a week or a month. {DAILY_AMOUNTS_NEEDED}"
        raise InputError(cause, table.place("date"))


def _usable_rows(
    table: Table, columns: Mapping[str, list[Any]], notices: list[Notice]
) -> list[int]:
    usable: list[int] = []
    faults: dict[str, list[tuple[int, str]]] = {name: [] for name in ("", *columns)}
    for row, line in enumerate(table.numbers):
        if columns["amount"][row] is None:
            continue
        wrong = next((n for n, cells in columns.items() if _is_unusable(cells[row])), None)
        if line in table.overflowing:
            faults[""].append((line, "The row has more cells than the header."))
        elif wrong:
            faults[wrong].append((line, str(columns[wrong][row] or "The cell is blank.")))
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
        cause = f"The ATMs times the days are more than the limit of {number(_MOST_CELLS)}."
        raise InputError(cause, table.place())
