"""What a crew's sheet says about each visit and about the break, in the order of the day."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from engine.base.translation import _, ngettext
from engine.base.wording import amount, clock, duration, listed, window
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.violation import exceeds
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.outputs.descriptions import as_met, broken_rule, is_part, is_unloading
from engine.outputs.sheets.amounts import Amounts
from engine.tables.schema import fold, words_of

_WAIT_WORTH_TELLING_MIN = 5
_LAST_WORDS = 3  # of an address: its district, city and postcode


class Handover(NamedTuple):
    """What changes hands in one direction: the `verb`, the main load, and any further loads."""

    verb: str
    figure: str
    others: list[str]


@dataclass(frozen=True)
class DayLine:
    """A line of the sheet. `mark` is what the map shows for it, and `alerts` are set in bold."""

    title: str
    start: str
    end: str = ""
    mark: str = ""
    is_stop: bool = False
    where: str = ""
    hours: str = ""
    handovers: tuple[Handover, ...] = ()
    alerts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    note: str = ""


def day_lines(evaluation: Evaluation, journey: Journey, amounts: Amounts) -> list[DayLine]:
    marks, timetable = marks_of(journey), journey.timetable
    lines = [
        _line_of(evaluation, journey, index, mark, amounts) for index, mark in enumerate(marks)
    ]
    if not journey.vehicle_type.returns:
        lines.append(DayLine(_("Finish. The van does not return."), clock(timetable.end_min)))
    if pause := timetable.crew_break:
        title = _("Break, {length}", length=duration(pause.end_min - pause.start_min))
        lines.insert(pause.call, DayLine(title, clock(pause.start_min), clock(pause.end_min)))
    return lines


def marks_of(journey: Journey) -> list[str]:
    """For each halt that is reached, a stop's number, or a letter for a place of loading."""
    letters: dict[str, str] = {}
    return [
        str(halt.number or letters.setdefault(halt.site.id, chr(ord("A") + len(letters) % 26)))
        for halt in journey.reached
    ]


def whereabouts(problem: Problem, site: Site) -> str:
    """A site's id, address and district. On a map, its position stands in for an address."""
    # A position is typed into a navigator, which takes decimal points in any language.
    position = f"{site.y:.5f}, {site.x:.5f}" if problem.travel.is_geographic else ""
    site_id = site.id if site.name else ""  # with no name, its label has the id
    # Most addresses end in their district, and saying it twice would cost many rows a line.
    is_said = fold(site.district) in words_of(site.address)[-_LAST_WORDS:]
    district = "" if is_said else site.district
    return " · ".join(filter(None, (site_id, site.address or position, district)))


def _line_of(
    evaluation: Evaluation, journey: Journey, index: int, mark: str, amounts: Amounts
) -> DayLine:
    problem, halt = evaluation.problem, journey.halts[index]
    site = as_met(problem, journey, halt)
    start, end = clock(halt.start_min), clock(halt.departure_min)
    has_hours = site.open_min or site.close_min < math.inf
    is_stop = halt.purpose == "stop"
    # A depot comes several times, and a violation does not say at which of them it is.
    here = (journey.vehicle, site.id) if is_stop else None
    faults = (fault for fault in evaluation.violations if (fault.vehicle, fault.id) == here)
    keys = [_("Keys: {keys}", keys=listed(site.requires, 99))] if site.requires else []
    remarks = [*_wait(journey, index), *_split(evaluation, halt, amounts)]
    remarks += _handling(problem, halt, amounts) if is_stop else ()
    return DayLine(
        _title(halt),
        start,
        "" if end == start else end,
        mark,
        is_stop,
        where=whereabouts(problem, site),
        hours=window(site.open_min, site.close_min) if has_hours else "",
        handovers=tuple(_handovers(halt, amounts)),
        alerts=(*dict.fromkeys(f"▲ {broken_rule(fault)}" for fault in faults), *keys),
        remarks=tuple(remarks),
        note=amounts.note(site),
    )


def _title(halt: Halt) -> str:
    site = halt.site.label
    if halt.purpose == "stop":
        return site
    if halt.purpose == "start":
        return _("Load at {site}", site=site)
    if halt.purpose == "end":
        return _("Return to {site}", site=site)
    if is_unloading(halt):
        return _("Unload at {site}", site=site)
    return _("Reload at {site}", site=site)


def _handovers(halt: Halt, amounts: Amounts) -> Iterator[Handover]:
    sides: list[tuple[str, Mapping[str, float]]] = [
        (_("Hand in"), halt.handed_in),
        (_("Load"), halt.loaded),
        (_("Deliver"), halt.delivered),
        (_("Collect"), halt.collected),
    ]
    for verb, loads in sides:
        if any(exceeds(load, 0) for load in loads.values()):
            figure = amounts.figure(loads[MAIN]) if loads[MAIN] else ""
            yield Handover(verb, figure, amounts.others(loads))


def _wait(journey: Journey, index: int) -> Iterator[str]:
    halt = journey.halts[index]
    if index and halt.start_min - halt.arrival_min >= _WAIT_WORTH_TELLING_MIN:
        arrival, start = clock(halt.arrival_min), clock(halt.start_min)
        yield _("Arrive {arrival}, but do not start before {start}.", arrival=arrival, start=start)


def _split(evaluation: Evaluation, halt: Halt, amounts: Amounts) -> Iterator[str]:
    """For a part of an order: the whole, and who brings the rest."""
    if not is_part(halt):
        return
    site = halt.site
    if amounts.are_shown and (site.demand or site.pickup):
        yield _("Part of an order of {whole}.", whole=amounts.with_unit(site.order_size))
    else:
        yield _("Part of an order.")
    others = [
        each.vehicle
        for each in evaluation.journeys
        for other in each.stops
        if other.site.id == site.id and other is not halt
    ]
    if others:
        yield _("The rest: {vans}.", vans=listed(dict.fromkeys(others)))


def _handling(problem: Problem, halt: Halt, amounts: Amounts) -> Iterator[str]:
    """The walks that a stop takes, and the banknotes that make up its delivery."""
    if (walks := problem.rules.security.walks(halt.site, halt.share)) > 1:
        yield ngettext("{count} walk.", "{count} walks.", walks, count=walks)
    if not (amounts.are_shown and problem.rules.security.denominations and halt.quantity):
        return
    bundles = problem.bundles_for(halt.site, halt.quantity)
    if bundles:
        notes = (f"{amount(b.notes)}\u00a0×\u00a0{amount(b.denomination.value)}" for b in bundles)
        yield _("Banknotes: {notes}.", notes=" + ".join(notes))
    if (left := round(halt.quantity - sum(bundle.value for bundle in bundles), 6)) > 0:
        yield _("{cash} is too small for a note, and is not loaded.", cash=amounts.with_unit(left))
