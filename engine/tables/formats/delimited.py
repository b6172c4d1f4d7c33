"""Reads CSV and other delimited text, such as rows pasted from a spreadsheet."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from engine.base.errors import InputError, Place
from engine.tables.notices import Notice
from engine.tables.sheet import HEADER_SEARCH_ROWS, Sheet, refuse_past_row_limit
from engine.tables.source import Source

_SEPARATORS = "\t;|,^~: "  # among equals, the one that is rarest inside a value
_EXCEL_HINT = re.compile(r'"?sep=([^"])"?\s*', re.IGNORECASE)


def read_delimited(
    text: str, source: Source, is_header: Callable[[str], bool], notices: tuple[Notice, ...]
) -> Sheet:
    """Splits text into a sheet, at the separator that a `sep=` line names or that fits best."""
    text = _with_plain_line_ends(text)
    place = source.place
    refuse_past_row_limit(_count_filled_lines(text), place, source.most_rows)
    lines = text.split("\n")
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        separator, lines[0] = hint[1], ""
    else:
        sample = [line for line in lines[: 5 * HEADER_SEARCH_ROWS] if line.strip()]
        separator = max(_SEPARATORS, key=lambda mark: _fit(sample, mark, is_header))
    if '"' not in text:
        # Then a line is a row, and no Python need run for each.
        with suppress(csv.Error):
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
            return Sheet(place, rows, range(1, len(rows) + 1), separator=separator, notices=notices)
    try:
        records = list(_records(lines, separator))
    except csv.Error:
        # A stray quotation mark would swallow the rows after it, so each line stands alone.
        records = list(_line_by_line(lines, separator, place))
    rows, numbers = [row for _, row in records], [number for number, _ in records]
    return Sheet(place, rows, numbers, separator=separator, notices=notices)


def _with_plain_line_ends(text: str) -> str:
    if "\r\r" not in text:
        return text.replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(r"\r+\n?", lambda end: "\n" * (1 if end[0][-1] == "\n" else len(end[0])), text)


def _count_filled_lines(text: str) -> int:
    lines = text.count("\n")
    return lines if lines < 100_000 else len(re.findall(r"\n(?=[,;\t ]*+[^\n])", text))


def _fit(
    sample: Sequence[str], separator: str, is_header: Callable[[str], bool]
) -> tuple[int, int]:
    """How many known column names the separator brings out, and how many lines agree on it."""
    rows = [_split(line[:5000], separator) for line in sample]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    agreeing = max(widths.values(), default=0)
    # Words in a title are no header, so a space counts only where the other lines agree with it.
    heads = [row for row in rows[:HEADER_SEARCH_ROWS] if separator != " " or widths[len(row)] > 1]
    known = max((sum(map(is_header, row)) for row in heads if len(row) > 1), default=0)
    return min(known, 2), agreeing - (separator in ": ")


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _records(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    first_line = 1
    for row in reader:
        lines_spanned = reader.line_num - first_line
        if lines_spanned and "".join(row).count(separator) >= max(2, len(row) - 1) * lines_spanned:
            raise csv.Error("a quoted cell holds whole rows")
        yield first_line, row
        first_line = reader.line_num + 1


def _line_by_line(
    lines: Sequence[str], separator: str, place: Place
) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, start=1):
        try:
            yield number, line.split(separator) if line.count('"') % 2 else _split(line, separator)
        except csv.Error as error:
            raise InputError(
                f"The row cannot be read: {error}.", Place(place.file, number)
            ) from None
