"""File formats. A file is known by its content, since its name often says something else."""

from collections.abc import Callable

from engine.base.errors import InputError
from engine.tables.formats.archive import check_archive, member_ending
from engine.tables.formats.delimited import read_delimited
from engine.tables.formats.json_records import read_json
from engine.tables.formats.kml import read_kml
from engine.tables.formats.text import decode
from engine.tables.formats.workbook import read_workbook
from engine.tables.options import ReadOptions
from engine.tables.sheet import Sheet
from engine.tables.source import Source

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_binary(source: Source) -> bool:
    """Whether the file is a zip archive or an old Excel workbook, and so is not text."""
    return source.content.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(
    source: Source, options: ReadOptions, is_header: Callable[[str], bool]
) -> list[Sheet]:
    """Reads a file of any supported format as one or more sheets.

    `is_header` recognises the column names that are looked for, which helps find a separator.
    """
    if source.content.startswith(_ZIP):
        check_archive(source)
        if (kml := member_ending(source, ".kml")) is not None:
            return [read_kml(kml)]
    if is_binary(source):
        if not (sheets := read_workbook(source)):
            raise InputError("The workbook has no visible sheet.", source.place)
        return sheets
    if source.content.startswith(b"%PDF"):
        raise InputError("A PDF cannot be read. Save the table as Excel or CSV.", source.place)

    text, notices = decode(source, options.encoding)
    opening = text[:1000].lstrip()
    if opening.startswith("<"):
        return [read_kml(source)]
    if opening.startswith("{") or "".join(opening.split()).startswith(("[{", "[[", "[]")):
        return read_json(text, source, notices)
    return [read_delimited(text, source, is_header, notices)]
