"""Reads a file of roads: a row for each road between two junctions, or else a matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from engine.base.array_types import Floats
from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.model.travel.source import CITY_SPEED_KMH, Point
from engine.roads.columns import JUNCTIONS, ROADS
from engine.roads.leg_matrix import UNITS, LegMatrix, matrix_of_pairs, read_matrices, unit_named
from engine.roads.network import RoadNetwork
from engine.roads.source import Unit
from engine.tables.formats import read_sheets
from engine.tables.notices import Notice
from engine.tables.options import ReadOptions
from engine.tables.records import read_columns
from engine.tables.schema import fold
from engine.tables.sheet import Sheet, plain_label
from engine.tables.source import Source
from engine.tables.table import Table, choose_table, find_table
from engine.tables.values.numbers import CellError

Columns = Mapping[str, Sequence[Any]]

# 1 is from `from` to `to`, and -1 the other way.
_DIRECTIONS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "evet", "e", "oneway", "tekyon", "dogru"), 1),
    **dict.fromkeys(("no", "n", "false", "0", "hayir", "h", "twoway", "ciftyon", "yanlis", ""), 0),
    **dict.fromkeys(("reverse", "ters"), -1),
}
_SHARE_OF_A_MATRIX = 0.9  # of all ordered pairs


@dataclass(frozen=True, eq=False)
class RoadTable:
    """A road network with its junctions' names, its roads' street names and any known positions."""

    network: RoadNetwork
    junctions: Sequence[str]
    streets: Sequence[str]
    positions: Mapping[str, Point]
    is_geographic: bool
    notices: Sequence[Notice]
    kind: Literal["junctions"] = "junctions"

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.junctions)}


def read_roads(source: Source, options: ReadOptions, unit: Unit | None) -> RoadTable | LegMatrix:
    """Reads a road table or a matrix. A table that lists nearly every pair becomes a matrix.

    A faulty row refuses the table, since a missing road would lengthen routes unseen.
    """
    source = replace(source, most_rows=ROADS.most_rows)
    sheets = read_sheets(source, options, ROADS.is_header)
    if matrix := read_matrices(sheets, options, unit):
        return matrix
    tables = [find_table(sheet, ROADS, options.columns) for sheet in sheets]
    table = choose_table(tables, ROADS, options.sheet)
    if not ROADS.is_met_by(table.names):
        headers = listed((quoted(column.header) for column in table.columns), len(table.columns))
        raise InputError(
            "Roads need the columns from, to and km; a matrix needs the same ids along its top and "
            f"down its side. This has {headers}.",
            table.place(),
        )
    if not table.numbers:
        raise InputError("There are no rows under the header.", table.place())
    columns, notices = read_columns(table, ROADS, options)
    _refuse_faults(table, columns, ("from", "to", "km" if "km" in columns else "minutes"))
    columns |= {end: list(map(plain_label, columns[end])) for end in ("from", "to")}
    km, minutes = _lengths(table, columns, unit, notices)

    names = list(dict.fromkeys([*columns["from"], *columns["to"]]))
    numbers = {name: number for number, name in enumerate(names)}
    tails, heads = (np.array([numbers[name] for name in columns[end]]) for end in ("from", "to"))
    if _lists_every_pair(columns, len(names)):
        return matrix_of_pairs(names, tails, heads, km, minutes, table.place(), notices)

    directions = _directions(table, columns)
    tails, heads = np.where(directions < 0, heads, tails), np.where(directions < 0, tails, heads)
    # A road that is listed in both directions has a row for each.
    is_returned = np.isin(heads * len(names) + tails, tails * len(names) + heads)
    is_one_way = (directions != 0) | (is_returned & ("oneway" not in columns))
    streets = [street or "" for street in columns.get("streets", [""] * len(km))]
    others = [sheet for sheet in sheets if sheet.name != table.sheet.name]
    positions, is_geographic = _positions(table, columns, others, options)
    network = RoadNetwork(tails, heads, km, minutes, is_one_way)
    return RoadTable(network, names, streets, positions, is_geographic, notices)


def _refuse_faults(table: Table, columns: Columns, required: Sequence[str]) -> None:
    if table.overflowing:
        row = min(table.overflowing)
        raise InputError("The row has more cells than the header.", table.place(row=row))
    for name, values in columns.items():
        for row, value in zip(table.numbers, values, strict=True):
            if isinstance(value, CellError):
                raise InputError(str(value), table.place(name, row))
            if value is None and name in required:
                raise InputError("The cell is blank.", table.place(name, row))


def _lengths(
    table: Table, columns: Columns, unit: Unit | None, notices: list[Notice]
) -> tuple[Floats, Floats | None]:
    lengths = {n: np.array(columns[n], dtype=float) for n in ("km", "minutes") if n in columns}
    for name, factor in _conversions(table, unit).items():
        lengths[name] *= factor
        notices.append(Notice(f"Its numbers were converted to {name}.", table.place(name)))
    km, minutes, speed = lengths.get("km"), lengths.get("minutes"), f"{CITY_SPEED_KMH:g} km/h"
    if km is None:
        assert minutes is not None
        notices.append(Notice(f"With no km, they are estimated at {speed}.", table.place()))
        return minutes * CITY_SPEED_KMH / 60, minutes
    if minutes is None or np.isnan(minutes).all():
        return km, None
    if blank := tuple(np.array(table.numbers)[np.isnan(minutes)].tolist()):
        notices.append(Notice(f"A blank time is taken at {speed}.", table.place("minutes"), blank))
    return km, np.where(np.isnan(minutes), km * 60 / CITY_SPEED_KMH, minutes)


def _conversions(table: Table, chosen: Unit | None) -> dict[str, float]:
    """The factors to km and minutes that are still to be applied, by column.

    Of the units that a header may name, only metres were not converted as the cells were read.
    """
    columns = {name: column for name in ("km", "minutes") if (column := table.column(name))}
    named = {name: unit_named(column.header) for name, column in columns.items()}
    factors = {"km": UNITS["m"].factor} if named.get("km") == "m" else {}
    if chosen is None:
        return factors
    name = "minutes" if UNITS[chosen].is_time else "km"
    if name not in named:
        raise InputError(f"It has no column that could be in {chosen}.", table.place())
    if named[name] not in (None, chosen):
        raise InputError(f"The header says {named[name]}, and not {chosen}.", table.place(name))
    return factors if named[name] or chosen == name else factors | {name: UNITS[chosen].factor}


def _lists_every_pair(columns: Columns, count: int) -> bool:
    """Whether the table is a matrix in long form, with nearly every ordered pair.

    Its legs are then taken as they are, and no shorter path through another site is looked for.
    """
    if count < 3 or columns.keys() - {"from", "to", "km", "minutes"}:
        return False
    pairs = {(a, b) for a, b in zip(columns["from"], columns["to"], strict=True) if a != b}
    return len(pairs) >= _SHARE_OF_A_MATRIX * count * (count - 1)


def _directions(table: Table, columns: Columns) -> Floats:
    directions = []
    for row, word in zip(table.numbers, columns.get("oneway", ()), strict=False):
        direction = -1 if word == "-1" else _DIRECTIONS.get(fold(word or ""))
        if direction is None:
            raise InputError(f"{quoted(word)} is not yes or no.", table.place("oneway", row))
        directions.append(direction)
    return np.array(directions or [0] * len(table.numbers), dtype=float)


def _positions(
    table: Table, columns: Columns, others: Sequence[Sheet], options: ReadOptions
) -> tuple[dict[str, Point], bool]:
    """The junctions' positions, and whether they are in degrees.

    They come from the roads' own rows, or from a sheet of junctions.
    """
    lists = [(table, columns, end, f"{end}_") for end in ("from", "to")]
    for listing in (find_table(sheet, JUNCTIONS, {}) for sheet in others):
        if JUNCTIONS.is_met_by(listing.names):
            cells: Columns = read_columns(listing, JUNCTIONS, options)[0]
            _refuse_faults(listing, cells, ["node"])
            lists.append((listing, cells, "node", ""))
    is_geographic = not any(f"{prefix}x" in cells for _, cells, _, prefix in lists)
    positions = {}
    for listing, cells, key, prefix in lists:
        x, y = (prefix + axis for axis in (("lon", "lat") if is_geographic else "xy"))
        rows = zip(listing.numbers, cells[key], cells.get(x, ()), cells.get(y, ()), strict=False)
        for row, name, east, north in rows:
            if None not in (east, north):
                if is_geographic and not (abs(east) <= 180 and abs(north) <= 90):
                    raise InputError("The position is out of range.", listing.place(y, row))
                positions[plain_label(name)] = (east, north)
    return positions, is_geographic
