"""Puts the crew sheets together."""

import datetime as dt
from collections.abc import Callable, Iterator

from engine.base.translation import _, translating
from engine.base.wording import MINUTES_PER_DAY, clock, date, long_date
from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem_name import title_and_date
from engine.outputs.pdf.blocks import text
from engine.outputs.pdf.document import Section, pdf_of
from engine.outputs.pdf.fonts import UNPRINTABLE, printable
from engine.outputs.sheets.amounts import HIDDEN, Amounts
from engine.outputs.sheets.faults import fault_blocks
from engine.outputs.sheets.van_pages import van_blocks
from engine.outputs.sheets.vault_pages import vault_blocks, visits_by_vault


def sheets_pdf(evaluation: Evaluation, *, with_amounts: bool) -> bytes:
    """The PDF, in the reader's language: each van, any faults of the plan, and each vault.

    Without amounts, no page of it has one, so that the whole file can be handed out.
    """
    evaluation = evaluation.for_the_reader()
    amounts, now = Amounts.of(evaluation, are_shown=with_amounts), dt.datetime.now()
    with translating():
        # The time tells a sheet from the one that it replaces.
        today, time = _legible(now.date(), date), clock(60 * now.hour + now.minute)
        footer = [_("Confidential. Made on {date} at {time}.", date=today, time=time)]
        footer += [] if with_amounts else [_("Amounts are left off.")]
        return pdf_of(list(_sections(evaluation, amounts)), _("Crew sheets"), " ".join(footer))


def _sections(evaluation: Evaluation, amounts: Amounts) -> Iterator[Section]:
    name, day = title_and_date(evaluation.problem.name)
    when = _legible(day) if day else ""

    def named(kind: str) -> str:
        return " · ".join(filter(None, (kind, name)))

    for journey in evaluation.journeys:
        legend = list(_next_day(journey.timetable.end_min, day))
        if any(amounts.note(halt.site) != halt.site.note for halt in journey.halts):
            legend.append(_("{mark} hides a figure that may be an amount.", mark=HIDDEN))
        blocks = list(van_blocks(evaluation, journey, amounts))
        yield Section(journey.vehicle, named(_("Crew sheet")), when, blocks, legend)
    if not evaluation.feasible:
        blocks = list(fault_blocks(evaluation, amounts))
        yield Section(_("To settle first"), named(_("For the planner")), when, blocks)
    elif not evaluation.journeys:
        yield Section(_("Crew sheets"), name, when, [text(_("No van goes out."))])
    for vault, visits in visits_by_vault(evaluation).items():
        blocks = list(vault_blocks(evaluation, visits, amounts))
        legend = list(_next_day(visits[-1].halt.start_min, day))
        yield Section(vault.label, named(_("Loading list")), when, blocks, legend)


def _next_day(latest_min: float, day: dt.date | None) -> Iterator[str]:
    """Explains the mark on times after midnight, if the pages have any."""
    if round(latest_min) >= MINUTES_PER_DAY:
        mark = clock(MINUTES_PER_DAY).partition(" ")[2]
        if day and day < dt.date.max:
            yield _("{mark} is {date}.", mark=mark, date=_legible(day + dt.timedelta(days=1)))
        else:
            yield _("{mark} is the next day.", mark=mark)


def _legible(day: dt.date, words: Callable[[dt.date], str] = long_date) -> str:
    """The date in words or, in a locale whose letters cannot be printed, in digits."""
    return day.isoformat() if UNPRINTABLE in printable(words(day)) else words(day)
