"""Dates: ISO, day first, month first, with a month's name, or as Excel's serial numbers."""

import datetime as dt
import re
from collections.abc import Sequence

from engine.base.errors import Place
from engine.base.wording import quoted
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.options import DateOrder
from engine.tables.schema import words_of
from engine.tables.sheet import Cell, cell_text
from engine.tables.values.numbers import CellError

_TIME_OF_DAY = r"(?:[T\s]+\d{1,2}[:.]\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME_OF_DAY}")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/. ])\s?(\d\d?)\2\s?(\d{{4}}|\d\d){_TIME_OF_DAY}")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik",
)
_MONTHS = {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}


def read_date(cell: Cell, order: DateOrder) -> dt.date:
    """Reads a date, and drops any time of day. `order` applies where the year comes last."""
    if isinstance(cell, dt.date):
        return dt.date(cell.year, cell.month, cell.day)
    text = cell_text(cell)
    if serial := _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + dt.timedelta(days=int(serial[1]))
    try:
        year, month, day = _parts(text, order)
        return dt.date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        raise CellError("is not a date") from None


def evident_order(cells: Sequence[Cell]) -> DateOrder | None:
    """Whether the day or the month comes first, as days above 12 show. None if they do not."""
    found = _with_year_last(cells)
    day_first = sum(int(parts[1]) > 12 >= int(parts[3]) for parts in found)
    month_first = sum(int(parts[3]) > 12 >= int(parts[1]) for parts in found)
    return None if day_first == month_first else "dmy" if day_first > month_first else "mdy"


def decide_order(cells: Sequence[Cell], place: Place, notices: list[Notice]) -> DateOrder:
    """Decides whether a column's dates have the day or the month first.

    Points mean day first: no month-first country writes them. Raises `AmbiguityError` if the order
    is in doubt and there are several dates.
    """
    if order := evident_order(cells):
        return order
    found = _with_year_last(cells)
    doubtful = [p for p in found if p[2] != "." and 12 >= int(p[1]) != int(p[3]) <= 12]
    if not doubtful:
        return "dmy"
    choices = [
        Choice("Day first", {"date_order": "dmy"}),
        Choice("Month first", {"date_order": "mdy"}),
    ]
    cause = f"{quoted(doubtful[0][0])} is ambiguous: it may have the day or the month first."
    if len(set(cells) - {""}) > 1:
        raise AmbiguityError(cause, place, choices)
    # With one date, the order changes the plan's title and nothing else.
    notices.append(Notice(f"{cause} It was read day first.", place, choices=(choices[1],)))
    return "dmy"


def _with_year_last(cells: Sequence[Cell]) -> list[re.Match[str]]:
    return [parts for cell in dict.fromkeys(cells) if (parts := _YEAR_LAST.fullmatch(str(cell)))]


def _parts(text: str, order: DateOrder) -> tuple[int, int, int]:
    if parts := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return int(parts[1]), int(parts[2]), int(parts[3])
    if parts := _YEAR_LAST.fullmatch(text):
        day, month = (parts[1], parts[3]) if order == "dmy" else (parts[3], parts[1])
        return int(parts[4]), int(month), int(day)
    words = words_of(re.sub(r"(?<=\d)(st|nd|rd|th)\b|\d\d?:\d\d.*", "", text))
    (month_number,) = (_MONTHS[word] for word in words if word in _MONTHS)
    first, last = (int(word) for word in words if word.isdigit())
    return (first, month_number, last) if first > 31 else (last, month_number, first)
