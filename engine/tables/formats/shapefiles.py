"""ESRI Shapefiles. A record's row number is its position, from 1."""

import codecs
import datetime as dt
import io
import struct
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError, Place
from engine.tables.formats.code_pages import guess_notice, likely_code_pages
from engine.tables.formats.json_records import POSITION, sheet_of_records
from engine.tables.notices import Notice
from engine.tables.options import ReadOptions
from engine.tables.sheet import Cell, Sheet, refuse_past_row_limit
from engine.tables.source import Source

PARTS = (".shp", ".dbf", ".prj", ".cpg")

_LonLat = tuple[float, float]
_DAMAGED = "The Shapefile is damaged. Export it again."


def read_shapefile(source: Source, parts: Mapping[str, bytes], options: ReadOptions) -> Sheet:
    """Reads a layer of points with its attributes. `parts` has its files by their `PARTS` suffix.

    Points become degrees here, since many a `.prj` has no code to pass on, and since the
    attributes may repeat the position in degrees. A `crs` in the options overrides the `.prj`.
    """
    if ".dbf" not in parts:
        raise InputError("The Shapefile lacks its .dbf. Zip all of its files.", source.place)
    records, points = _records_and_points(source, parts)
    if parts.get(".prj", b"").strip() and not options.crs:
        points = _in_degrees(points, parts[".prj"], source.place)
    codec, notices = _encoding(records, parts.get(".cpg", b""), options, source.place)
    rows = [
        {str(_cell(name, codec)): _cell(value, codec) for name, value in record.items()}
        | {POSITION: f"POINT ({point[0]:.8f} {point[1]:.8f})" if point else ""}
        for record, point in zip(records, points, strict=True)
    ]
    return replace(sheet_of_records(rows, source.place), notices=notices)


def _records_and_points(
    source: Source, parts: Mapping[str, bytes]
) -> tuple[list[dict[str, Any]], list[_LonLat | None]]:
    """The records that are not deleted, and their points. Text is in Latin-1, byte for byte."""
    import shapefile  # rarely needed

    shp, dbf = io.BytesIO(parts[".shp"]), io.BytesIO(parts[".dbf"])
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(shp=shp, dbf=dbf, encoding="latin-1")
            if "POINT" not in reader.shapeTypeName:
                cause = "The Shapefile holds lines or areas. Export a layer of points."
                raise InputError(cause, source.place)
            refuse_past_row_limit(len(reader), source.place, source.most_rows, slack=0)
            pairs = zip(reader.iterRecords(deleted_as_None=True), reader.iterShapes(), strict=True)
            kept = [(record.as_dict(), s) for record, s in pairs if record is not None]
    except InputError:
        raise
    except (shapefile.ShapefileException, struct.error, ValueError, LookupError, TypeError,
            ArithmeticError, MemoryError) as error:  # fmt: skip
        raise InputError(_DAMAGED, source.place) from error
    return [record for record, _ in kept], [
        (shape.points[0][0], shape.points[0][1]) if shape and len(shape.points) == 1 else None
        for _, shape in kept
    ]


def _in_degrees(points: list[_LonLat | None], prj: bytes, place: Place) -> list[_LonLat | None]:
    import pyproj  # slow to import

    try:
        crs = pyproj.CRS.from_wkt(prj.decode("utf-8-sig", errors="replace"))
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        return [transformer.transform(*point) if point else None for point in points]
    except (pyproj.exceptions.ProjError, ValueError):
        cause = "The Shapefile's .prj is not a known coordinate system. Export it in WGS 84."
        raise InputError(cause, place) from None


def _encoding(
    records: list[dict[str, Any]], cpg: bytes, options: ReadOptions, place: Place
) -> tuple[str, tuple[Notice, ...]]:
    """The attributes' encoding: the one chosen, or that in the `.cpg`, or else a guess."""
    named = cpg.decode("ascii", errors="ignore").strip().removeprefix("ANSI ")
    for codec in filter(None, (options.encoding, named)):
        try:
            b"a".decode(codecs.lookup(codec).name, errors="replace")
            return codec, ()
        except (LookupError, ValueError):
            if codec == options.encoding:
                raise InputError(f'There is no encoding "{codec}".', place) from None
    texts = (text for record in records for pair in record.items() for text in pair)
    content = " ".join(text for text in texts if isinstance(text, str)).encode("latin-1")
    try:
        content.decode()
    except UnicodeError:
        pages = likely_code_pages(content)
        return pages[0].codec, (guess_notice(pages, place),)
    return "utf-8", ()


def _cell(value: Any, codec: str) -> Cell:
    if isinstance(value, str):
        return value.encode("latin-1").decode(codec, errors="replace").strip()
    return value if isinstance(value, int | float | dt.date) else ""
