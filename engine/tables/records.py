"""Reads a table's cells as typed values, by row or by column, and notes each faulty cell."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from engine.base.wording import quoted
from engine.tables.notices import Notice
from engine.tables.options import EVERY_COLUMN, DecimalMark, ReadOptions
from engine.tables.schema import Content, Schema, fold, words_of
from engine.tables.sheet import Cell, cell_text
from engine.tables.table import Column, Table, notices_on_columns
from engine.tables.values import coordinates, dates, numbers, times
from engine.tables.values.numbers import CellError
from engine.tables.values.units import unit_factor

WHOLE_ROW = ""

_BLANKS = frozenset({"", "-", "–", "—", "n/a", "na", "#n/a", "null", "none", "yok", "7/24", "24/7"})
TOTALS = frozenset({"total", "totals", "subtotal", "sum", "toplam", "toplami", "yekun"})
_LABELS = frozenset({"id", "name", "kind", "point", "item", "destination"})
_NUMERIC: tuple[Content, ...] = ("amount", "whole", "minutes", "coordinate")


@dataclass
class Record:
    """One row's values, by canonical column. `row` is its number in the file.

    A blank cell has no value. `faults` has the cause for each cell that cannot be used.
    """

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)


def read_records(
    table: Table, schema: Schema, options: ReadOptions
) -> tuple[list[Record], list[Notice]]:
    """Reads a record from each row. Totals, footnotes and units are left out, with a notice."""
    notices = notices_on_columns(table)
    readers = _ColumnReaders(table, schema, options, notices)
    records = [Record(number) for number in table.numbers]
    for column in table.columns:
        if column.name:
            _fill(records, column, readers.content(column), readers.reader(column))
    for record in records:
        if record.row in table.overflowing:
            record.faults[WHOLE_ROW] = (
                "It has more cells than the header, so its columns may have slipped. "
                f"Look for a stray {quoted(table.sheet.separator)}."
            )
    if summaries := _summary_rows(table, schema, records):
        notices.append(
            Notice(
                "A total, a note or a line of units was left out.", table.place(), tuple(summaries)
            )
        )
    return [record for record in records if record.row not in summaries], notices


def read_columns(
    table: Table, schema: Schema, options: ReadOptions
) -> tuple[dict[str, list[Any]], list[Notice]]:
    """Reads each known column as a list, for a table too long to have a record for each row.

    A blank cell is None, and a faulty one is its `CellError`.
    """
    notices = notices_on_columns(table)
    readers = _ColumnReaders(table, schema, options, notices)
    return {
        column.name: _values(column, readers.content(column), readers.reader(column))
        for column in table.columns
        if column.name
    }, notices


def _values(column: Column, content: Content, read: Callable[[Cell], Any]) -> list[Any]:
    @lru_cache(maxsize=4096, typed=True)  # dates, times and kinds repeat
    def value(cell: Cell) -> Any:
        if cell == "" or (content != "text" and isinstance(cell, str) and cell.lower() in _BLANKS):
            return None
        try:
            return read(cell)
        except CellError as error:
            return CellError(f"{quoted(cell_text(cell))} {error}.")

    return list(map(value, column.cells))


def _fill(
    records: Sequence[Record], column: Column, content: Content, read: Callable[[Cell], Any]
) -> None:
    for record, value in zip(records, _values(column, content, read), strict=True):
        if isinstance(value, CellError):
            record.faults[column.name] = str(value)
        elif value is not None:
            record.values[column.name] = value


class _ColumnReaders:
    """Decides each column's conventions, and gives the function that reads its cells."""

    def __init__(
        self, table: Table, schema: Schema, options: ReadOptions, notices: list[Notice]
    ) -> None:
        self._table, self._schema, self._options, self._notices = table, schema, options, notices
        time_columns = self._holding("time")
        self._plain_times = times.decide_plain(
            [cell for column in time_columns for cell in column.cells],
            table.place(time_columns[-1].name if time_columns else ""),
            notices,
            chosen=options.times,
            is_geographic="x" not in table.names,
        )

    def content(self, column: Column) -> Content:
        known = self._schema.field(column.name)
        return known.content if known else "text"

    def reader(self, column: Column) -> Callable[[Cell], Any]:
        match self.content(column):
            case "amount":
                return partial(_read_amount, mark=self._mark(column), factor=self._factor(column))
            case "whole":
                return partial(_read_whole, mark=self._mark(column))
            case "minutes":
                return partial(_read_minutes, mark=self._mark(column), factor=self._factor(column))
            case "time":
                return partial(times.read_time, plain=self._plain_times)
            case "date":
                place = self._table.place(column.name)
                order = self._options.date_order
                if self._options.recalled:
                    order = dates.evident_order(column.cells) or order
                order = order or dates.decide_order(column.cells, place, self._notices)
                return partial(dates.read_date, order=order)
            case other:
                return _PLAIN_READERS[other]

    def _holding(self, *contents: Content) -> list[Column]:
        return [column for column in self._table.columns if self.content(column) in contents]

    def _mark(self, column: Column) -> DecimalMark:
        place, chosen = self._table.place(column.name), self._options.decimal
        mark = chosen.get(column.header) or chosen.get(column.name) or chosen.get(EVERY_COLUMN)
        if self._options.recalled:
            mark = numbers.evident_mark(column.cells) or mark
        mark = mark or numbers.decide_mark(column.cells, self._file_mark(), place, self._notices)
        self._notices += numbers.notices_on_amounts(column.cells, self._table.numbers, mark, place)
        return mark

    def _factor(self, column: Column) -> float:
        factor = unit_factor(column.header, column.name, self.content(column))
        if factor != 1:
            cause = f"Its numbers were multiplied by {factor:,.7g}, for the unit in its header."
            self._notices.append(Notice(cause, self._table.place(column.name)))
        return factor

    def _file_mark(self) -> DecimalMark | None:
        cells = (cell for column in self._holding(*_NUMERIC) for cell in column.cells[:200])
        return numbers.evident_mark(cells) or ("." if self._table.sheet.separator == "," else None)


