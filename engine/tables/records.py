"""Reads a table's cells as typed values, by row or by column, and notes each faulty cell."""

import datetime as dt
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from typing import Any

from engine.base.wording import amount, quoted
from engine.tables.notices import Notice
from engine.tables.options import EVERY_COLUMN, DecimalMark, ReadOptions
from engine.tables.schema import Content, Schema, fold, words_of
from engine.tables.sheet import Cell, cell_text
from engine.tables.table import Column, Table, notices_on_columns
from engine.tables.values import coordinates, dates, numbers, times, units
from engine.tables.values.numbers import CellError

WHOLE_ROW = ""

_BLANKS = frozenset({"", "-", "–", "—", "n/a", "na", "#n/a", "null", "none", "yok", "7/24", "24/7"})
TOTALS = frozenset({"total", "totals", "subtotal", "sum", "toplam", "toplami", "yekun"})
_LABELS = frozenset({"id", "name", "kind", "point", "item", "destination"})
_CASH_COLUMNS = ("demand", "pickup", "amount", "stock", "max_stock", "capacity", "insured_limit")
_SCALE_IN_DIGITS = re.compile(r"^\W*000s?\b|x ?1[,.]?000\b|m3", re.I)
_NUMERIC: tuple[Content, ...] = ("amount", "whole", "minutes", "coordinate")


@dataclass(slots=True)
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
    summaries = _summary_rows(table, schema, records)
    if summaries := ({records[0].row: None} if readers.has_units_row else {}) | summaries:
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
    def value(cell: Cell) -> Any:
        if cell == "" or (content != "text" and isinstance(cell, str) and cell.lower() in _BLANKS):
            return None
        try:
            return read(cell)
        except CellError as error:
            return CellError(f"{quoted(cell_text(cell))} {error}.")

    if content == "text" and all(type(cell) is str and cell[:1] != "=" for cell in column.cells):
        return [cell or None for cell in column.cells]
    if read is coordinates.read_coordinate and (
        degrees := coordinates.read_plain_degrees(column.cells)
    ):
        return degrees
    sample = column.cells[:1000]
    is_repetitive = len(set(sample)) < 0.9 * len(sample)  # as dates, times and kinds are
    return list(map(lru_cache(4096, typed=True)(value) if is_repetitive else value, column.cells))


def _fill(
    records: Sequence[Record], column: Column, content: Content, read: Callable[[Cell], Any]
) -> None:
    name = column.name
    for record, value in zip(records, _values(column, content, read), strict=True):
        if type(value) is CellError:
            record.faults[name] = str(value)
        elif value is not None:
            record.values[name] = value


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
                ranks = getattr(self._schema.field(column.name), "ranks", ())
                words = {word: rank for rank, own in enumerate(ranks) for word in own.split()}
                return partial(_read_whole, mark=self._mark(column), ranks=words)
            case "minutes" if units.is_in_minutes_and_seconds(
                f"{column.header} {self._unit(column)}"
            ):
                return partial(_read_minutes_and_seconds, mark=self._mark(column))
            case "coordinate" if units.is_west_or_south(column.header, column.name):
                cause = "Its degrees were read as negative, for the side in its header."
                self._notices.append(Notice(cause, self._table.place(column.name)))
                return lambda cell: -abs(coordinates.read_coordinate(cell))
            case "window":
                self._note_weekdays(column)
                return times.read_window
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
        """The factor for the unit in the column's header, or under it, or in the table's title."""
        content, place = self.content(column), self._table.place(column.name)
        is_cash = column.name in _CASH_COLUMNS
        factors = {
            "its header": units.unit_factor(column.header, column.name, content),
            "the row under its header": units.unit_factor(f"({self._unit(column)})", "", content),
            "the title": units.title_factor(self._table.title) if is_cash else 1.0,
        }
        where, factor = next(((w, f) for w, f in factors.items() if f != 1), ("", 1.0))
        if where:
            cause = f"Its numbers were multiplied by {amount(factor, 6)}, for the unit in {where}."
            self._notices.append(Notice(cause, place, is_grave=True))
        if unit := units.unknown_unit(f"{column.header} ({self._unit(column)})", column.name):
            cause = f"{quoted(unit.strip())} is not a unit that is known, and was not applied."
            self._notices.append(Notice(cause, place, is_grave=True))
        return factor

    def _unit(self, column: Column) -> str:
        """What the column has in the row of units, if there is one."""
        return cell_text(column.cells[0]) if self.has_units_row else ""

    @cached_property
    def has_units_row(self) -> bool:
        """Whether the first row has `TL` or `min` where the others have numbers, and no label."""
        filled = [column for column in self._table.columns if "" not in column.cells[:1]]
        if len(self._table.numbers) < 2 or any(column.name in _LABELS for column in filled):
            return False
        cells = [cell_text(column.cells[0]) for column in filled]
        has_figures = any(re.search(r"\d", _SCALE_IN_DIGITS.sub("", cell)) for cell in cells)
        over_numbers = (c.cells[0] for c in filled if c.name and self.content(c) != "text")
        return not has_figures and any(str(cell).lower() not in _BLANKS for cell in over_numbers)

    def _note_weekdays(self, column: Column) -> None:
        named = {cell for cell in set(column.cells) if times.WEEKDAYS_FIRST.match(str(cell)[:60])}
        cells = zip(self._table.numbers, column.cells, strict=True) if named else ()
        if rows := tuple(number for number, cell in cells if cell in named):
            cause = "The hours are taken to hold on every day, and not only on the days named."
            self._notices.append(Notice(cause, self._table.place(column.name), rows))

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


def _read_minutes_and_seconds(cell: Cell, mark: DecimalMark) -> float:
    """A spreadsheet takes a typed 12:30 for hours and minutes, but keeps 0:12:30 as it is."""
    if parts := re.fullmatch(r"(\d{1,3}):([0-5]\d)", str(cell)):
        return int(parts[1]) + int(parts[2]) / 60
    minutes = _read_minutes(cell, mark, 1.0)
    return minutes / 60 if ":" in str(cell) and minutes >= 60 else minutes


def _read_whole(cell: Cell, mark: DecimalMark, ranks: Mapping[str, int]) -> int:
    if ranks and (rank := ranks.get(fold(str(cell)))) is not None:
        return rank
    value = _read_amount(cell, mark)
    if not value.is_integer():
        raise CellError("is not a whole number")
    return int(value)


_PLAIN_READERS: dict[Content, Callable[[Cell], Any]] = {
    "text": _read_text,
    "coordinate": coordinates.read_coordinate,
    "position": coordinates.read_position,
}


def _summary_rows(table: Table, schema: Schema, records: Sequence[Record]) -> dict[int, None]:
    """The numbers of the rows that hold totals, notes or units, in order.

    A site may be called Total too, so that label alone is not enough: the row must also lack a
    required column, or add up the rows above it. In a fleet, the name is enough.
    """
    summaries: dict[int, None] = {}
    is_footer, is_met_by = True, cache(schema.is_met_by)
    for index in reversed(range(len(records))):
        record = records[index]
        is_complete = is_met_by(tuple(record.values))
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
    return dict.fromkeys(reversed(summaries))


def _is_sum(record: Record, above: Sequence[Record], groups: Sequence[Any]) -> bool:
    return len(above) > 1 and any(
        math.isclose(value, sum(other.values.get(name, 0) for other in above), rel_tol=1e-3)
        for group in groups
        for name in group
        if isinstance(value := record.values.get(name), int | float)
    )
