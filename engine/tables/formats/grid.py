"""Lays out cells that come one at a time, and may span rows and columns."""

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import number
from engine.tables.notices import Notice
from engine.tables.sheet import Cell, Sheet, refuse_past_row_limit
from engine.tables.source import Source

MERGED = "A merged cell's value was given to each of its rows."
_MOST_COLUMNS = 16_384  # as in Excel


class CellBudget:
    """Counts the cells of all of a file's tables, since a few bytes can claim a vast span."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._most = min(limits.SHEET_CELLS, 100_000 + 10 * len(source.content))
        self._spent = 0

    def spend(self, cells: int) -> None:
        self._spent += cells
        if self._spent > self._most:
            raise InputError(
                f"The tables span more than the limit of {number(self._most)} cells for this file. "
                "Delete the cells that lie far outside the table.",
                self.source.place,
            )


class Grid:
    """One table's cells. As in a workbook, a merged cell fills each row of its first column."""

    def __init__(self, budget: CellBudget) -> None:
        self.rows: list[list[Cell]] = []
        self._numbers: list[int] = []
        self._budget = budget
        self._spans: dict[int, tuple[int, Cell]] = {}  # by column: the last row, and the value
        self._filled: set[int] = set()
        self._width = 0

    def start_row(self, number: int | None = None) -> None:
        """Starts the next row, or the one with this number."""
        self._fill_row()
        self._numbers.append(number or (self._numbers[-1] + 1 if self._numbers else 1))
        self.rows.append([])
        source = self._budget.source
        refuse_past_row_limit(len(self.rows), source.place, source.most_rows)

    def add(self, cell: Cell, *, across: int = 1, down: int = 1, column: int | None = None) -> None:
        """Adds a cell in the next free column, or in `column`, counted from 0."""
        if not self.rows:
            self.start_row()
        row = self.rows[-1]
        if column is None:
            column = len(row)
            while self._spans.get(column, (0, ""))[0] >= self._numbers[-1]:
                column += 1
        self._pad_row(min(column, _MOST_COLUMNS))
        cells = [cell, *[""] * (min(across, _MOST_COLUMNS) - 1)]
        self._budget.spend(len(cells))
        if down > 1:
            last = self._numbers[-1] + down - 1
            self._spans.update((at, (last, value)) for at, value in enumerate(cells, len(row)))
        row.extend(cells)

    def sheet(self, name: str, *, is_alone: bool) -> Sheet:
        """The finished table. Unless it `is_alone` in its file, messages give its name."""
        self._fill_row()
        self._budget.spend(len(self.rows) * self._width - sum(map(len, self.rows)))
        source = self._budget.source
        place = source.place if is_alone else source.sheet_place(name)
        notices = (Notice(MERGED, place, tuple(sorted(self._filled))),) if self._filled else ()
        return Sheet(place, self.rows, self._numbers, name, notices=notices, workbook=source.place)

    def _fill_row(self) -> None:
        if self.rows:
            number = self._numbers[-1]
            self._spans = {at: span for at, span in self._spans.items() if span[0] >= number}
            self._pad_row(max(self._spans, default=-1) + 1)
            self._width = max(self._width, len(self.rows[-1]))

    def _pad_row(self, width: int) -> None:
        row, number = self.rows[-1], self._numbers[-1]
        self._budget.spend(max(0, width - len(row)))
        for column in range(len(row), width):
            last, value = self._spans.get(column, (0, ""))
            row.append(value if last >= number else "")
            if row[-1] != "":
                self._filled.add(number)