def _read_text(cell: Cell) -> str:
    text = cell_text(cell)
    # Spreadsheets keep the zeros of 007 by writing it as ="007".
    is_wrapped = text.startswith('="') and text.endswith('"') and text[2:-1].isalnum()
    return text[2:-1] if is_wrapped else text


def _not_negative(value: float) -> float:
    if value < 0:
        raise CellError("is negative")
    return value


def _read_amount(cell: Cell, mark: DecimalMark, factor: float = 1.0) -> float:
    value = _not_negative(numbers.read_number(cell, mark))
    return value if factor == 1 else round(value * factor, 6)


def _read_minutes(cell: Cell, mark: DecimalMark, factor: float) -> float:
    is_like_a_clock = isinstance(cell, dt.time | dt.timedelta) or ":" in str(cell)
    return times.read_time(cell, "minutes") if is_like_a_clock else _read_amount(cell, mark, factor)


def _read_whole(cell: Cell, mark: DecimalMark) -> int:
    value = _read_amount(cell, mark)
    if not value.is_integer():
        raise CellError("is not a whole number")
    return int(value)


_PLAIN_READERS: dict[Content, Callable[[Cell], Any]] = {
    "text": _read_text,
    "window": times.read_window,
    "coordinate": coordinates.read_coordinate,
    "position": coordinates.read_position,
}


def _summary_rows(table: Table, schema: Schema, records: Sequence[Record]) -> dict[int, None]:
    """The numbers of the rows that hold totals, notes or units, in order.

    A site may be called Total too, so that label alone is not enough: the row must also lack a
    required column, or add up the rows above it. In a fleet, the name is enough.
    """
    summaries: dict[int, None] = {}
    is_footer = True
    for index in reversed(range(len(records))):
        record = records[index]
        is_complete = schema.is_met_by(list(record.values))
        if is_complete and not is_footer:
            continue
        cells = [column.cells[index] for column in table.columns if column.cells[index] != ""]
        texts = [cell for cell in cells if isinstance(cell, str)]
        is_labelled = any(TOTALS & set(words_of(text)[:3]) for text in texts[:2])
        is_note = is_footer and len(cells) == len(texts) == 1 and " " in texts[0]
        if is_complete:
            is_summary = is_labelled and _is_sum(record, records[:index], schema.required_columns)
            is_summary |= (
                not schema.has_free_names and fold(record.values.get("name", "")) in TOTALS
            )
        else:
            is_bare = not record.values.keys() & {"id", "name"}
            is_sum = is_footer and is_bare and _is_sum(record, records[:index], [record.values])
            is_summary = is_labelled or is_note or is_sum
        is_footer &= is_summary
        if is_summary:
            summaries[record.row] = None
    if len(records) > 1 and _holds_units(table, records[0]):
        summaries[records[0].row] = None
    return dict.fromkeys(reversed(summaries))


def _holds_units(table: Table, first: Record) -> bool:
    """Whether the first row is a line of units, with `TL` or `min` where others have numbers."""
    cells = (cell_text(column.cells[0]) for column in table.columns)
    has_digits = any(sign.isdigit() for cell in cells for sign in cell)
    return bool(first.faults) and not has_digits and not first.values.keys() & _LABELS


def _is_sum(record: Record, above: Sequence[Record], groups: Sequence[Any]) -> bool:
    return len(above) > 1 and any(
        math.isclose(value, sum(other.values.get(name, 0) for other in above), rel_tol=1e-3)
        for group in groups
        for name in group
        if isinstance(value := record.values.get(name), int | float)
    )
