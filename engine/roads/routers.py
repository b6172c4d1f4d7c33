"""Chooses the router for a kind of roads. SciPy, osmium and requests are imported on demand."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from engine.model.travel.source import Point
from engine.roads.router import Router
from engine.roads.source import Roads
from engine.tables.options import EVERY_COLUMN, ReadOptions

if TYPE_CHECKING:
    from engine.roads.leg_matrix import LegMatrix
    from engine.roads.road_table import RoadTable


def router_of(roads: Roads, anchors: Mapping[str, Point], *, is_geographic: bool) -> Router:
    """The router for these roads.

    `anchors` are the positions that sites give to the junctions that they name.
    """
    if roads.kind == "server":
        from engine.roads.osrm_router import OsrmRouter

        return OsrmRouter(roads.address(), roads.name)
    if roads.kind == "extract":
        from engine.roads.street_router import street_router

        return street_router(roads.path(), roads.name, roads.cache_name)
    table = table_of(roads)
    if table.kind == "matrix":
        from engine.roads.matrix_router import MatrixRouter

        return MatrixRouter(table)
    from engine.roads.junction_router import JunctionRouter

    return JunctionRouter(table, anchors, is_geographic=is_geographic)


def table_of(roads: Roads) -> "RoadTable | LegMatrix":
    """The road table or the matrix in the roads' file. The last few are kept in memory."""
    return _read(replace(roads, kind="junctions", time_factor=1.0))  # neither changes the reading


@lru_cache(maxsize=4)
def _read(roads: Roads) -> "RoadTable | LegMatrix":
    from engine.roads.road_table import read_roads
    from engine.tables.source import Source

    decimal = {EVERY_COLUMN: roads.decimal} if roads.decimal else {}
    options = ReadOptions(decimal=decimal, encoding=roads.encoding)
    return read_roads(Source.from_path(roads.path(), roads.name), options, roads.unit)
