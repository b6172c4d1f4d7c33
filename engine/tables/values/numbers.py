"""Numbers, with either decimal mark, thousands separators and currency signs."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from engine.base import limits, locales, notation
from engine.base.errors import Place
from engine.base.wording import listed, quoted
from engine.tables import currencies
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.options import DecimalMark
from engine.tables.schema import fold
from engine.tables.sheet import Cell

_CURRENCY = currencies.PATTERN
_SCALES = {"k": 1e3, "bin": 1e3, "m": 1e6, "mn": 1e6, "mio": 1e6, "milyon": 1e6, "million": 1e6}
_SCALE = r"k|bin|(?-i:M)|mn|mio|milyon|million"  # a small m may be metres
_UNIT = r"kg|km/h|km/s|kmh|km|minutes?|mins?|dakika|dk|adet"
_FORMATTED_NUMBER = re.compile(
    rf"'?(?P<sign>[-−+(])?\s*(?P<before>{_CURRENCY})?\s*(?P<inner_sign>[-−])?"
    rf"(?P<digits>[\d.,][\d.,'’\s]*?(?:e[-+]?\d+)?)\s*(?P<scale>{_SCALE})??\s*"
    rf"(?:(?P<after>{_CURRENCY})|{_UNIT})?\.?\s*(?P<closing>[-)])?",
    re.IGNORECASE,
)
# Cells of one shape are written alike, so a long column is matched only a few times.
_SHAPES = str.maketrans("12345678", "99999999")


def _grammar(mark: str, thousands: str) -> re.Pattern[str]:
    in_lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|{in_lakhs}"
    spaced = r"\d{1,3}(?:[\s'’]\d{3})+"
    return re.compile(
        rf"(?:(?:\d+|{grouped}|{spaced})(?:[{mark}]\d+)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )


_GRAMMARS: dict[DecimalMark, re.Pattern[str]] = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_EXAMPLES = {".": "1,234,567.8", ",": "1.234.567,8"}


class CellError(ValueError):
    """One cell cannot be read. The message follows the cell's text: `"x" is not a number`."""


def read_number(cell: Cell, mark: DecimalMark) -> float:
    """Reads a finite number with this decimal mark, or raises `CellError`."""
    if isinstance(cell, str):
        value = float(cell) if cell.isascii() and cell.isdigit() else _read_text(cell, mark)
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        value = cell
    elif isinstance(cell, bool):
        raise CellError("is not a number")
    else:
        raise CellError("is a date or a time, where a number is expected")
    if not abs(value) <= limits.LARGEST_NUMBER:
        raise CellError("is not a finite number of a usable size")
    return float(value)


def _read_text(text: str, mark: DecimalMark) -> float:
    start, end, factor = _layout(text[:81].translate(_SHAPES), mark)
    digits = text[start:end].replace("," if mark == "." else ".", "").replace(",", ".")
    try:
        value = float(digits)
    except ValueError:  # its thousands are parted by spaces or apostrophes
        value = float(re.sub(r"[\s'’]", "", digits))
    return value * factor if abs(factor) == 1 else round(value * factor, 6)


@lru_cache(maxsize=4096)
def _layout(shape: str, mark: DecimalMark) -> tuple[int, int, float]:
    """Where a cell of this shape has its digits, and what its sign and scale multiply them by."""
    if (parts := _parts_of(shape)) is None:
        raise CellError("is not a number")
    if not _GRAMMARS[mark].fullmatch(parts["digits"]):
        raise CellError(f"is malformed: the column's numbers are written like {_EXAMPLES[mark]}")
    is_negative = parts["sign"] in ("-", "−", "(") or parts["inner_sign"] or parts["closing"]
    scale = _SCALES.get(fold(parts["scale"] or ""), 1.0)
    return *parts.span("digits"), -scale if is_negative else scale


@lru_cache(maxsize=4096)
def _parts_of(shape: str) -> re.Match[str] | None:
    return _FORMATTED_NUMBER.fullmatch(shape) if len(shape) <= 80 else None


