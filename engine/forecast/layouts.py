"""Turns each layout of a history into a table with a row for each ATM and date.

Columns of ATMs, or of dates, are stacked, so that one decimal mark is decided for all.
"""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from engine.base.wording import listed, quoted
from engine.forecast import vocabulary as words
from engine.forecast.columns import WITHDRAWALS
from engine.forecast.rival_columns import renamed, with_amount_column, with_atm_column
from engine.forecast.vocabulary import says, says_only
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.records import TOTALS
from engine.tables.schema import Match, words_of
from engine.tables.sheet import HEADER_SEARCH_ROWS, Cell, Sheet, cell_text
from engine.tables.table import Column, Table, find_table, trimmed
from engine.tables.values.dates import read_date
from engine.tables.values.numbers import CellError
from engine.tables.values.units import unit_factor

_ATM = "ATM "  # a prefix, so that a row of numeric ATM ids is still taken for a header
_FEWEST_DATES_ACROSS = 3
_BRACKETED_END = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_NOT_AN_ATM = words.TOTAL | words.CALENDAR | words.COUNT | words.OTHER_MOVEMENT | words.DERIVED


@dataclass(frozen=True)
class Layout:
    """A history as a long table. `factors` are the units, by ATM, that stacking hid from it."""

    table: Table
    is_wide: bool = False
    factors: Mapping[str, float] = field(default_factory=dict)


