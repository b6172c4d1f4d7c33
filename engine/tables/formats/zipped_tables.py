"""A zip archive of tables or Shapefiles. Each of them becomes a sheet, named after its file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.tables.formats.archive import ZIP, check_nested, member_names, read_member
from engine.tables.formats.shapefiles import PARTS, read_shapefile
from engine.tables.options import ReadOptions
from engine.tables.sheet import Sheet, refuse_past_row_limit
from engine.tables.source import Source

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".geojson", ".shp")
# Beside a table, these are notes on it.
_PERHAPS_TABLES = (".json", ".jsonl", ".txt", ".dat", ".xml", ".html", ".htm")
_MOST_FILES = 40


def read_zipped(
    source: Source, options: ReadOptions, read_file: Callable[[Source], list[Sheet]]
) -> list[Sheet]:
    """Reads the tables in an archive that has passed its checks, each with `read_file`."""
    names = [name for name in member_names(source) if not _is_litter(name)]
    tables = _table_names(names, source)
    check_nested(source, tables)
    sheets: list[Sheet] = []
    for name in tables:
        member = Source(f"{source.name}, {name}", read_member(source, name), source.most_rows)
        if name.lower().endswith(".shp"):
            found = [read_shapefile(member, _shapefile_parts(source, name, names), options)]
        elif member.content.startswith(ZIP) and not is_workbook(member):
            raise InputError("An archive inside an archive is not read. Unpack it.", member.place)
        else:
            found = read_file(member)
        if len(tables) == 1:
            return found
        for sheet in found:
            title = name if len(found) == 1 else f"{name}: {sheet.name}"
            sheets.append(replace(sheet, name=title, workbook=source.place))
        rows = sum(len(sheet.rows) for sheet in sheets)
        refuse_past_row_limit(rows, source.place, source.most_rows)
    return sheets


def is_workbook(source: Source) -> bool:
    """Whether a zip archive is itself an Excel or OpenDocument file."""
    names = [name.lower() for name in member_names(source)]
    return any(name.startswith(("xl/", "xl\\")) or name == "content.xml" for name in names)


def _is_litter(name: str) -> bool:
    """Whether it is a folder, or a file that macOS or Excel leaves beside the real one."""
    return name.endswith("/") or PurePosixPath(name).name.startswith((".", "~$"))


def _table_names(names: Sequence[str], source: Source) -> list[str]:
    tables = [name for name in names if name.lower().endswith(_TABLES)]
    if "[Content_Types].xml" not in names:  # the XML of a Word file is no table
        tables = tables or [name for name in names if name.lower().endswith(_PERHAPS_TABLES)]
    if not tables:
        raise InputError(
            f"The archive is not a workbook, and has no table or .shp in it. It holds "
            f"{listed(map(quoted, names)) or 'nothing'}. Unpack it, and choose one file.",
            source.place,
        )
    if len(tables) > _MOST_FILES:
        cause = f"The archive has more than the limit of {_MOST_FILES} tables. Choose one of them."
        raise InputError(cause, source.place)
    return tables


def _shapefile_parts(source: Source, shp: str, names: Sequence[str]) -> dict[str, bytes]:
    stem = shp[: -len(".shp")].lower()
    by_lower = {name.lower(): name for name in names}
    return {
        suffix: read_member(source, by_lower[stem + suffix])
        for suffix in PARTS
        if stem + suffix in by_lower
    }
