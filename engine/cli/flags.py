"""The groups of flags that several commands share."""

import argparse
from typing import Any

from engine.base.notation import DEFAULT_LOCALE
from engine.cli import values
from engine.intake.waste import WasteRates
from engine.model.security import Security
from engine.model.travel import ROUNDINGS
from engine.model.travel.straight import DETOUR_FACTOR
from engine.roads.leg_matrix import UNITS
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.runner import DEFAULT_SECONDS

PAIRS: dict[str, Any] = {"action": "append", "default": [], "type": values.pair}


def add_settings(parser: argparse.ArgumentParser) -> None:
    """Adds the flags for the network, the geocoder and the data folder."""
    add = parser.add_argument
    add("--offline", action="store_true", help="contact nothing outside this machine")
    add("--geocoder", metavar="URL", help="the Nominatim server for addresses")
    add("--ca-file", metavar="FILE", help="the certificate of the bank's own authority, to trust")
    add_data_folder(parser)


def add_data_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", metavar="DIR", help="where the planner's data is kept")


def add_text(parser: argparse.ArgumentParser) -> None:
    """Adds the flags for how results are written, and for a file's encoding and decimal mark."""
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON alone")
    add(
        "--language",
        type=values.language,
        default=DEFAULT_LOCALE,
        metavar="CODE",
        help="en or tr: of crew sheets and the report, and the format of numbers, dates and CSV",
    )
    add("--currency", type=values.currency, metavar="CODE", help="of cash and costs, such as TRY")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add(
        "--decimal",
        action="append",
        default=[],
        type=values.mark,
        metavar="[HEADER=]MARK",
        help=". or ,",
    )


def add_sheets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-amounts", action="store_true", help="leave amounts off the crew sheets"
    )


def add_table(parser: argparse.ArgumentParser) -> None:
    """Adds the flags for reading any table."""
    add_text(parser)
    add = parser.add_argument_group("reading the file").add_argument
    add("--sheet", metavar="NAME")
    add("--column", **PAIRS, metavar="HEADER=NAME", help="what a column holds; no NAME for unused")
    add("--date-order", choices=("dmy", "mdy"))


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Adds the flags for reading a file of sites."""
    add_table(parser)
    add = parser.add_argument_group("reading the sites").add_argument
    add(
        "--times",
        choices=("minutes", "hours", "hhmm"),
        help="what a plain number means; minutes are absolute, and clock times come round daily",
    )
    add("--axes", choices=("as-named", "swapped"), help="the order of latitude and longitude")
    add("--scale", type=values.positive, metavar="N", help="divide the coordinates by N")
    add("--crs", metavar="CODE", help="convert the coordinates from, say, EPSG:32635")
    add("--geocode", action="store_true", help="send addresses without a position to the geocoder")
    add(
        "--accept-rough",
        type=values.rows,
        default=(),
        metavar="ROWS",
        help="use what --geocode finds only roughly, for these rows: 3,7 or all",
    )
    usual, add = WasteRates(), parser.add_argument_group("demand from beds").add_argument
    add(
        "--kg-per-bed",
        type=values.not_negative,
        default=usual.kg_per_bed,
        metavar="KG",
        help="a week",
    )
    add(
        "--kg-per-operation",
        type=values.not_negative,
        default=usual.kg_per_operation,
        metavar="KG",
        help="a week, for each operation in a year",
    )
    add("--collect-every", type=values.positive, default=usual.interval_days, metavar="DAYS")
    add_settings(parser)


def add_register(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--register",
        metavar="FILE|NAME",
        help="read FILE as orders for these sites: a table, an exported register or a saved one",
    )


def add_problem(parser: argparse.ArgumentParser) -> None:
    """Adds the flags for the fleet, the depot, the distances and the rules."""
    add = parser.add_argument_group("the problem").add_argument
    add(
        "--fleet",
        metavar="FILE",
        help="a row for each van or type; a break with no times starts 3 to 5 hours after its crew "
        "sets out",
    )
    add("--fleet-sheet", metavar="NAME", help="as --sheet, for --fleet")
    add("--fleet-column", **PAIRS, metavar="HEADER=NAME", help="as --column, for the fleet")
    add("--capacity", type=values.amount, metavar="Q")
    add("--vehicles", type=int, metavar="N")
    add("--depot", type=values.depot, metavar="LAT,LON", help="or X,Y on a plane, or a site's id")
    add("--date", type=values.date, metavar="D", help="as 2026-12-21 or 21.12.2026")
    add("--rounding", choices=ROUNDINGS, help="default: nearest for EUC_2D, else none")
    add("--detour", type=values.positive, metavar="F", help=f"default: {DETOUR_FACTOR}")
    add("--roads", metavar="FILE|URL", help="a road table, a matrix, an .osm.pbf or an OSRM server")
    add("--roads-unit", choices=UNITS, help="of a matrix or table that does not name its own")
    add(
        "--traffic",
        type=values.positive,
        metavar="F",
        help="multiplies the driving times on the roads",
    )
    add(
        "--service-min",
        type=values.not_negative,
        default=0.0,
        metavar="M",
        help="where none is given",
    )
    add(
        "--reload",
        action="store_true",
        help="allow several trips, reloading at depots or branches, each up to its stock",
    )
    add("--split", action="store_true", help="let several visits share a stop's loads")
    add("--even-hours", action="store_true", help="even out the crews' hours, at some cost")
    add("--no-branch-reload", action="store_true", help="reload at depots only")
    add(
        "--reload-min",
        type=values.not_negative,
        metavar="M",
        help="default: the site's service time",
    )
    _add_security(parser)


def _add_security(parser: argparse.ArgumentParser) -> None:
    usual, add = Security(), parser.add_argument_group("security").add_argument
    add("--insured-limit", type=values.amount, metavar="CASH", help="on board, for every van")
    add(
        "--risk-limit", type=values.amount, metavar="T", help="on each trip: cash on board times km"
    )
    add(
        "--arrival-gap",
        dest="arrival_gap_min",
        type=values.not_negative,
        metavar="M",
        help="minutes",
    )
    add("--recent", nargs="+", action="extend", metavar="PLAN.json", help="the earliest first")
    add(
        "--remember",
        dest="arrivals_remembered",
        type=int,
        metavar="N",
        help=f"default: {usual.arrivals_remembered}",
    )
    add(
        "--curfew",
        dest="curfew_min",
        type=values.time,
        metavar="HH:MM",
        help="work at stops ends by the first such time after a shift starts",
    )
    add("--pavement-limit", type=values.amount, metavar="CASH", help="on one walk from the van")
    add("--walk-min", type=values.not_negative, metavar="M", help=f"default: {usual.walk_min:g}")
    add(
        "--denomination",
        action="append",
        type=values.denomination,
        metavar="VALUE:SHARE[:NOTES]",
        help="such as 200:60:2000",
    )
    add("--slots", type=int, metavar="N", help=f"cassettes in an ATM; default: {usual.slots}")


def add_method(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that choose a method and limit its time and cores."""
    add = parser.add_argument_group("the method").add_argument
    add("--method", default="best", metavar="NAME", help=f"one of: {', '.join(METHODS)}")
    add("--param", **PAIRS, metavar="KEY=VALUE")
    add("--improve", action="append", default=[], metavar="NAME", help=", ".join(IMPROVERS))
    add("--seconds", type=values.positive, default=DEFAULT_SECONDS, metavar="S")
    add("--seed", type=int, default=0, metavar="N")
    add("--workers", type=int, metavar="N", help="cores to use; default: all")