def find_layout(sheet: Sheet, chosen: Mapping[str, str]) -> Layout:
    """Finds whether a sheet has a column for each date, one for each ATM, or one of amounts."""
    if (head := _row_of_dates(sheet)) is not None:
        return _stack_dates(sheet, head, chosen)
    top = [[_meaning(cell, chosen) for cell in row] for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    dated = [index for index, row in enumerate(top) if any(m.name == "date" for m in row)]
    if not dated or any(match.name == "atm" for index in dated for match in top[index]):
        return Layout(find_table(sheet, WITHDRAWALS, chosen))
    head = max(dated, key=lambda index: sum(cell != "" for cell in sheet.rows[index]))
    date = min((match, index) for index, match in enumerate(top[head]) if match.name == "date")[1]
    return _stack_atms(sheet, head, date, chosen)


def with_columns_judged(layout: Layout, chosen: Mapping[str, str]) -> Layout:
    """Checks the columns of ATMs and amounts against their values. May raise `AmbiguityError`."""
    if layout.is_wide:
        return layout
    matched = layout.table.column("atm")
    table = with_atm_column(layout.table, chosen)
    if matched and not table.column("atm"):
        # It only numbered the rows, so the other columns may be the ATMs.
        return find_layout(table.sheet, {**chosen, matched.header: ""})
    return replace(layout, table=with_amount_column(table, chosen))


def _meaning(cell: Cell, chosen: Mapping[str, str]) -> Match:
    text = cell_text(cell).strip()
    return Match(-1, chosen[text]) if text in chosen else WITHDRAWALS.match(text) or Match(0, "")


def _is_date(cell: Cell) -> bool:
    """Whether a cell is plainly a date. An amount may look like one of Excel's serial numbers."""
    if isinstance(cell, dt.date):
        return True
    if not isinstance(cell, str) or re.fullmatch(r"\d{5}([.,]\d+)?", cell):
        return False
    for order in ("dmy", "mdy"):
        try:
            read_date(cell, order)
        except CellError:
            continue
        return True
    return False


def _row_of_dates(sheet: Sheet) -> int | None:
    """The header of a pivot table: a row that is mostly dates, above rows that have none."""
    rows = sheet.rows[:HEADER_SEARCH_ROWS]
    for index, row in enumerate(rows[:-1]):
        filled = [cell for cell in trimmed(row[:HEADER_SEARCH_ROWS]) if cell != ""]
        dates = set(filter(_is_date, filled))
        if len(dates) >= max(_FEWEST_DATES_ACROSS, len(filled) / 2):
            below = (trimmed(lower[:HEADER_SEARCH_ROWS]) for lower in rows[index + 1 :])
            # A report's title may have dates too, but then so do the rows under it.
            dated = [cells for cells in below if any(map(_is_date, cells))]
            return None if len(dated) > 1 else index
    return None


def _stack_dates(sheet: Sheet, head: int, chosen: Mapping[str, str]) -> Layout:
    header = trimmed(sheet.rows[head])
    dates = [index for index, cell in enumerate(header) if _is_date(cell)]
    side = [cell_text(cell) for cell in header[: dates[0]]]
    side = ["" if _meaning(text, chosen).name in ("date", "amount") else text for text in side]
    rows: list[Sequence[Cell]] = [[*side, "date", "amount"]]
    numbers = [sheet.numbers[head]]
    for number, row in zip(sheet.numbers[head + 1 :], sheet.rows[head + 1 :], strict=True):
        if (cells := trimmed(row)) and cells != header:
            cells += [""] * (len(header) - len(cells))
            beyond = cells[len(header) :]
            rows += [[*cells[: len(side)], header[i], cells[i], *beyond] for i in dates]
            numbers += [number] * len(dates)
    others = [cell_text(c) for c in header[dates[0] :] if c != "" and not _is_date(c)]
    stacked = replace(_with_left_out(sheet, others), rows=rows, numbers=numbers)
    table = find_table(stacked, WITHDRAWALS, chosen)
    unused = [column for column in table.columns if not column.name]
    labels = [c for c in unused if not says_only(c.header, _NOT_AN_ATM)] or unused
    if not table.column("atm") and labels:
        if len(labels) > 1:
            choices = [Choice(c.header, {"columns": {c.header: "atm"}}) for c in labels]
            raise AmbiguityError("Which column names the ATM?", table.place(), choices)
        table = renamed(table, "atm", labels[0])
    atms = table.column("atm")
    factor = _unit_in([*(cell for row in sheet.rows[:head] for cell in row), *header[: dates[0]]])
    names = map(cell_text, set(atms.cells) if atms and factor != 1 else ())
    return Layout(table, factors=dict.fromkeys(names, factor))


def _stack_atms(sheet: Sheet, head: int, date: int, chosen: Mapping[str, str]) -> Layout:
    titles = [" ".join(cell_text(cell).split()) for cell in sheet.rows[head]]
    left_out = [t for n, t in enumerate(titles) if n != date and t and not _is_atm(t, chosen)]
    if head and (names_above := _names_above(sheet.rows[head - 1], titles, date)):
        titles = [t if t in left_out else name for t, name in zip(titles, names_above, strict=True)]
        left_out += [t for t in titles if t and not _is_atm(t, chosen)]
    header = ["" if not title or title in left_out else _ATM + title for title in titles]
    header[date] = "date"
    units = _row_of_units(sheet, head, date)
    first = head + 1 + bool(units)
    rest = replace(
        _with_left_out(sheet, left_out),
        rows=[header, *sheet.rows[first:]],
        numbers=[sheet.numbers[head], *sheet.numbers[first:]],
    )
    wide = find_table(rest, WITHDRAWALS, {})
    dates, series = wide.column("date"), [c for c in wide.columns if c.header.startswith(_ATM)]
    if dates is None or not series:
        return Layout(wide, is_wide=True)
    headers = [column.header.removeprefix(_ATM) for column in series]
    filled = [cell for cell in dates.cells if cell != ""]
    if len(series) > 1 and len(set(filled)) <= len(filled) / 2:
        offered = [title for n, title in enumerate(titles) if title and n != date]
        choices = [Choice(title, {"columns": {title: "atm"}}) for title in offered]
        raise AmbiguityError(
            "The dates repeat, so a column names the ATM. Which?", wide.place(), choices
        )

    names, own_units = zip(*map(_name_and_unit, headers), strict=True)
    below = dict(zip(titles, units, strict=False))
    stated = [unit or below.get(title, "") for title, unit in zip(headers, own_units, strict=True)]
    currencies = [next(filter(words.is_currency, unit.split()), "") for unit in stated]
    columns = [
        Column("ATM", [name for name in names for _ in dates.cells], "atm"),
        replace(dates, cells=list(dates.cells) * len(series)),
        Column("amounts", [cell for column in series for cell in column.cells], "amount"),
    ]
    if len(set(currencies) - {""}) > 1:
        columns.append(Column("currency", [c for c in currencies for _ in dates.cells], "currency"))
    in_title = _unit_in([cell for row in sheet.rows[:head] for cell in row])
    factors = {n: _factor(u) if u else in_title for n, u in zip(names, stated, strict=True)}
    table = replace(wide, columns=tuple(columns), numbers=list(wide.numbers) * len(series))
    return Layout(table, True, {name: factor for name, factor in factors.items() if factor != 1})


def _names_above(above: Sequence[Cell], titles: Sequence[str], date: int) -> list[str]:
    """The ATMs' names, where each stands above its own columns, such as Count and Amount."""
    measures = [title for index, title in enumerate(titles) if title and index != date]
    if len(set(measures)) == len(measures) or not all(map(words.names_nothing, measures)):
        return []
    names, name = [], ""
    for index, title in enumerate(titles):
        name = "".join(cell_text(cell).strip() for cell in above[index : index + 1]) or name
        unit = _name_and_unit(title)[1]
        names.append("" if index == date or not title else f"{name} ({unit})" if unit else name)
    return names if len(set(names) - {""}) > 1 else []


def _is_atm(header: str, chosen: Mapping[str, str]) -> bool:
    if header in chosen:
        return bool(chosen[header])
    name = _name_and_unit(header)[0]
    return TOTALS.isdisjoint(words_of(name)[-1:]) and not says_only(name, _NOT_AN_ATM)


def _with_left_out(sheet: Sheet, headers: Sequence[str]) -> Sheet:
    if not headers:
        return sheet
    names = listed(map(quoted, dict.fromkeys(headers)), len(headers))
    notice = Notice(f"Left out, as not an ATM's daily withdrawals: {names}.", sheet.place)
    return replace(sheet, notices=(*sheet.notices, notice))


def _row_of_units(sheet: Sheet, head: int, date: int) -> list[str]:
    """The row under the header, if it has units and nothing else."""
    cells = [cell_text(c).strip() for row in sheet.rows[head + 1 : head + 2] for c in row]
    filled = [cell for index, cell in enumerate(cells) if cell and index != date]
    is_dated = any(sign.isdigit() for cell in cells[date : date + 1] for sign in cell)
    return cells if not is_dated and any(map(_is_unit, filled)) else []


def _name_and_unit(header: str) -> tuple[str, str]:
    """Splits `A (bin TL)`. Other brackets, as in `A (lobby)` or `A (1000)`, are part of a name."""
    parts = _BRACKETED_END.fullmatch(header) if len(header) < 200 else None
    return (parts[1], parts[2]) if parts and _is_unit(parts[2]) else (header, "")


def _is_unit(text: str) -> bool:
    has_word = any(word.isalpha() and len(word) > 1 for word in words_of(text))
    is_scale = has_word and _factor(text) != 1 and len(words_of(text)) <= 4
    return is_scale or words.is_currency(text)


def _unit_in(titles: Sequence[Cell]) -> float:
    """The factor of a unit that a title has in brackets, or beside a currency."""
    for text in map(cell_text, titles):
        for part in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text):
            if _is_unit(part) and _factor(part) != 1:
                return _factor(part)
        if says(text, words.CURRENCY) and _factor(text) != 1:
            return _factor(text)
    return 1.0


def _factor(unit: str) -> float:
    if "miles" in words_of(unit) and says(unit, words.CURRENCY):
        return 1e3  # Spanish for thousands
    factor = unit_factor(f"({unit})", "amount", "amount")
    return factor if math.log10(factor).is_integer() else 1.0  # miles are no unit of cash
