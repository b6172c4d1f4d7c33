"""File formats. A file is known by its content, since its name often says something else."""

from collections.abc import Callable
from dataclasses import replace

from engine.base.errors import InputError
from engine.tables.formats.archive import ZIP, check_archive, member_ending
from engine.tables.formats.delimited import read_delimited
from engine.tables.formats.html_tables import has_html_table, read_html
from engine.tables.formats.json_records import read_json
from engine.tables.formats.kml import read_kml
from engine.tables.formats.mojibake import mend
from engine.tables.formats.spreadsheet_ml import is_spreadsheet_ml, read_spreadsheet_ml
from engine.tables.formats.text import decode
from engine.tables.formats.workbook import read_workbook
from engine.tables.formats.zipped_tables import is_workbook, read_zipped
from engine.tables.options import ReadOptions
from engine.tables.sheet import Sheet
from engine.tables.source import Source

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_binary(source: Source) -> bool:
    """Whether the file is a zip archive or an old Excel workbook, and so is not text."""
    return source.content.startswith((ZIP, _OLD_EXCEL))


def read_sheets(
    source: Source, options: ReadOptions, is_header: Callable[[str], bool]
) -> list[Sheet]:
    """Reads a file of any supported format as one or more sheets.

    `is_header` recognises the column names that are looked for, which helps find a separator.
    """
    if source.content.startswith(ZIP):
        check_archive(source)
        if (kml := member_ending(source, ".kml")) is not None:
            return [read_kml(kml)]
        if not is_workbook(source):
            return read_zipped(source, options, lambda file: read_sheets(file, options, is_header))
    if source.content.startswith(b"%PDF"):
        raise InputError("A PDF cannot be read. Save the table as Excel or CSV.", source.place)
    sheets = read_workbook(source) if is_binary(source) else _read_text(source, options, is_header)
    if not sheets:
        raise InputError("The workbook has no visible sheet.", source.place)
    return sheets


def _read_text(
    source: Source, options: ReadOptions, is_header: Callable[[str], bool]
) -> list[Sheet]:
    text, notices = decode(source, options.encoding)
    if not (options.encoding or notices):
        text, notices = mend(text, source.place)
    opening = text[:1000].lstrip()
    if opening.startswith("<"):
        if is_spreadsheet_ml(text):
            sheets = read_spreadsheet_ml(text, source)
        elif "Placemark" not in text and has_html_table(text):  # a placemark may hold a table
            sheets = read_html(text, source)
        else:
            return [read_kml(source)]
        return [replace(sheet, notices=(*notices, *sheet.notices)) for sheet in sheets]
    if opening.startswith("{") or "".join(opening.split()).startswith(("[{", "[[", "[]")):
        return read_json(text, source, notices)
    return [read_delimited(text, source, is_header, notices)]
