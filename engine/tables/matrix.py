"""Reads a matrix on a sheet: labels along the top and down the side, and numbers between them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.base.array_types import Floats
from engine.base.errors import InputError, Place
from engine.base.wording import quoted
from engine.tables.notices import Notice
from engine.tables.options import EVERY_COLUMN, DecimalMark, ReadOptions
from engine.tables.sheet import HEADER_SEARCH_ROWS, Cell, Sheet, cell_text, plain_label
from engine.tables.table import trimmed
from engine.tables.values import numbers

BARRED = frozenset(
    {"", "-", "–", "—", "x", "∞", "inf", "+inf", "+∞", "infinity", "n/a", "na", "null", "nan"}
)
_CELLS_AS_EVIDENCE = 5000


@dataclass(frozen=True)
class LabelledMatrix:
    """A matrix as found on a sheet, with its cells not yet read as numbers.

    `corner` is the text of the top left cell. `caption` is that text and any titles above it.
    """

    sheet: Sheet
    corner: str
    caption: str
    row_labels: Sequence[str]
    column_labels: Sequence[str]
    cells: Sequence[Sequence[Cell]]
    row_numbers: Sequence[int]

    @property
    def is_square(self) -> bool:
        """Whether the rows and columns share two labels or more, and half of the shorter side's."""
        rows, columns = set(self.row_labels), set(self.column_labels)
        return len(rows & columns) >= max(2, min(len(rows), len(columns)) / 2)

    def values(self, options: ReadOptions, notices: list[Notice]) -> Floats:
        """The cells as numbers. A blank, a dash, ∞ or another `BARRED` text is infinite."""
        place = self.sheet.place
        for labels in (self.row_labels, self.column_labels):
            for label, count in Counter(labels).items():
                if count > 1 or not label:
                    cause = f"{quoted(label)} labels {count} lines" if label else "A label is blank"
                    raise InputError(f"{cause} in the matrix.", place)
        mark = self._mark(options, notices)

        @lru_cache(maxsize=100_000, typed=True)
        def read(cell: Cell) -> float:
            if isinstance(cell, str) and cell.lower() in BARRED:
                return np.inf
            if (value := numbers.read_number(cell, mark)) < 0:
                raise numbers.CellError("is negative")
            return value

        values = np.full((len(self.cells), len(self.column_labels)), np.inf)
        for row, (number, cells) in enumerate(zip(self.row_numbers, self.cells, strict=True)):
            if len(cells) > len(self.column_labels):
                cause = "The row has more cells than the header."
                raise InputError(cause, replace(place, row=number))
            for column, cell in enumerate(cells):
                try:
                    values[row, column] = read(cell)
                except numbers.CellError as error:
                    at = Place(place.file, number, self.column_labels[column])
                    raise InputError(f"{quoted(cell_text(cell))} {error}.", at) from None
        return values

    def _mark(self, options: ReadOptions, notices: list[Notice]) -> DecimalMark:
        rows = self.cells[: 1 + _CELLS_AS_EVIDENCE // len(self.column_labels)]
        usual: DecimalMark | None = "." if self.sheet.separator == "," else None
        return options.decimal.get(EVERY_COLUMN) or numbers.decide_mark(
            [cell for row in rows for cell in row], usual, self.sheet.place, notices
        )


def find_matrix(sheet: Sheet) -> LabelledMatrix | None:
    """The matrix on a sheet, or None. Skips titles, blank rows and blank columns at the left."""
    lines = zip(sheet.numbers, map(trimmed, sheet.rows), strict=True)
    rows = [(number, cells) for number, line in lines if (cells := _without_blank_end(line))]
    widths = [len(cells) - cells.count("") for _, cells in rows[:HEADER_SEARCH_ROWS]]
    head = next((index for index, width in enumerate(widths[:-1]) if width > 1), None)
    if head is None:
        return None
    header, body = rows[head][1], [row for row in rows[head + 1 :] if row[1] != rows[head][1]]
    side = min(
        (next(n for n, cell in enumerate(cells) if cell != "") for _, cells in body), default=0
    )
    if not body or len(header) <= side + 1:
        return None
    if header[side] == body[0][1][side] and max(len(cells) for _, cells in body) > len(header):
        header = [*header[:side], "", *header[side:]]  # as R writes it, with no corner cell
    captions = [*(cell for _, cells in rows[:head] for cell in cells), header[side]]
    return LabelledMatrix(
        sheet,
        cell_text(header[side]),
        " ".join(map(cell_text, captions)),
        [plain_label(cell_text(cells[side])) for _, cells in body],
        [plain_label(cell_text(cell)) for cell in header[side + 1 :]],
        [cells[side + 1 :] for _, cells in body],
        [number for number, _ in body],
    )


def _without_blank_end(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells
