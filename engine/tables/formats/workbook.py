"""Excel and OpenDocument workbooks."""

import datetime as dt
import io
from collections.abc import Iterator
from dataclasses import replace

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from engine.base.errors import InputError, Place
from engine.base.wording import listed
from engine.tables.formats.excel_display import Display, has_hidden_rows, read_displays
from engine.tables.formats.grid import MERGED
from engine.tables.notices import Notice
from engine.tables.sheet import Cell, Sheet
from engine.tables.source import Source

DAMAGED = "The file is damaged, or is not a workbook. Save it again as .xlsx or CSV."
_DAY_ONE = (dt.date(1900, 1, 1), dt.date(1904, 1, 2))  # the number 1, in Excel's two calendars


def read_workbook(source: Source) -> list[Sheet]:
    """Reads every visible sheet. A formula gives the value that was saved with it."""
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(source.content)) as workbook:
            names = [
                sheet.name
                for sheet in workbook.sheets_metadata
                if sheet.visible == SheetVisibleEnum.Visible
                and sheet.typ == SheetTypeEnum.WorkSheet
            ]
            displays = read_displays(source)
            sheets = [
                _sheet(workbook, name, displays.get(name, Display()), source, len(names) == 1)
                for name in names
            ]
    except PasswordError as error:
        cause = "The workbook is locked with a password. Save a copy without one."
        raise InputError(cause, source.place) from error
    except (CalamineError, OSError, LookupError, ValueError, TypeError, OverflowError) as error:
        raise InputError(DAMAGED, source.place) from error
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # from Rust; the class cannot be imported
            raise
        raise InputError(DAMAGED, source.place) from error
    if not has_hidden_rows(source):
        return sheets
    hidden = Notice("Some rows are hidden or filtered out. They were read too.", source.place)
    return [replace(sheet, notices=(*sheet.notices, hidden)) for sheet in sheets]


def _sheet(
    workbook: CalamineWorkbook, name: str, display: Display, source: Source, is_alone: bool
) -> Sheet:
    sheet = workbook.get_sheet_by_name(name)
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
    place = source.place if is_alone else source.sheet_place(name)
    _restore_midnights(rows)
    filled = set()
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if column < len(rows[top]) and rows[top][column] != "":
                rows[row][column] = rows[top][column]
                filled.add(row + 1)
    for (row, column), text in display.texts.items():
        if 0 < row <= len(rows) and column <= len(rows[row - 1]):
            rows[row - 1][column - 1] = text
    merged = [Notice(MERGED, place, tuple(sorted(filled)))] if filled else []
    notices = (*_notices_on(display, place), *merged)
    return Sheet(place, rows, range(1, len(rows) + 1), name, notices=notices, workbook=source.place)


def _restore_midnights(rows: list[list[Cell]]) -> None:
    """Excel stores 24:00 as 1, which comes as a date. Among other dates, it stays one."""
    for index, column in enumerate(zip(*rows, strict=True)):
        if dt.date not in set(map(type, column)):
            continue
        if all(cell in _DAY_ONE for cell in column if type(cell) is dt.date):
            for row in rows:
                if row[index] in _DAY_ONE:
                    row[index] = dt.timedelta(days=1)


def _notices_on(display: Display, place: Place) -> Iterator[Notice]:
    if display.uncalculated_rows:
        cause = "Formulas have no saved values. Open the file in Excel, save it, and load it again."
        yield Notice(cause, place, tuple(sorted(display.uncalculated_rows)))
    if display.struck_rows:
        cause = "Struck-through cells were read like any others. Delete what is cancelled."
        yield Notice(cause, place, tuple(sorted(display.struck_rows)), is_grave=True)
    for column, currencies in sorted(display.currencies.items()):
        if len(currencies) > 1:
            from openpyxl.utils import get_column_letter

            yield Notice(
                f"The amounts in column {get_column_letter(column)} are in several currencies, "
                f"and are not converted: {listed(sorted(currencies))}.",
                place,
            )
