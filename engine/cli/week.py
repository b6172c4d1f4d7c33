"""`cashroute week` and `cashroute forecast`."""

import math
from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import short_date
from engine.cli import advice, printing
from engine.cli.inputs import load_problem, shared_options
from engine.cli.output import check_writable, inputs_of, stop_on_interrupt, write
from engine.forecast.forecasting import forecast as make_forecast
from engine.forecast.reading import read_withdrawals
from engine.outputs import week_tables
from engine.outputs.input_summary import draft_summary
from engine.outputs.tables import Row
from engine.outputs.week_files import week_document, week_workbook
from engine.tables.notices import NoDemandNotice
from engine.tables.source import Source
from engine.week.evaluation import evaluate_week, is_feasible_week
from engine.week.model import Week, WeekTerms
from engine.week.planning import plan_week, prepare

_OF_SCHEDULES = {"router": "--router", "improve": "--improve", "rejected": "--reject"}
_OF_STOCKS = ("start", "days", "cover_days", "service_level", "interval_days", "country")


def week(arguments: Namespace) -> int:
    """Plans several days and prints them. Returns 1 if the week is infeasible."""
    _refuse_idle_flags(arguments)
    if arguments.out:
        check_writable(arguments.out, [".xlsx"], inputs_of(arguments))
    given = {field.name: getattr(arguments, field.name, None) for field in fields(WeekTerms)}
    settings: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in given.items() if v is not None
    }
    terms, history = WeekTerms(**settings), None
    draft, notices = load_problem(arguments, any_day=True)
    if arguments.history:
        sheet, columns = arguments.history_sheet, dict(arguments.history_column)
        options = replace(shared_options(arguments), sheet=sheet, columns=columns)
        with advice.reading("history"):
            history, more = read_withdrawals(Source.from_path(arguments.history), options)
        notices = [notice for notice in notices if not isinstance(notice, NoDemandNotice)]
        notices += advice.notices_for("history", more)
    prepared = prepare(draft, terms, history)
    printing.remark(draft_summary(draft))
    printing.print_notices(notices, arguments)
    with stop_on_interrupt() as stopped:
        planned = plan_week(prepared, terms, should_stop=stopped.is_set)

    remarks = [*planned.notes, *week_tables.week_faults(planned)]
    for remark in remarks:
        printing.remark(remark)
    if arguments.json:
        printing.print_json({**week_document(planned), "warnings": [*map(str, notices), *remarks]})
    else:
        with notation.of(planned):
            _print_week(planned)
    if arguments.out:
        with notation.using(locale=arguments.language):
            write(arguments.out, week_workbook(planned))
    return 0 if is_feasible_week(planned) else 1


def forecast(arguments: Namespace) -> int:
    """Prints the forecast of each ATM's daily withdrawals."""
    options = replace(
        shared_options(arguments), sheet=arguments.sheet, columns=dict(arguments.column)
    )
    history, notices = read_withdrawals(Source.from_path(arguments.file), options)
    found = make_forecast(history, arguments.days, arguments.country)
    printing.print_notices(notices, arguments)
    for note in found.notes:
        printing.remark(note)
    if arguments.json:
        errors = (
            [None if math.isnan(e) else e for e in found.back_test.errors()]
            if found.back_test
            else None
        )
        tables = {"forecast": found.typical, "low": found.low, "high": found.high}
        printing.print_json(
            {
                **{
                    key: dict(zip(history.atms, rows.tolist(), strict=True))
                    for key, rows in tables.items()
                },
                "dates": [date.isoformat() for date in found.dates],
                "country": found.country,
                "back_test": errors and dict(zip(("smape", "baseline_smape"), errors, strict=True)),
                "warnings": [*map(str, notices), *found.notes],
            }
        )
    else:
        rows: list[Row] = [
            {"ATM": atm, **dict(zip(map(short_date, found.dates), own, strict=True))}
            for atm, own in zip(history.atms, found.typical.tolist(), strict=True)
        ]
        currency = f" Amounts are in {arguments.currency}." if arguments.currency else ""
        printing.print_table(found.in_words() + currency, rows)
    return 0


def _refuse_idle_flags(arguments: Namespace) -> None:
    """Refuses a flag that does not apply to this kind of week."""
    if arguments.history:
        idle, why = _OF_SCHEDULES, "is for dated visits, not for --history"
    else:
        idle, why = {name: f"--{name.replace('_', '-')}" for name in _OF_STOCKS}, "needs --history"
        if arguments.date:
            raise InputError("--date does not apply: a week has all of the file's dates.")
    for name, flag in idle.items():
        if getattr(arguments, name) is not None:
            raise InputError(f"{flag} {why}.")


def _print_week(planned: Week) -> None:
    printing.print_figures(week_tables.week_headlines(planned))
    if note := week_tables.pricing_note(planned):
        printing.say(note)
    tables = {
        planned.name: week_tables.day_rows(planned),
        "Moves": week_tables.move_rows(planned),
        "Running dry": []
        if planned.is_scheduled
        else week_tables.dry_rows(planned, evaluate_week(planned)),
        "Replay": week_tables.policy_rows(planned, replay=True) if planned.can_be_replayed else [],
    }
    for title, rows in tables.items():
        if rows:
            printing.print_table(title, rows)
