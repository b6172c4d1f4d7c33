"""JSON records and GeoJSON. A record's row number is its position in the list, from 1."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError, Place
from engine.tables.notices import Notice
from engine.tables.sheet import Cell, Sheet, refuse_past_row_limit
from engine.tables.source import Source

POSITION = "geometry"


def read_json(text: str, source: Source, notices: tuple[Notice, ...]) -> list[Sheet]:
    """Reads each list of records in JSON, JSON Lines or GeoJSON as a sheet."""
    place = source.place
    document = _parse(text, place)
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = [document]
    lists = dict(_lists_of_records(document))
    if not lists:
        raise InputError("The JSON holds no list of records.", place)
    sheets = []
    for name, records in lists.items():
        refuse_past_row_limit(len(records), place, source.most_rows, slack=0)
        sheet = sheet_of_records([dict(_fields(record)) for record in records], place)
        sheets.append(replace(sheet, name=name, crs=_crs(document), notices=notices))
    return sheets


def sheet_of_records(records: Sequence[Mapping[str, Cell]], place: Place) -> Sheet:
    """A sheet with a row for each record, under a header of all their keys."""
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) > 1000:
        raise InputError("The records have more than the limit of 1,000 different fields.", place)
    rows = [[record.get(key, "") for key in header] for record in records]
    return Sheet(place, [header, *rows], range(len(rows) + 1))


def _parse(text: str, place: Place) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in text.splitlines() if line.strip()]
    except json.JSONDecodeError as error:
        cause = f"The JSON is broken at character {error.colno}: {error.msg}."
        raise InputError(cause, Place(place.file, error.lineno)) from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply or holds a huge number.", place) from None


def _lists_of_records(node: Any, name: str = "", depth: int = 0) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(node, list) and any(isinstance(item, dict) for item in node):
        yield name, node
    elif isinstance(node, dict) and depth < 3:
        for key, child in node.items():
            yield from _lists_of_records(child, key, depth + 1)


def _fields(record: Any) -> Iterator[tuple[str, Cell]]:
    if not isinstance(record, dict):
        yield "value", _cell(record)
    elif "geometry" in record and ("properties" in record or record.get("type") == "Feature"):
        if "id" in record:
            yield "id", _cell(record["id"])
        yield from _flattened(record.get("properties") or {})
        yield POSITION, _point(record["geometry"])
    else:
        yield from _flattened(record)


def _flattened(node: Any, prefix: str = "") -> Iterator[tuple[str, Cell]]:
    for key, value in node.items() if isinstance(node, dict) else ():
        if isinstance(value, dict) and "coordinates" in value:
            yield POSITION, _point(value)
        elif isinstance(value, dict) and not prefix:
            yield from _flattened(value, f"{key} ")
        else:
            yield prefix + key, _cell(value)


def _point(geometry: Any) -> str:
    match geometry:
        case {"type": "Point", "coordinates": [lon, lat, *_]}:
            return f"POINT ({lon} {lat})"
        case {"type": "MultiPoint", "coordinates": [[lon, lat, *_]]}:
            return f"POINT ({lon} {lat})"
        case {"type": shape}:
            return str(shape)
    return ""


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # JSON can spell half a character
    return value if isinstance(value, int | float) else json.dumps(value, ensure_ascii=False)


def _crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}} if not name.endswith(("CRS84", "4326")):
            return name
    return None
