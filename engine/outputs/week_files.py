"""A week as JSON, and as a workbook with each day's cash order."""

from typing import Any

from engine.base import notation
from engine.base.wording import cash, load_noun
from engine.documents.plan_json import plan_document
from engine.outputs.palette import ALERT
from engine.outputs.spreadsheet import Spreadsheet
from engine.outputs.week_tables import (
    calendar_rows,
    cash_order_rows,
    day_name,
    day_rows,
    dry_rows,
    move_rows,
    policy_rows,
    week_faults,
    week_headlines,
)
from engine.week.evaluation import WeekEvaluation, evaluate_week
from engine.week.model import Week


def week_document(week: Week) -> dict[str, Any]:
    """The week as `cashroute week --json` prints it."""
    evaluation = evaluate_week(week)
    document = {
        "total_cost": evaluation.total,
        "baseline_cost": evaluate_week(week, week.baseline).total,
        "routing_cost": evaluation.routing,
        "interest_cost": evaluation.interest,
        "days": [
            {"date": day.date.isoformat(), "plan": plan_document(day.evaluation)}
            for day in week.days
            if day.is_open or day.problem.stops
        ],
        "moves": [
            {
                "ids": move.ids,
                "from": move.origin.isoformat(),
                "to": move.target.isoformat(),
                "amount": move.amount,
                "km_saved": move.km_saved,
                "interest": move.interest,
                "net_saving": move.net_saving,
            }
            for move in week.moves
        ],
    }
    if not week.is_scheduled:
        document["stocks"] = {
            atm.id: row.tolist() for atm, row in zip(week.machines, evaluation.stocks, strict=True)
        }
        document["stock_outs"] = _stock_outs(week, evaluation)
    if week.can_be_replayed:
        document["replay"] = {
            side: {"total_cost": replayed.total, "stock_outs": _stock_outs(week, replayed)}
            for side, days in (("plan", week.days), ("baseline", week.baseline))
            for replayed in [evaluate_week(week, days, replay=True)]
        }
    return document


def week_workbook(week: Week) -> bytes:
    """An Excel workbook: the week's tables, then a cash order for each day with deliveries."""
    with notation.of(week):
        return _workbook(week)


def _workbook(week: Week) -> bytes:
    book = Spreadsheet()
    summary = book.add_sheet("Week")
    summary.line(week.name, bold=True, font_size=14)
    for fault in week_faults(week):
        summary.line(fault, font_color=ALERT)
    summary.line("")
    summary.table([{"Figure": label, "Value": text} for label, text in week_headlines(week)])
    summary.table(day_rows(week))
    sheets = {
        "Calendar": calendar_rows(week),
        "Moves": move_rows(week),
        "Running dry": [] if week.is_scheduled else dry_rows(week, evaluate_week(week)),
        "Replay": policy_rows(week, replay=True) if week.can_be_replayed else [],
    }
    for name, rows in sheets.items():
        if rows:
            book.add_sheet(name).table(rows, is_main=True)
    for day in week.days:
        if rows := cash_order_rows(day):
            page, total = book.add_sheet(day.date.isoformat()), cash(sum(day.deliveries.values()))
            title = f"{load_noun().capitalize()} order for {day_name(day.date)}: {total}"
            page.line(title, bold=True, font_size=14)
            page.line("")
            page.table(rows, is_main=True)
    return book.finish()


def _stock_outs(week: Week, evaluation: WeekEvaluation) -> list[dict[str, Any]]:
    return [
        {
            "id": week.machines[atm].id,
            "date": week.days[day].date.isoformat(),
            "short": evaluation.unmet[atm, day],
        }
        for atm, day in zip(*evaluation.unmet.nonzero(), strict=True)
    ]
