"""Chooses a history's columns of ATMs and of amounts, by their values as well as their headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from engine.base.wording import listed, quoted
from engine.forecast import vocabulary as words
from engine.forecast.columns import WITHDRAWALS
from engine.forecast.vocabulary import says
from engine.tables.notices import AmbiguityError, Choice
from engine.tables.sheet import Cell, cell_text
from engine.tables.table import Column, Table
from engine.tables.values.numbers import CellError, evident_mark, read_number
from engine.tables.values.units import unit_factor

_SAMPLE_CELLS = 200
_LEAST_MEAN_WITHDRAWAL = 10  # in any currency, so amounts are at least this many times their count
_LARGEST_DAILY_COUNT = 2000
_FEWEST_ROWS_AS_EVIDENCE = 5
_NOT_AMOUNTS = words.OTHER_MOVEMENT | words.DERIVED


def sample(cells: Sequence[Cell], size: int = _SAMPLE_CELLS) -> list[Cell]:
    """The filled cells of some runs of rows, spread over a column.

    Runs, since every nth row of a file that goes round its ATMs could be the same ATM's.
    """
    run = size // 10
    starts = range(0, len(cells), max(run, len(cells) // 10))
    return [cell for start in starts for cell in cells[start : start + run] if cell != ""]


def renamed(table: Table, name: str, column: Column | None, *, is_guess: bool = False) -> Table:
    """The table with this column, or none, as the one called `name`."""
    columns = [replace(c, name="", is_guess=False) if c.name == name else c for c in table.columns]
    for index, other in enumerate(table.columns):
        if other is column:
            columns[index] = replace(other, name=name, is_guess=is_guess)
    return replace(table, columns=tuple(columns))


def with_atm_column(table: Table, chosen: Mapping[str, str]) -> Table:
    """The table with the column that names the ATMs, or with none if only row numbers would.

    Raises `AmbiguityError` if a column with an unknown header may name them.
    """
    current, dates = table.column("atm"), table.column("date")
    if current is None or dates is None or "atm" in chosen.values():
        return table
    unused = [c for c in table.columns if not c.name and c.header not in chosen and c.examples]
    known = [c for c in unused if getattr(WITHDRAWALS.match(c.header), "name", "") == "atm"]
    if not (_is_unique(current) and len(set(dates.cells)) > 1):
        # A bare "ID" or "Site" may be a branch's, with several terminals.
        if not says(current.header, words.ATM):
            for column in known:
                if says(column.header, words.ATM) and _count(column) > _count(current):
                    return table if _is_unique(column) else renamed(table, "atm", column)
        return table
    repeating = [c for c in unused if not _is_unique(c)]
    if named := [c for c in repeating if c in known]:
        return renamed(table, "atm", max(named, key=lambda c: says(c.header, words.ATM)))
    if says(current.header, words.ATM):
        return table
    has_amounts = table.column("amount") is not None
    if rivals := [c for c in repeating if has_amounts or _typical_size(c) is None]:
        cause = f"{quoted(current.header)} differs in every row. Which column names the ATM?"
        raise _question(cause, table, [*rivals, current], "atm")
    return renamed(table, "atm", None)


def with_amount_column(table: Table, chosen: Mapping[str, str]) -> Table:
    """The table with the column of cash withdrawn, and not a count, the deposits or a balance.

    Raises `AmbiguityError` if two columns could be it.
    """
    if "amount" in chosen.values():
        return table
    current = table.column("amount")
    open_columns = [c for c in table.columns if c.name in ("", "amount") and c.header not in chosen]
    possible = [c for c in open_columns if not _is_ruled_out(c.header)]
    sizes = {c.header: size for c in possible if (size := _typical_size(c)) is not None}
    numeric = [c for c in possible if c.header in sizes or c is current]
    named = [c for c in numeric if c is current or says(c.header, words.AMOUNT | words.WITHDRAWAL)]
    named = [c for c in named if not _is_count_beside(c, named, sizes)]
    specific = [c for c in named if says(c.header, words.WITHDRAWAL)]
    plain = [c for c in named if _is_synonym(c.header)]
    rivals = [c for c in named if c in plain or c in specific]
    if plain and all(c in specific for c in plain):
        rivals = plain
    rivals = rivals or named
    if not rivals:
        return renamed(table, "amount", None)
    best = next((c for c in rivals if c is current), rivals[0])
    rivals = [best, *(c for c in rivals if c.cells != best.cells)]
    if _is_count_beside(best, numeric, sizes):
        rivals += [c for c in numeric if _is_count_beside(best, [c], sizes)]
    if len(rivals) > 1:
        headers = listed((quoted(c.header) for c in rivals), len(rivals), conjunction="or")
        raise _question(f"Which column has the cash withdrawn: {headers}?", table, rivals, "amount")
    return renamed(table, "amount", best, is_guess=not _is_synonym(best.header))


def _is_synonym(header: str) -> bool:
    match = WITHDRAWALS.match(header)
    return match is not None and match.name == "amount" and not match.is_loose


def _is_ruled_out(header: str) -> bool:
    is_count = ("#" in re.sub(r" #\d+$", "", header)) or says(header, words.COUNT)
    return says(header, _NOT_AMOUNTS) or (is_count and not says(header, words.AMOUNT))


def _is_count_beside(column: Column, others: Sequence[Column], sizes: Mapping[str, float]) -> bool:
    """Whether a header such as `Withdrawals` stands over their number, as larger values show."""
    size = sizes.get(column.header, 0)
    if not 0 < size < _LARGEST_DAILY_COUNT or says(column.header, words.AMOUNT | words.CURRENCY):
        return False
    is_whole = all(cell_text(cell).isdigit() for cell in sample(column.cells))
    return is_whole and any(sizes.get(c.header, 0) >= _LEAST_MEAN_WITHDRAWAL * size for c in others)


def _typical_size(column: Column) -> float | None:
    """The median size of a column's numbers other than 0, or None if most cells are no numbers."""
    cells = sample(column.cells)
    mark = evident_mark(cells) or ("," if any("." in str(cell) for cell in cells) else ".")
    sizes = []
    for cell in cells:
        try:
            sizes.append(abs(read_number(cell, mark)))
        except CellError:
            continue
    if len(sizes) <= len(cells) / 2:
        return None
    factor = unit_factor(column.header, "amount", "amount")
    return factor * median([size for size in sizes if size] or [0])


def _count(column: Column) -> int:
    return len(set(column.cells))


def _is_unique(column: Column) -> bool:
    filled = len(column.cells) - column.cells.count("")
    return filled >= _FEWEST_ROWS_AS_EVIDENCE and len(set(column.cells) - {""}) == filled


def _question(cause: str, table: Table, columns: Sequence[Column], name: str) -> AmbiguityError:
    choices = [Choice(column.header, {"columns": {column.header: name}}) for column in columns]
    return AmbiguityError(cause, table.place(), choices)
