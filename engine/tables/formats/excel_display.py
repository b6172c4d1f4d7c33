"""What Excel shows in a cell, where that differs in meaning from the value that it stores."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator

from engine.tables.source import Source

_ERROR_CELL = re.compile(rb'<(?:\w+:)?c [^>]*t="e"')
_ZERO_PADDING = re.compile(rb'formatCode="00+"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"')


def has_hidden_rows(source: Source) -> bool:
    return any(b"hidden=" in part and _HIDDEN_ROW.search(part) for part in _parts(source))


def shown_texts(source: Source) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, row, column and text of each error (`#N/A`) and zero-padded number (`007`).

    calamine gives a blank for an error, and 7 for `007`. openpyxl is ten times slower, so it reads
    only the workbooks that have either.
    """
    if not any(
        _ZERO_PADDING.search(part) or (b't="e"' in part and _ERROR_CELL.search(part))
        for part in _parts(source)
    ):
        return
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it lacks
        book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            for cell in (
                cell for row in sheet.iter_rows() for cell in row if cell.value is not None
            ):
                if cell.data_type == "e":
                    yield sheet.title, cell.row - 1, cell.column - 1, f"{cell.value} (an error)"
                elif isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format):
                    text = str(cell.value).zfill(len(cell.number_format))
                    yield sheet.title, cell.row - 1, cell.column - 1, text


def _parts(source: Source) -> Iterator[bytes]:
    if zipfile.is_zipfile(content := io.BytesIO(source.content)):
        with zipfile.ZipFile(content) as archive:
            for name in archive.namelist():
                if name.startswith(("xl/worksheets/", "xl/styles")):
                    yield archive.read(name)
