"""Small valid files of every format, each with the reader that takes it."""

import datetime as dt
import io
import json
from collections.abc import Callable
from typing import NamedTuple

import openpyxl
import pyproj
from openpyxl.styles import Font

from engine.forecast.reading import read_withdrawals
from engine.intake.fleet import read_fleet
from engine.roads.road_table import read_roads
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support import exported_formats as exported
from tests.support import file_formats as saved
from tests.support import registers
from tests.support.reading import draft_of

SITES = [
    ["id", "name", "kind", "lat", "lon", "demand", "window", "date"],
    ["D", "Şişli", "depot", 41.06, 28.99, 0, "07:00-20:00", "2099-01-05"],
    ["A", "Çarşı", "atm", 41.01, 28.95, 250000, "08:00-17:00", "2099-01-05"],
    ["B", "Fatih", "atm", 41.02, 28.96, 300000, "09:00-18:00", "2099-01-05"],
]
ORDERS = [["id", "amount", "close"], ["007", 100, "17:00"], ["A4", 200, "12:30"]]
FLEET = [["name", "count", "capacity", "start", "end"], ["Van", 3, 5000, "08:00", "17:00"]]
HISTORY = [["atm", "date", "amount"], *(["A", f"2026-03-{d}", 10 * d] for d in range(13, 17))]
ROADS = [["from", "to", "km", "minutes"], ["A", "B", 2.5, 5], ["B", "C", 4, 9], ["C", "D", 1, 2]]
MATRIX = [["km", "A", "B", "C"], ["A", 0, 2, 3], ["B", 2, 0, 4], ["C", 3, 4, 0]]
_POINTS = [(28.99, 41.06), (28.95, 41.01), (28.96, 41.02)]
_HEAD = "NAME : t\nTYPE : CVRP\nDIMENSION : 3\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : "
_TAIL = "DEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
_INSTANCES = {
    "points.vrp": f"{_HEAD}EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n{_TAIL}",
    "explicit.vrp": f"{_HEAD}EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n"
    f"EDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 3 0\n{_TAIL}",
    "solomon.txt": "C1\n\nVEHICLE\nNUMBER CAPACITY\n2 200\n\nCUSTOMER\n"
    "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n\n"
    "0 40 50 0 0 1236 0\n1 45 68 10 912 967 90\n2 45 70 30 825 870 90\n",
}


class Seed(NamedTuple):
    name: str
    content: bytes
    read: Callable[[bytes], object]


def all_seeds():
    register = registers.register()

    def through(reader, *more):
        return lambda content: reader(Source("file", content), ReadOptions(), *more)

    tables = {
        "sites": (SITES, _read_sites),
        "orders": (ORDERS, lambda content: registers.ordered(content, register).problem),
        "fleet": (FLEET, through(read_fleet)),
        "withdrawals": (HISTORY, through(read_withdrawals)),
        "roads": (ROADS, through(read_roads, None)),
        "matrix": (MATRIX, through(read_roads, None)),
    }
    seeds = [
        Seed(f"{kind}.{suffix}", content, read)
        for kind, (rows, read) in tables.items()
        for suffix, content in _in_every_format(rows).items()
    ]
    return seeds + [Seed(name, content, _read_sites) for name, content in _sites_only().items()]


def _read_sites(content):
    draft = draft_of(content)
    return draft.problem, list(map(str, draft.notices))


def _records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def _in_every_format(rows):
    return {
        "csv": saved.as_text(rows),
        "1254.csv": saved.as_text(rows, ";", "cp1254", "\r\n"),
        "utf16.tsv": saved.as_text(rows, "\t", "utf-16"),
        "json": json.dumps(_records(rows)).encode(),
        "xlsx": saved.as_xlsx(S=rows),
        "xls": saved.as_xls(S=rows),
        "ods": saved.as_ods(S=rows),
        "html": exported.as_html(rows),
        "xml": exported.as_spreadsheet_ml(rows),
        "zip": exported.as_zip({"table.csv": saved.as_text(rows)}),
    }


def _sites_only():
    unplaced = [row[:3] + row[5:] for row in SITES]
    kml = saved.as_kml(_records(unplaced), _POINTS)
    prj = {"atms.prj": pyproj.CRS("EPSG:4326").to_wkt("WKT1_ESRI"), "atms.cpg": "UTF-8"}
    return {
        "sites.geojson": saved.as_geojson(_records(unplaced), _POINTS),
        "sites.kml": kml,
        "sites.kmz": exported.as_zip({"doc.kml": kml}),
        "shapefile.zip": exported.as_zip(exported.shapefile_parts(unplaced, _POINTS) | prj),
        "styled.xlsx": _styled_workbook(),
        **{name: text.encode() for name, text in _INSTANCES.items()},
    }


def _styled_workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    for row in SITES:
        sheet.append(row)
    sheet["A3"], sheet["H3"], sheet["I1"], sheet["I2"] = 7, dt.date(2099, 1, 5), "sum", "=F3+F4"
    sheet["A3"].number_format, sheet["F3"].number_format = "000", "[$$-409]0"
    sheet["B4"].font = Font(strike=True)
    sheet.merge_cells("H3:H4")
    book.save(content := io.BytesIO())
    return content.getvalue()
