"""Keeps a log's withdrawals, and leaves out deposits, loads, failures and other currencies."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress

from engine.base.errors import InputError
from engine.base.wording import counted, listed, quoted
from engine.forecast import vocabulary as words
from engine.forecast.rival_columns import renamed, sample
from engine.forecast.vocabulary import currency_code, says
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.sheet import Cell, cell_text
from engine.tables.table import Column, Table

_MOST_KINDS = 30  # of values in a column that sorts rows into kinds
_NEGATIVE = re.compile(r"^([^\d(−-]*)[-−(]\s*(.*?\d.*?)\)?$|^(.*\d.*?)\s*-$")
_CURRENCY_SIGN = re.compile(r"[₺$€£]|[A-Za-z]{2,4}")
_FEWEST_NEGATIVES = 3
_CLEAR_SHARE = 0.75


def only_withdrawals(table: Table, chosen: Mapping[str, str], notices: list[Notice]) -> Table:
    """The table's rows of withdrawals in one currency, with a notice for each kind left out.

    `chosen` may map a cell's value to `movement` or `currency`, to keep the rows that have it.
    Raises `AmbiguityError` if it is unclear which rows to keep.
    """
    table = _with_found(table, "movement", chosen, lambda kinds: any(map(_is_withdrawal, kinds)))
    table = _with_found(table, "currency", chosen, lambda kinds: all(map(words.is_currency, kinds)))
    table = _with_found(table, "status", chosen, lambda kinds: any(map(_is_one_failure, kinds)))
    table = _one_movement(table, chosen, notices)
    if column := table.column("status"):
        kept = [kind for kind in _kinds(column) if not says(kind, words.FAILED)]
        table = _keeping(table, column, {*kept, ""}, "that failed", notices)
    column = table.column("response_code")
    # In ISO 8583, which the card networks speak, 00 means approved.
    if column and (approved := [kind for kind in _kinds(column) if not kind.strip("0")]):
        table = _keeping(table, column, {*approved, ""}, "that failed", notices)
    table = _one_currency(_without_subtotals(table, chosen, notices), chosen, notices)
    notices += _notices_on_mixed_rows(table, chosen)
    return table


def with_positive_amounts(
    table: Table, notices: list[Notice], *, is_negative: bool | None
) -> Table:
    """Turns the signs of a ledger in which withdrawals are negative, and leaves out its credits.

    With `is_negative` None, the values decide, and `AmbiguityError` is raised if they do not.
    """
    column = table.column("amount")
    assert column is not None
    if is_negative is None:
        cells = [cell for cell in sample(column.cells, 2000) if _is_nonzero(cell)]
        negatives = sum(_turned(cell) is not None for cell in cells)
        share = negatives / max(len(cells), 1)
        if negatives < _FEWEST_NEGATIVES or share < 1 - _CLEAR_SHARE:
            return table
        if share < _CLEAR_SHARE:
            names = {"The negative ones": "negative_amount", "The positive ones": "positive_amount"}
            choices = [Choice(k, {"columns": {column.header: name}}) for k, name in names.items()]
            cause = "The amounts have both signs. Which are the withdrawals?"
            raise AmbiguityError(cause, table.place("amount"), choices)
    elif not is_negative:
        return table
    turned = list(map(_turned, column.cells))
    pairs = list(zip(column.cells, turned, strict=True))
    is_kept = [new is not None or not _is_nonzero(old) for old, new in pairs]
    positive = replace(column, cells=[old if new is None else new for old, new in pairs])
    table = replace(table, columns=tuple(positive if c is column else c for c in table.columns))
    notices.append(Notice("The negative amounts were taken as withdrawals.", table.place("amount")))
    return _rows(table, is_kept, "above zero", column, notices)


def _one_movement(table: Table, chosen: Mapping[str, str], notices: list[Notice]) -> Table:
    if (column := table.column("movement")) is None:
        return table
    kinds = _kinds(column)
    kept = [k for k in kinds if chosen.get(k) == "movement"] or list(filter(_is_withdrawal, kinds))
    others = [kind for kind in kinds if says(kind, words.OTHER_MOVEMENT)]
    if not kept and others and others == kinds:
        cause = f"No row is a withdrawal: it has only {_listed(kinds)}."
        raise InputError(cause, table.place("movement"))
    if not kept and (others or _varies(table, column, ("atm", "date"))):
        cause = f"Which rows are withdrawals: {_listed(kinds, 'or')}?"
        choices = [Choice(kind, {"columns": {kind: "movement"}}) for kind in kinds[:_MOST_KINDS]]
        choices.append(Choice("All of them", {"columns": {column.header: ""}}))
        raise AmbiguityError(cause, table.place("movement"), choices)
    if not kept:
        return renamed(table, "movement", None)  # a type of ATM or of day
    return _keeping(table, column, kept, "of another type", notices)


def _one_currency(table: Table, chosen: Mapping[str, str], notices: list[Notice]) -> Table:
    if (column := table.column("currency") or _signs_in_amounts(table)) is None:
        return table
    kinds = _kinds(column)
    codes = list(dict.fromkeys(map(currency_code, kinds)))
    wanted = {currency_code(text) for text, name in chosen.items() if name == "currency"}
    if kept := [kind for kind in kinds if currency_code(kind) in wanted]:
        return _keeping(table, column, {*kept, ""}, "in another currency", notices)
    place = replace(table.place(), column=column.header)
    if len(codes) > 1 and _varies(table, column, ("atm",)):
        choices = [Choice(code, {"columns": {code: "currency"}}) for code in codes[:_MOST_KINDS]]
        cause = f"The amounts are in {_listed(codes)}, which cannot be added. Which is to be read?"
        raise AmbiguityError(cause, place, choices)
    if len(codes) > 1:
        cause = f"The ATMs pay out different currencies, which are not converted: {_listed(codes)}."
        notices.append(Notice(cause, place))
    return table


def _without_subtotals(table: Table, chosen: Mapping[str, str], notices: list[Notice]) -> Table:
    """Leaves out a day's total that is labelled beside its parts, as in a column of shifts."""
    for header in [column.header for column in _columns_of_kinds(table, chosen)]:
        column = next(column for column in table.columns if column.header == header)
        kinds = _kinds(column)
        parts = [kind for kind in kinds if not words.says_only(kind, words.TOTAL)]
        if parts and parts != kinds and _varies(table, column, ("atm", "date")):
            table = _keeping(table, column, {*parts, ""}, "of totals", notices)
    return table


