"""What the command line shows to a person. Anything but the result goes to standard error."""

import json
import re
import sys
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import clock, counted, listed, load_noun, number, percent, short_date
from engine.cli import advice
from engine.intake.draft import Draft
from engine.intake.geocoding import Lookup
from engine.model.evaluator.evaluation import Evaluation
from engine.model.site import KIND_LABELS
from engine.outputs import ledger_tables
from engine.outputs.column_format import decimals_by_column
from engine.outputs.headlines import EXPOSURE, Headline, exposure_in_words, headlines
from engine.outputs.order_tables import OrderSummary
from engine.outputs.scenario_tables import saving_headlines
from engine.outputs.security_tables import arrival_summary, vault_rows
from engine.outputs.tables import Row, TimeOfDay
from engine.roads.router import ProgressListener, RoadProgress
from engine.studies.saving import Saving
from engine.tables.notice_order import arranged
from engine.tables.notices import Notice

_MOST_NOTICES, _MOST_WAITS = 40, 10
_PROGRESS_EVERY_S = 2
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def notation_of(arguments: Namespace) -> AbstractContextManager[None]:
    """The notation of a command's messages. Those of `--json` are the same for every reader."""
    locale = notation.DEFAULT_LOCALE if arguments.json else arguments.language
    return notation.using(locale=locale, currency=arguments.currency or "")


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def print_refusal(error: InputError, arguments: Namespace) -> None:
    """Prints an input error, with the command's flags that would resolve it."""
    remark(f"cashroute: {error}")
    for line in advice.on_refusal(error, arguments):
        remark(f"  {line}")


def print_notices(
    notices: Sequence[Notice], arguments: Namespace, whole_list: str = "--json"
) -> None:
    """Prints the gravest notices, like ones as one. `whole_list` says where all can be found."""
    shown = arranged(notices)
    for notice in shown[:_MOST_NOTICES]:
        remark(f"Notice: {notice}")
        for line in advice.on_choices(notice.choices, arguments):
            remark(f"  {line}")
    if len(shown) > _MOST_NOTICES:
        remark(f"{number(len(shown) - _MOST_NOTICES)} more notices are listed by {whole_list}.")


def print_lookup(lookup: Lookup) -> None:
    rough = f" (only {match.found_as})" if (match := lookup.rough_match) else ""
    remark(f"{lookup.address}: {lookup.failure or f'{lookup.lat}, {lookup.lon}{rough}'}")


def measuring_printer() -> ProgressListener:
    """A listener that prints the progress of measuring roads, at most every two seconds."""
    last = time.monotonic()

    def tell(progress: RoadProgress) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_EVERY_S:
            last = time.monotonic()
            remark(f"{progress.note}: {percent(progress.fraction)}")

    return tell


def print_sites(draft: Draft) -> None:
    """Prints the count of sites by kind, the dates, and the meaning of each column."""
    rows = draft.site_list.rows
    kinds = Counter(KIND_LABELS[row.site.kind] for row in rows if row.site)
    by_kind = listed(f"{number(count)} {kind}" for kind, count in kinds.items())
    say(f"{counted(kinds.total(), 'site')}: {by_kind}")
    if set_aside := len(rows) - kinds.total():
        say(f"{counted(set_aside, 'row')} set aside")
    if draft.site_list.dates:
        say(f"Dates: {listed(map(short_date, draft.site_list.dates))}")
    for column in draft.file.understood_table.columns:
        say(f"  {column.header:<28} {column.name or '(not used)'}")


def print_orders(draft: Draft) -> None:
    """Prints the count and the total of the draft's orders, if it has any, to check them by."""
    if draft.orders:
        summary = OrderSummary(draft, draft.orders)
        with notation.of(draft.units):
            say(summary.headline())
            print_table(draft.name, summary.total_rows())


def print_figures(figures: Sequence[Headline]) -> None:
    say("   ".join(f"{label}: {text}" for label, text in figures))


def print_plan(evaluation: Evaluation) -> None:
    """Prints a plan's figures, routes, ledger, long waits, unserved stops and violations."""
    print_figures(figures := headlines(evaluation))
    if EXPOSURE in dict(figures) and (words := exposure_in_words(evaluation)):
        say(words)
    if not evaluation.problem.has_rates:
        say("No rates are given, so plans are compared by km. --fleet takes a van's costs.")
    say(f"Distances: {evaluation.problem.travel.describe()}")
    for journey in evaluation.journeys:
        hours = f"{clock(journey.timetable.start_min)}-{clock(journey.timetable.end_min)}"
        path = " > ".join(halt.site.id for halt in journey.halts)
        say(f"{journey.vehicle} ({number(journey.distance_km, 1)} km, {hours}): {path}")
    if words := arrival_summary(evaluation):
        say(words)
    if rows := vault_rows(evaluation.problem, evaluation.journeys):
        print_table("Vault order", rows)
    if ledger_tables.is_worth_printing(evaluation.ledger):
        print_table(
            f"{load_noun().capitalize()} ledger", ledger_tables.place_rows(evaluation.ledger)
        )
        print_table(f"{load_noun().capitalize()} by van", ledger_tables.van_rows(evaluation.ledger))
    waits = ledger_tables.riskiest_waits(evaluation)
    for wait in waits[:_MOST_WAITS]:
        say(f"Long wait: {wait.message}")
    if len(waits) > _MOST_WAITS:
        say(f"--json lists {counted(len(waits) - _MOST_WAITS, 'more long wait')}.")
    for stop in evaluation.unserved:
        say(f"Unserved: {stop.label}. {stop.reason} {stop.remedy}")
    for violation in evaluation.violations:
        say(f"Rule broken: {violation.message}")


def print_saving(saving: Saving) -> None:
    say(f"Against {saving.baseline.name}:")
    print_figures(saving_headlines(saving))
    for caveat in saving.caveats:
        say(caveat)


def print_table(title: str, rows: Sequence[Row]) -> None:
    """Prints rows in aligned columns. There must be at least one row."""
    decimals = decimals_by_column(rows)
    lines = [list(rows[0])]
    lines += ([_cell(value, decimals.get(name, 0)) for name, value in r.items()] for r in rows)
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    say(title)
    for name, *cells in lines:
        say("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]))
    print()


def _cell(value: object, decimals: int) -> str:
    if isinstance(value, TimeOfDay):
        return clock(value.minutes)
    return number(value, decimals) if isinstance(value, int | float) else str(value or "")


def remark(text: str) -> None:
    """Prints a line to standard error, with control characters blanked."""
    print(_CONTROL.sub(" ", text), file=sys.stderr)


def say(text: str) -> None:
    """Prints a line of the result to standard output, with control characters blanked."""
    print(_CONTROL.sub(" ", text))  # a name must not be able to steer the terminal
