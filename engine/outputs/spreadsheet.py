"""Writes tables to an Excel workbook. Text is always written as text, never as a formula."""

import io
import re
from collections.abc import Sequence
from itertools import count
from typing import Any

import xlsxwriter

from engine.base.wording import MINUTES_PER_DAY, clock, number
from engine.outputs.column_format import decimals_by_column
from engine.outputs.tables import Row, TimeOfDay, Value

_A4 = 9
_WIDEST_COLUMN = 44


class Spreadsheet:
    """An Excel workbook that is built in memory."""

    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._formats: dict[str, Any] = {}
        self._names = {"history"}  # Excel keeps this one for itself

    def add_sheet(self, name: str, colour: str | None = None) -> "SheetWriter":
        """Adds an A4 landscape sheet. Its name is made legal and unique."""
        sheet = self._book.add_worksheet(self._unique(name))
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        if colour:
            sheet.set_tab_color(colour)
        return SheetWriter(self, sheet)

    def style(self, **properties: object) -> Any:
        """The XlsxWriter format with these properties, made only once."""
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def finish(self) -> bytes:
        """Closes the workbook and returns the file's content."""
        self._book.close()
        return self._content.getvalue()

    def _unique(self, name: str) -> str:
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or "Sheet"
        numbered = (f"{plain[:24]} ({copy})" for copy in count(2))
        while plain.lower() in self._names:
            plain = next(numbered)
        self._names.add(plain.lower())
        return plain


class SheetWriter:
    """A sheet that is filled from the top down."""

    def __init__(self, book: Spreadsheet, sheet: Any) -> None:
        self._book, self._sheet = book, sheet
        self._row = 0
        self._widths: dict[int, int] = {}

    def line(self, text: str, **style: object) -> None:
        self._sheet.write_string(self._row, 0, text, self._book.style(**style))
        self._row += 1

    def table(self, rows: Sequence[Row], *, is_main: bool = False) -> None:
        """Writes rows under a header.

        The header of the main table stays in view, and repeats on each printed page.
        """
        if is_main:
            self._sheet.repeat_rows(self._row)
            self._sheet.freeze_panes(self._row + 1, 0)
        for column, title in enumerate(rows[0] if rows else ()):
            is_text = all(isinstance(row[title], str | None) for row in rows)
            align = "left" if is_text else "right"
            self._cell(column, title, bold=True, bg_color="#e8edf2", bottom=1, align=align)
        decimals = decimals_by_column(rows)
        for row in rows:
            self._row += 1
            for column, (title, value) in enumerate(row.items()):
                self._cell(column, value, decimals.get(title, 0), bottom=1, bottom_color="#c5ccd3")
        self._row += 2

    def _cell(self, column: int, value: Value, decimals: int = 0, **style: object) -> None:
        at = self._row, column
        if isinstance(value, TimeOfDay) and round(value.minutes) < MINUTES_PER_DAY:
            shown, days = "00:00", round(value.minutes) / MINUTES_PER_DAY
            self._sheet.write_number(*at, days, self._book.style(num_format="hh:mm", **style))
        elif isinstance(value, int | float):
            pattern, shown = f"#,##0.{'0' * decimals}".rstrip("."), number(value, decimals)
            self._sheet.write_number(*at, value, self._book.style(num_format=pattern, **style))
        elif value:
            shown = clock(value.minutes) if isinstance(value, TimeOfDay) else value
            wrap = len(shown) > _WIDEST_COLUMN
            self._sheet.write_string(
                *at, shown, self._book.style(text_wrap=wrap, indent=1, **style)
            )
        else:
            shown = ""
            self._sheet.write_blank(*at, None, self._book.style(**style))
        if len(shown) > self._widths.get(column, 0):
            self._widths[column] = len(shown)
            self._sheet.set_column(column, column, min(len(shown), _WIDEST_COLUMN) + 4)