def _notices_on_mixed_rows(table: Table, chosen: Mapping[str, str]) -> list[Notice]:
    """Names the unknown kinds of row that are added up, since one may be a deposit."""
    return [
        Notice(
            f"Rows of {_listed(_kinds(column))} are all counted as withdrawals.",
            replace(table.place(), column=column.header),
            choices=(Choice("Choose among them", {"columns": {column.header: "movement"}}),),
        )
        for column in _columns_of_kinds(table, chosen)
        if _varies(table, column, ("atm", "date"))
    ]


def _columns_of_kinds(table: Table, chosen: Mapping[str, str]) -> list[Column]:
    """The unused columns that have a few different texts. None if no ATM and date comes twice."""
    unused = [c for c in table.columns if not c.name and c.header not in chosen]
    keys = zip(*(c.cells for c in table.columns if c.name in ("atm", "date")), strict=True)
    if not unused or len(set(keys)) == len(table.numbers):
        return []
    return [
        column
        for column in unused
        if 1 < len(kinds := set(sample(column.cells, 2000))) <= _MOST_KINDS
        and any(isinstance(kind, str) and kind[0].isalpha() for kind in kinds)
    ]


def _signs_in_amounts(table: Table) -> Column | None:
    """The currencies that are written in the amounts' own cells, if there are several."""

    def currency(cell: Cell) -> str:
        sign = _CURRENCY_SIGN.search(cell) if isinstance(cell, str) else None
        return currency_code(sign[0]) if sign and words.is_currency(sign[0]) else ""

    column = table.column("amount")
    if column is None or not any(map(currency, sample(column.cells))):
        return None
    return Column(column.header, list(map(currency, column.cells)))


def _with_found(
    table: Table, name: str, chosen: Mapping[str, str], fits: Callable[[set[str]], bool]
) -> Table:
    """The table with `name` given to a column whose values fit it, whatever its header."""
    current = table.column(name)
    if current and current.header in chosen:
        return table
    unused = [c for c in table.columns if not c.name and c.header not in chosen]
    for column in [current, *unused] if current else unused:
        kinds = {cell for cell in sample(column.cells, 2000) if isinstance(cell, str)}
        if 0 < len(kinds) <= _MOST_KINDS and fits(kinds):
            return renamed(table, name, column)
    return table


def _is_withdrawal(kind: str) -> bool:
    return says(kind, words.WITHDRAWAL) and not says(kind, words.OTHER_MOVEMENT | words.FAILED)


def _is_one_failure(kind: str) -> bool:
    return words.says_only(kind, words.FAILED - {"red"})  # a colour too


def _kinds(column: Column) -> list[str]:
    return [cell_text(cell) for cell in dict.fromkeys(column.cells) if cell != ""]


def _varies(table: Table, column: Column, within: Sequence[str]) -> bool:
    """Whether rows that agree in the columns `within` differ in this one."""
    keys = zip(*(c.cells for c in table.columns if c.name in within), strict=True)
    pairs = {(key, cell) for key, cell in zip(keys, column.cells, strict=True) if cell != ""}
    return len(pairs) > len({key for key, _ in pairs})


def _keeping(
    table: Table, column: Column, kinds: Collection[str], reason: str, notices: list[Notice]
) -> Table:
    is_kept = {cell: cell_text(cell) in kinds for cell in dict.fromkeys(column.cells)}
    others = [cell_text(cell) or "blank" for cell, kept in is_kept.items() if not kept]
    reason = f"{reason}: {_listed(others)}"
    return _rows(table, [is_kept[cell] for cell in column.cells], reason, column, notices)


def _rows(
    table: Table, is_kept: Sequence[bool], reason: str, column: Column, notices: list[Notice]
) -> Table:
    if all(is_kept):
        return table
    rows = sorted({number for number, kept in zip(table.numbers, is_kept, strict=True) if not kept})
    cause = f"Left out {counted(is_kept.count(False), 'amount')} {reason}."
    notices.append(Notice(cause, replace(table.place(), column=column.header), tuple(rows)))
    columns = tuple(replace(c, cells=list(compress(c.cells, is_kept))) for c in table.columns)
    return replace(table, columns=columns, numbers=list(compress(table.numbers, is_kept)))


def _turned(cell: Cell) -> Cell | None:
    """A negative amount without its sign, or None for any other cell."""
    if isinstance(cell, str):
        parts = _NEGATIVE.match(cell) if len(cell) <= 80 else None
        return "".join(filter(None, parts.groups())) if parts else None
    return -cell if isinstance(cell, int | float) and cell < 0 else None


def _is_nonzero(cell: Cell) -> bool:
    return re.search("[1-9]", str(cell)) is not None


def _listed(kinds: Sequence[str], conjunction: str = "and") -> str:
    return listed(map(quoted, kinds), _MOST_KINDS, conjunction=conjunction)
