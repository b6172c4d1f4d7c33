"""Raw rows of cells, which every file format is read into."""

import datetime as dt
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from engine.base.errors import InputError, Place
from engine.base.wording import number
from engine.tables.notices import Notice

Cell = str | float | dt.date | dt.time | dt.timedelta  # a blank is ""

HEADER_SEARCH_ROWS = 40


@dataclass(frozen=True)
class Sheet:
    """The raw rows of a worksheet or a text file, before any header is looked for.

    `numbers` has each row's number as the file's own viewer shows it.
    """

    place: Place
    rows: Sequence[Sequence[Cell]]
    numbers: Sequence[int]
    name: str = ""
    separator: str = ""
    crs: str | None = None
    notices: tuple[Notice, ...] = ()
    workbook: Place | None = None  # the whole file, where `place` names one of several sheets


def cell_text(cell: Cell) -> str:
    """A cell as it was typed: a workbook holds the id 17 as 17.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def plain_label(text: str) -> str:
    """Normalises an id, so that it matches across files.

    A program may save 17 as 17.0, or ç as c and a cedilla.
    """
    text = unicodedata.normalize("NFC", text)
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def refuse_past_row_limit(
    count: int, place: Place, most: int, *, slack: int = HEADER_SEARCH_ROWS
) -> None:
    """Raises `InputError` if there are more than `most` rows.

    `slack` allows for titles and the header, where they have not been told from data yet.
    """
    if count > most + slack:
        raise InputError(f"There are more rows than the limit of {number(most)}.", place)
