"""Excel and OpenDocument workbooks."""

import io

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from engine.errors import InputError, Place
from engine.intake.sheet import Sheet
from engine.intake.source import Source


def read_workbook(source: Source) -> list[Sheet]:
    """Every visible sheet. A formula gives the value that was saved with it."""
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(source.content)) as workbook:
            names = [
                sheet.name
                for sheet in workbook.sheets_metadata
                if sheet.visible == SheetVisibleEnum.Visible
                and sheet.typ == SheetTypeEnum.WorkSheet
            ]
            return [_sheet(workbook, name, source, is_alone=len(names) == 1) for name in names]
    except PasswordError as error:
        cause = "The workbook is locked with a password. Save a copy without one."
        raise InputError(cause, source.place) from error
    except (CalamineError, OSError) as error:
        cause = "The file is damaged, or is not a workbook. Save it again as .xlsx or CSV."
        raise InputError(cause, source.place) from error


def _sheet(workbook: CalamineWorkbook, name: str, source: Source, *, is_alone: bool) -> Sheet:
    rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    place = source.place if is_alone else Place(f'{source.name}, sheet "{name}"')
    return Sheet(place, rows, range(1, len(rows) + 1), name)
