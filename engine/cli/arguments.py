"""The argument parser: the commands, each with its flags."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from engine.base.notation import DEFAULT_LOCALE
from engine.base.version import __version__
from engine.carrier import solving as carrier
from engine.cli import flags, values
from engine.solvers.runner import DEFAULT_SECONDS
from engine.studies.variation import MEASURES
from engine.week.model import WeekTerms


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parses the command line. If no command is named, it is `serve`."""
    words = list(argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    # argparse would take the southern latitude in `--depot -34.6,-58.4` for a flag.
    for index, word in enumerate(words[:-1]):
        if word == "--depot" and re.match(r"-[\d.]", words[index + 1]):
            words[index + 1] = f" {words[index + 1]}"
    return _parser().parse_args(words)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="cashroute", description="Plans cash-logistics routes.")
    parser.add_argument("--version", action="version", version=f"cashroute {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # An abbreviation would stop working as soon as a later flag began the same way.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    _add_server(command("serve", "Open the dashboard. This is the default."))
    read = command("read", "Show how a file of sites is understood.")
    solve = command("solve", "Plan the routes.")
    check = command("check", "Evaluate a plan against the rules.")
    for reader in (read, solve, check):
        reader.add_argument(
            "file", metavar="FILE", help="sites, orders, an exported plan, VRPLIB or Solomon"
        )
        flags.add_register(reader)
        flags.add_reading(reader)
    check.add_argument("plan", metavar="PLAN.json")
    flags.add_problem(solve)
    flags.add_problem(check)
    flags.add_method(solve)
    _add_start(solve)
    for parser_with_a_plan in (solve, check):
        _add_output(parser_with_a_plan)
        parser_with_a_plan.add_argument(
            "--bound", action="store_true", help="also find a lower bound, in 10 s"
        )
    _add_batch(command("batch", "Plan a folder of problems, or a table by depot and date."))
    _add_trend(command("trend", "Rank Fenerci's six combinations over many files or days."))
    _add_week(command("week", "Plan several days: which ATMs go on which day, with how much."))
    _add_forecast(command("forecast", "Forecast each ATM's daily withdrawals."))
    _add_carrier(command("carrier", "Order hired trucks at least cost under a tariff."))
    backup = command("backup", "Copy all saved work to one file. The server may be running.")
    backup.add_argument("target", type=Path, metavar="FOLDER|FILE.zip")
    restore = command("restore", "Put a backup back. Stop the server first.")
    restore.add_argument("backup", type=Path, metavar="FILE.zip")
    for parser_of_saved_work in (backup, restore):
        flags.add_data_folder(parser_of_saved_work)
        parser_of_saved_work.set_defaults(json=False, language=DEFAULT_LOCALE, currency=None)
    return parser


def _add_server(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    add("--host", metavar="ADDRESS", help="listen here, with --sign-in or --no-sign-in")
    add("--sign-in", metavar="FILE", help="the OpenID Connect provider, planners and managers")
    add("--no-sign-in", action="store_true", help="let in anyone who can reach the server")
    add("--cores", type=values.count, metavar="N", help="for all solves together; default: all")
    add("--scheduler", **_SCHEDULER)
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--tiles", metavar="URL", help="street tiles, as https://host/{z}/{x}/{y}.png")
    add("--roads", dest="offered_roads", metavar="FILE|URL", help="roads to offer on the Data page")
    flags.add_settings(parser)


def _add_start(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--from", dest="start", metavar="PLAN.json", help="start from this plan")
    add("--lock", action="append", default=[], metavar="VEHICLE", help="keep its route of --from")
    add("--driven", metavar="FILE", help="today's routes, for the saving against them")


def _add_output(parser: argparse.ArgumentParser) -> None:
    endings = ".pdf for crew sheets, .xlsx, .csv, .geojson, .json, .cashroute, .html"
    parser.add_argument("--out", type=Path, metavar="FILE", help=endings)
    flags.add_sheets(parser)


def _add_batch(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = ("json", "pdf", "xlsx", "csv", "geojson", "cashroute", "html")
    add("file", metavar="FOLDER|FILE")
    add("--out", type=Path, required=True, metavar="FOLDER", help="a rerun skips what is in it")
    add("--format", action="append", default=[], choices=formats, help="beside each plan's JSON")
    add("--by-depot", action="store_true", help="cut a folder's files by depot too, as a table is")
    flags.add_sheets(parser)
    add("--scheduler", **_SCHEDULER)
    flags.add_register(parser)
    flags.add_reading(parser)
    flags.add_problem(parser)
    flags.add_method(parser)


def _add_trend(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="each date is a dataset; default: the thesis's 26")
    add("--for", dest="day_file", metavar="FILE", help="recommend a combination for this day")
    add("--variation", choices=MEASURES, default="origin", help="of distances from, or between")
    add(
        "--seconds",
        type=values.positive,
        default=DEFAULT_SECONDS,
        metavar="S",
        help="for each sweep",
    )
    add("--workers", type=int, metavar="N", help="cores to use; default: all")
    add("--scheduler", **_SCHEDULER)
    flags.add_reading(parser)
    flags.add_problem(parser)


def _add_week(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="dated visits, or sites with their stocks")
    flags.add_register(parser)
    flags.add_reading(parser)
    flags.add_problem(parser)
    usual, add = WeekTerms(), parser.add_argument_group("the week").add_argument
    add("--method", choices=("best", "switch"), help="default: best")
    add("--seconds", type=values.positive, metavar="S", help=f"default: {usual.seconds:g}")
    add("--seed", type=int, metavar="N")
    add(
        "--daily-interest",
        type=values.not_negative,
        metavar="R",
        help=f"default: {usual.daily_interest}",
    )
    add("--fuel-price", type=values.positive, metavar="P", help=f"default: {usual.fuel_price:g}")
    add(
        "--km-per-litre", type=values.positive, metavar="K", help=f"default: {usual.km_per_litre:g}"
    )
    add(
        "--closed",
        action="append",
        type=values.closed_day,
        metavar="DAY",
        help="such as sun, or a date",
    )
    add("--out", type=Path, metavar="FILE", help=".xlsx, with each day's cash order")
    add = parser.add_argument_group("from dated visits").add_argument
    add("--router", metavar="NAME", help=f"the method for each day; default: {usual.router}")
    add("--improve", action="append", metavar="NAME", help="an improver to follow it")
    add(
        "--reject",
        dest="rejected",
        action="append",
        type=values.visit,
        metavar="ID=DATE",
        help="a visit that stays",
    )
    add = parser.add_argument_group("from stocks").add_argument
    add("--history", metavar="FILE", help="daily withdrawals")
    add("--history-sheet", metavar="NAME", help="as --sheet, for the history")
    add(
        "--history-column",
        **flags.PAIRS,
        metavar="HEADER=NAME",
        help="as --column, for the history",
    )
    add(
        "--start",
        type=values.date,
        metavar="D",
        help="default: the day after it; earlier, to replay",
    )
    add("--days", type=int, metavar="N", help=f"default: {usual.days}")
    add(
        "--cover-days",
        type=int,
        metavar="N",
        help=f"of cash at the end; default: {usual.cover_days}",
    )
    add(
        "--service-level", type=values.positive, metavar="P", help=f"default: {usual.service_level}"
    )
    add(
        "--interval-days",
        type=int,
        metavar="N",
        help=f"of the baseline; default: {usual.interval_days}",
    )
    add("--country", **_COUNTRY)


def _add_forecast(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="daily withdrawals")
    parser.add_argument("--days", type=int, default=WeekTerms().days, metavar="N")
    parser.add_argument("--country", **_COUNTRY)
    flags.add_table(parser)


def _add_carrier(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("orders", metavar="ORDERS", help="point, item and units; or a matrix")
    add("--items", required=True, metavar="FILE", help="item and size, in truckloads")
    add("--tariff", required=True, metavar="FILE", help="destination, visited, cost; or a matrix")
    add("--method", choices=carrier.APPROACHES, default=carrier.APPROACHES[0])
    add("--second-stage", choices=carrier.SECOND_STAGES, default=carrier.SECOND_STAGES[0])
    add("--seconds", type=values.positive, default=carrier.DEFAULT_SECONDS, metavar="S")
    add("--max-trucks", action="append", default=[], type=values.limit, metavar="DESTINATION=N")
    add("--orders-rows", choices=("points", "items"), help="of a matrix")
    add("--tariff-rows", choices=("destinations", "visited"), help="of a matrix")
    add("--out", type=Path, metavar="FILE", help=".xlsx, with a loading sheet for each truck")
    flags.add_text(parser)


_SCHEDULER: dict[str, Any] = {"metavar": "ADDRESS", "help": "of a Dask cluster, for many solves"}
_COUNTRY: dict[str, Any] = {
    "metavar": "CODE",
    "help": "of the holidays, such as TR, GB-ENG or none; default: those that suit the history",
}
