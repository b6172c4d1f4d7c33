"""Excel and OpenDocument workbooks."""

import io
from dataclasses import replace

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from engine.base.errors import InputError, Place
from engine.tables.formats.excel_display import has_hidden_rows, shown_texts
from engine.tables.notices import Notice
from engine.tables.sheet import Sheet
from engine.tables.source import Source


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
            sheets = {
                name: _sheet(workbook, name, source, is_alone=len(names) == 1) for name in names
            }
        for name, row, column, text in shown_texts(source):
            if name in sheets and row < len(rows := sheets[name].rows) and column < len(rows[row]):
                rows[row][column] = text  # type: ignore[index]
    except PasswordError as error:
        cause = "The workbook is locked with a password. Save a copy without one."
        raise InputError(cause, source.place) from error
    except (CalamineError, OSError, KeyError, ValueError, TypeError) as error:
        cause = "The file is damaged, or is not a workbook. Save it again as .xlsx or CSV."
        raise InputError(cause, source.place) from error
    if not has_hidden_rows(source):
        return list(sheets.values())
    hidden = Notice("Some rows are hidden or filtered out. They were read too.", source.place)
    return [replace(sheet, notices=(*sheet.notices, hidden)) for sheet in sheets.values()]


def _sheet(workbook: CalamineWorkbook, name: str, source: Source, *, is_alone: bool) -> Sheet:
    sheet = workbook.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False)
    place = source.place if is_alone else Place(f'{source.name}, sheet "{name}"')
    filled = []
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if column < len(rows[top]) and rows[top][column] != "":
                rows[row][column] = rows[top][column]
                filled.append(row + 1)
    cause = "A merged cell's value was given to each of its rows."
    notices = (Notice(cause, place, tuple(sorted(set(filled)))),) if filled else ()
    return Sheet(place, rows, range(1, len(rows) + 1), name, notices=notices, workbook=source.place)
