"""Coordinates: decimal degrees, degrees with minutes and seconds, and pairs in one cell."""

import re
from collections.abc import Sequence

from engine.tables.sheet import Cell
from engine.tables.values.map_links import is_link, position_in_link
from engine.tables.values.numbers import CellError, read_number, shapes_of

_DECIMAL = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_PLAIN_DEGREES = re.compile(r"-?\d{1,3}(?:[.,]\d+)?", re.ASCII)
_NUMBER = r"\d+(?:[.,]\d+)?"
_SIDE = "[NSEWKGDB]"  # with the Turkish kuzey, güney, doğu and batı
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})?\s*(?P<minus>[-−])?\s*(?P<degrees>{_NUMBER})\s*[°º˚:]?"
    rf"(?:\s*(?<![\d.,])(?P<minutes>{_NUMBER})\s*['′’:]?"
    rf"(?:\s*(?<![\d.,])(?P<seconds>{_NUMBER})\s*(?:[\"″”]|''|′′|’’)?)?)?\s*(?P<after>{_SIDE})?"
)
_WKT = re.compile(r"(?:SRID=\d+;)?POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)(?:\s+\S+)?\s*\)", re.I)
_PAIR_SEPARATORS = (
    r"\s*[;/|]\s*",
    r",\s+",
    r",",
    r"\s+",
    rf"(?<={_SIDE})[\s,]*(?=\d)",
    rf"(?<=\S)[\s,]*(?={_SIDE}\s*\d)",
    r"(?<=[\"″”])[\s,]+",
)
_LONGEST = 100


def read_coordinate(cell: Cell) -> float:
    """Reads one coordinate, as a number or as degrees, minutes and seconds.

    A single point or comma is always the decimal mark: nobody groups degrees in thousands.
    """
    if not isinstance(cell, str):
        return read_number(cell, ".")
    if _DECIMAL.fullmatch(cell):
        return read_number(float(cell.replace(",", ".")), ".")
    if grouped := re.fullmatch(r"-?\d{1,3}([.,])\d{3}[.,][\d.,]+", cell):  # metres, or scaled
        return read_number(cell, "," if grouped[1] == "." else ".")
    return _read_angle(cell.lstrip("'"))[0]


def read_plain_degrees(cells: Sequence[Cell]) -> list[float] | None:
    """A whole column at once, if every cell is a plain decimal. Otherwise None."""
    shapes = shapes_of(cells)
    if shapes.total() < len(cells) or not all(map(_PLAIN_DEGREES.fullmatch, shapes)):
        return None
    return [float(str(cell).replace(",", ".")) for cell in cells]


def read_position(cell: Cell) -> tuple[float, float]:
    """Reads a pair in one cell, and returns longitude and latitude.

    A plain pair has the latitude first; `POINT` has it last.
    """
    if is_link(str(cell)):
        if (position := position_in_link(str(cell))) is None:
            raise CellError("is a link that has no position in it")
        return position
    text = str(cell).upper()
    if point := _WKT.fullmatch(text):
        return read_coordinate(point[1]), read_coordinate(point[2])
    text = text.strip("()[] ")
    if whole := re.fullmatch(r"(-?\d+,\d+),(-?\d+,\d+)", text):
        return read_coordinate(whole[2]), read_coordinate(whole[1])
    for separator in _PAIR_SEPARATORS if len(text) <= _LONGEST else ():
        halves = re.split(separator, text)
        if len(halves) == 2 and not text.replace(",", "").isdigit():
            try:
                (first, side), (second, _) = map(_read_angle, halves)
            except CellError:
                continue
            return (first, second) if side in ("E", "W", "D", "B") else (second, first)
    raise CellError("is not a point or a pair of coordinates")


def _read_angle(text: str) -> tuple[float, str | None]:
    parts = _ANGLE.fullmatch(text.strip().upper()) if len(text) <= _LONGEST else None
    if parts is None or (parts["before"] and parts["after"]):
        raise CellError("is not a coordinate")
    texts = [parts[unit] for unit in ("degrees", "minutes", "seconds") if parts[unit]]
    degrees, *fractions = (float(text.replace(",", ".")) for text in texts)
    if any(value >= 60 for value in fractions) or not all(map(str.isdigit, texts[:-1])):
        raise CellError("is not a coordinate")
    side = parts["before"] or parts["after"]
    angle = degrees + sum(value / 60**power for power, value in enumerate(fractions, start=1))
    return -angle if parts["minus"] or side in ("S", "W", "G", "B") else angle, side
