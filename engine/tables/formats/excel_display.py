"""What Excel shows in a cell, where that differs in meaning from the value that it stores.

calamine gives only the values. openpyxl is ten times slower, so it reads only the workbooks whose
XML has a sign of something more.
"""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from html import unescape
from typing import Any

from engine.tables.formats.number_formats import currency_of
from engine.tables.source import Source

_ERROR_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*t="e"')
_ZERO_PADDING = re.compile(rb'formatCode="00+"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"')
_STRIKE = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/?>')
_FORMAT_CODE = re.compile(rb'formatCode="([^"]*)"')
_SAVED_RESULT = re.compile(rb"</(?:\w+:)?f>\s*+(?:<(?:\w+:)?v(?: [^<>/]*)?>([^<]*))?")
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_ROWS_TO_SAMPLE = 100
_LAST_ROW = 1_048_576  # as in Excel; openpyxl would count up to any number that a row claims


@dataclass
class Display:
    """What one sheet shows beyond its values. Rows and columns count from 1."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    uncalculated_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    currencies: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))


def error_text(error: str) -> str:
    return f"{error} (an error)"


def uncalculated_text(formula: str) -> str:
    return f"{formula[:24]} (a formula with no saved value)"


def has_hidden_rows(source: Source) -> bool:
    sheets = _parts(source, "xl/worksheets/")
    return any(b"hidden=" in part and _HIDDEN_ROW.search(part) for part in sheets)


def read_displays(source: Source) -> dict[str, Display]:
    """Each sheet's errors (`#N/A`), padded numbers (`007`), formulas with no saved value,
    struck-through rows and currencies. It is empty where a workbook has no sign of any.
    """
    styles = b"".join(_parts(source, "xl/styles"))
    has_errors, results = False, set[bytes]()
    for part in _parts(source, "xl/worksheets/"):
        has_errors |= b't="e"' in part and bool(_ERROR_CELL.search(part))
        if b"f>" in part:
            results.update(_SAVED_RESULT.findall(part))
    # Some programs save 0 for every formula, and ask Excel to calculate on opening.
    has_stand_ins = results == {b"0"} and any(
        map(_RECALCULATE.search, _parts(source, "xl/workbook"))
    )
    checks_formulas = has_stand_ins or b"" in results
    changes_values = has_errors or bool(_ZERO_PADDING.search(styles))
    has_currencies = len(_currencies_in(styles)) > 1
    if not (changes_values or checks_formulas or _STRIKE.search(styles) or has_currencies):
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it lacks
            return _displays(source, checks_formulas=checks_formulas, has_stand_ins=has_stand_ins)
    except Exception as error:  # openpyxl has no class of its own for a fault in a file
        if changes_values:
            raise ValueError("the cells' formats cannot be read") from error
        return {}


def currencies_shown(source: Source, numbers: Collection[object]) -> set[str]:
    """The currencies in which a workbook's number formats show these numbers."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # as in `read_displays`
        if named := _currencies_in(b"".join(_parts(source, "xl/styles"))):
            last_row = _LAST_ROW if len(named) > 1 else _ROWS_TO_SAMPLE
            cells = (cell for _, cell in _cells(source, data_only=True, last_row=last_row))
            return named & {currency_of(c.number_format) for c in cells if c.value in numbers}
    return set()


def _currencies_in(styles: bytes) -> set[str]:
    codes = (unescape(code.decode(errors="replace")) for code in _FORMAT_CODE.findall(styles))
    return set(map(currency_of, codes)) - {""}


def _displays(source: Source, *, checks_formulas: bool, has_stand_ins: bool) -> dict[str, Display]:
    formulas = {
        (title, cell.row, cell.column)
        for title, cell in (_cells(source, data_only=False) if checks_formulas else ())
        if cell.data_type == "f"
    }
    displays: dict[str, Display] = defaultdict(Display)
    for title, cell in _cells(source, data_only=True):
        display, at = displays[title], (cell.row, cell.column)
        is_missing = cell.value is None and cell.data_type != "str"  # "str" is a saved ""
        if (title, *at) in formulas and (is_missing or has_stand_ins):
            display.texts[at] = uncalculated_text(cell.coordinate)
            display.uncalculated_rows.add(cell.row)
        elif cell.value is not None:
            _note_cell(cell, display)
    return displays


def _note_cell(cell: Any, display: Display) -> None:
    if cell.data_type == "e":
        display.texts[cell.row, cell.column] = error_text(cell.value)
    elif isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format):
        display.texts[cell.row, cell.column] = str(cell.value).zfill(len(cell.number_format))
    elif isinstance(cell.value, int | float) and (currency := currency_of(cell.number_format)):
        display.currencies[cell.column].add(currency)
    if _is_struck(cell):
        display.struck_rows.add(cell.row)


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # some programs write no fonts
        return False


def _cells(
    source: Source, *, data_only: bool, last_row: int = _LAST_ROW
) -> Iterator[tuple[str, Any]]:
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL

    book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=data_only)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        for row in sheet.iter_rows(max_row=last_row):
            yield from ((sheet.title, cell) for cell in row if cell is not EMPTY_CELL)


def _parts(source: Source, prefix: str) -> Iterator[bytes]:
    if source.content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            yield from (archive.read(n) for n in archive.namelist() if n.startswith(prefix))
