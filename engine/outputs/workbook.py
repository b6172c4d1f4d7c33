"""A plan as an Excel workbook: a summary, the cash ledger, and a sheet for each crew."""

from engine.base.wording import clock, counted, km, long_date
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.problem_name import title_and_date
from engine.outputs import ledger_tables
from engine.outputs import security_tables as views
from engine.outputs.descriptions import rules_in_force, security_in_force
from engine.outputs.headlines import headlines
from engine.outputs.palette import ALERT, van_colours
from engine.outputs.spreadsheet import SheetWriter, Spreadsheet
from engine.outputs.tables import crew_rows, route_rows, unserved_rows

_BOXES = ("Real time", "Seal", "Signature")
_TO_FILL_IN = "_" * 20


def plan_workbook(evaluation: Evaluation) -> bytes:
    """The workbook's content. It has a vault order and arrivals too, where those rules apply."""
    book = Spreadsheet()
    _write_summary(book.add_sheet("Summary"), evaluation)
    _write_ledger(book.add_sheet("Cash ledger"), evaluation)
    if rows := views.vault_rows(evaluation.problem, evaluation.journeys):
        book.add_sheet("Vault order").table(rows, is_main=True)
    if rows := views.arrival_rows(evaluation):
        page = book.add_sheet("Arrivals")
        page.line(views.arrival_summary(evaluation))
        page.table(rows, is_main=True)
    colours = van_colours(evaluation)
    for journey in evaluation.journeys:
        page = book.add_sheet(journey.vehicle, colours[journey.vehicle])
        _write_crew_sheet(page, evaluation, journey)
    return book.finish()


def _write_summary(page: SheetWriter, evaluation: Evaluation) -> None:
    page.line(evaluation.problem.name or "Plan", bold=True, font_size=14)
    page.line(
        ". ".join([evaluation.problem.travel.describe(), *rules_in_force(evaluation.problem)])
    )
    for rule in security_in_force(evaluation.problem):
        page.line(f"{rule}.")
    page.line("")
    page.table([{"Figure": label, "Value": text} for label, text in headlines(evaluation)])
    page.table(route_rows(evaluation))
    if evaluation.unserved:
        page.line("Unserved stops", bold=True, font_color=ALERT)
        page.table(unserved_rows(evaluation))
    for violation in evaluation.violations:
        page.line(violation.message, font_color=ALERT)
    if waits := ledger_tables.riskiest_waits(evaluation):
        page.line("Long waits with cash on board", bold=True)
        page.table(ledger_tables.wait_rows(waits))


def _write_ledger(page: SheetWriter, evaluation: Evaluation) -> None:
    page.line("Cash ledger", bold=True, font_size=14)
    page.line(evaluation.problem.name)
    page.line("")
    page.table(ledger_tables.place_rows(evaluation.ledger))
    page.table(ledger_tables.van_rows(evaluation.ledger))


def _write_crew_sheet(page: SheetWriter, evaluation: Evaluation, journey: Journey) -> None:
    timetable, (name, day) = journey.timetable, title_and_date(evaluation.problem.name)
    crew, plate = journey.vehicle_type.crew_and_plate
    about = {"Date": long_date(day) if day else "", "Crew": crew, "Plate": plate}
    page.line(journey.vehicle, bold=True, font_size=14)
    page.line("    ".join(f"{label}: {known or _TO_FILL_IN}" for label, known in about.items()))
    page.line(
        f"{name or 'Plan'}: {counted(len(journey.stops), 'stop')}, {km(journey.distance_km)}, "
        f"{clock(timetable.start_min)} to {clock(timetable.end_min)}"
    )
    if briefing := views.crew_briefing(evaluation.problem, journey):
        page.line(briefing, bold=True)
    for violation in evaluation.violations:
        if violation.vehicle == journey.vehicle:
            page.line(violation.message, font_color=ALERT)
    page.line("")
    rows = crew_rows(evaluation.problem, journey)
    page.table([row | dict.fromkeys(_BOXES) for row in rows], is_main=True)