def shapes_of(cells: Iterable[Cell]) -> Counter[str]:
    """How many of the cells that are text have each shape."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    shapes = "\0".join(texts).translate(_SHAPES).split("\0")
    return Counter(shapes if len(shapes) == len(texts) else (t.translate(_SHAPES) for t in texts))


def read_typed_amount(text: str) -> float:
    """Reads one typed amount. Where its marks leave a doubt, it is read as the page writes them."""
    own: DecimalMark = "," if locales.marks(notation.locale()).decimal == "," else "."
    mark = evident_mark([text])
    if mark is None and re.search(rf"[{own}]\d\d0\b", text):
        raise CellError("is ambiguous: type it without a thousands separator")
    if (value := read_number(text, mark or own)) < 0:
        raise CellError("is negative")
    return value


def evident_mark(cells: Iterable[Cell]) -> DecimalMark | None:
    """The decimal mark of most of the cells that can be read in one way only."""
    counts: Counter[DecimalMark] = Counter()
    for shape, count in shapes_of(cells).items():
        counts.update({marks[0]: count for _, marks in _readings([shape]) if len(marks) == 1})
    votes = counts.most_common()
    return votes[0][0] if votes and votes[0][1] > sum(count for _, count in votes[1:]) else None


def decide_mark(
    cells: Sequence[Cell], file_mark: DecimalMark | None, place: Place, notices: list[Notice]
) -> DecimalMark:
    """Decides a column's decimal mark.

    `1.250` alone is 1250 or 1.25. The rest of the file may settle it, through `file_mark`.
    Otherwise `AmbiguityError` asks the planner.
    """
    if mark := evident_mark(cells):
        return mark
    readings = [(digits, marks) for digits, marks in _readings(cells) if marks]
    doubtful = [digits for digits, marks in readings if len(marks) == 2]
    if not doubtful:
        return file_mark or "."

    example = doubtful[0]
    used: DecimalMark = "," if "," in example else "."
    other: DecimalMark = "." if used == "," else ","
    as_read = {mark: f"{read_number(example, mark):g}" for mark in (used, other)}
    choices = {
        mark: Choice(f"{example} is {value}", {"decimal": {place.column: mark}})
        for mark, value in as_read.items()
    }
    is_uniform = all(used in digits and len(marks) == 2 for digits, marks in readings)
    # A program that writes 1.125 does not also write 1.500 for every value, or 950 beside it.
    looks_grouped = all(digits.endswith("0") for digits in doubtful) or any(
        isinstance(cell, str) and cell.isdigit() and len(cell) == 3 for cell in cells
    )
    if is_uniform and file_mark is not None and (file_mark == other or not looks_grouped):
        rival: DecimalMark = "," if file_mark == "." else "."
        cause = (
            f"{quoted(example)} was read as {as_read[file_mark]}, as the rest of the file suggests."
        )
        notices.append(Notice(cause, place, choices=(choices[rival],)))
        return file_mark
    cause = f"{quoted(example)} is ambiguous: it may be {as_read[other]} or {as_read[used]}."
    raise AmbiguityError(cause, place, [choices[other], choices[used]])


def notices_on_amounts(
    cells: Sequence[Cell], numbers: Sequence[int], mark: DecimalMark, place: Place
) -> list[Notice]:
    """Notices that a column of amounts looks damaged or mixed, though each cell can be read."""
    shapes, notices = shapes_of(cells), []
    if len(codes := _currencies_of(shapes)) > 1:
        notices.append(several_currencies(codes, place))

    thousands = "," if mark == "." else "."
    grouped = {shape: count for shape, count in shapes.items() if thousands in shape}
    if sum(grouped.values()) > shapes.total() / 2:
        texts = {n: cell for n, cell in zip(numbers, cells, strict=True) if isinstance(cell, str)}
        if bare := tuple(n for n, text in texts.items() if text.isdigit() and len(text) > 3):
            cause = "An amount lacks the thousands separator that the others have. Check it."
            notices.append(Notice(cause, place, bare))
        if any(re.search(rf"\d[{thousands}]\d\d?$", shape) for shape in grouped):
            notices += _cut_short(texts, place)
    return notices


def currencies_in(cells: Iterable[Cell]) -> set[str]:
    """The codes of the currencies that are written beside these amounts."""
    return _currencies_of(shapes_of(cells))


def _currencies_of(shapes: Iterable[str]) -> set[str]:
    named = (parts["before"] or parts["after"] for parts in map(_parts_of, shapes) if parts)
    return set(map(currencies.code_of, filter(None, named)))


def several_currencies(codes: Iterable[str], place: Place, rows: tuple[int, ...] = ()) -> Notice:
    cause = (
        f"The amounts are in several currencies, and are not converted: {listed(sorted(codes))}."
    )
    return Notice(cause, place, rows, is_grave=True)


def _cut_short(texts: dict[int, str], place: Place) -> list[Notice]:
    lengths = {number: sum(map(str.isdigit, text)) for number, text in texts.items() if text}
    usual = sorted(lengths.values())[math.floor(len(lengths) / 2)]
    rows = tuple(number for number, length in lengths.items() if length < usual)
    cause = "Some amounts here have lost their last zeros, so these short ones may have too."
    return [Notice(cause, place, rows)] if rows else []


def _readings(cells: Iterable[Cell]) -> list[tuple[str, list[DecimalMark]]]:
    """For each cell with a point or a comma, its digits and the marks under which it is valid."""
    return [
        (parts["digits"], [m for m, rule in _GRAMMARS.items() if rule.fullmatch(parts["digits"])])
        for cell in cells
        if isinstance(cell, str)
        and ("." in cell or "," in cell)
        and (parts := _FORMATTED_NUMBER.fullmatch(cell[:80]))
        and ("." in parts["digits"] or "," in parts["digits"])
    ]
