"""One van's pages: who drives, a map, any broken rules, and the day line by line."""

from collections.abc import Iterator, Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from engine.base.translation import _
from engine.base.wording import km, number, window
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.site import MAIN
from engine.outputs.pdf import blocks
from engine.outputs.pdf.blocks import (
    NORMAL,
    SMALL,
    WIDTH,
    TableCell,
    TableColumn,
    TableRow,
    text,
    width_for,
)
from engine.outputs.security_tables import crew_briefing
from engine.outputs.sheets import faults
from engine.outputs.sheets.amounts import Amounts, added_up
from engine.outputs.sheets.day_lines import DayLine, day_lines
from engine.outputs.sheets.route_map import RouteMap, has_a_map

_MAP_SIZE = 100 * mm, 56 * mm
_GAP = 8
_HOURS = 3  # the index of that column, which a route with no opening hours does without


def van_blocks(evaluation: Evaluation, journey: Journey, amounts: Amounts) -> Iterator[Flowable]:
    problem, lines = evaluation.problem, day_lines(evaluation, journey, amounts)
    is_mapped = has_a_map(journey)
    facts = _facts(journey, amounts, WIDTH - (_MAP_SIZE[0] + _GAP) * is_mapped)
    if is_mapped:
        yield blocks.side_by_side([facts], RouteMap(problem, journey, _MAP_SIZE), _MAP_SIZE[0])
    else:
        yield facts
    if briefing := crew_briefing(problem, journey, with_amounts=amounts.are_shown):
        yield blocks.table([TableColumn("")], [TableRow([[text(briefing, bold=True)]])])
    own = [fault for fault in evaluation.violations if fault.vehicle == journey.vehicle]
    yield from faults.broken_rules(problem, own, amounts)
    yield _day_table(lines, amounts)


def _facts(journey: Journey, amounts: Amounts, width: float) -> Flowable:
    """The van's day in figures. A crew or a plate that is not known gets room to write it in."""
    timetable, (crew, plate) = journey.timetable, journey.vehicle_type.crew_and_plate
    pause, halts = timetable.crew_break, journey.halts
    facts = {
        _("Time out"): window(timetable.start_min, timetable.end_min),
        _("Break"): window(pause.start_min, pause.end_min) if pause else "",
        _("Stops"): number(len(journey.stops)),
        _("Trips"): number(len(journey.trips)) if len(journey.trips) > 1 else "",
        _("Distance"): km(journey.distance_km),
    }
    totals = {
        _("To load"): added_up(halt.loaded for halt in halts),
        _("To deliver"): added_up(halt.delivered for halt in halts),
        _("To collect"): added_up(halt.collected for halt in halts),
        _("To hand in"): added_up(halt.handed_in for halt in halts),
    }
    for label, loads in totals.items():
        main = amounts.with_unit(loads[MAIN]) if round(loads[MAIN], 6) else ""
        facts[label] = " · ".join(filter(None, [main, *amounts.others(loads)]))
    rows = [
        TableRow([[text(label)], [text(value, 9, bold=True)] if value else blocks.room_to_write()])
        for label, value in ((_("Crew"), crew), (_("Plate"), plate))
    ]
    rows += (
        TableRow([[text(label)], [text(value, bold=True)]])
        for label, value in facts.items()
        if value
    )
    rows.append(TableRow([[text(_("Signature"))], blocks.room_to_write()]))
    labels = width_for([*facts, _("Crew"), _("Plate"), _("Signature")], NORMAL)
    return blocks.table([TableColumn("", labels), TableColumn("")], rows, width)


def _day_table(lines: Sequence[DayLine], amounts: Amounts) -> Flowable:
    """The lines as a table. Its columns are as narrow as their contents allow."""
    handovers = [handover for line in lines for handover in line.handovers]
    # A sheet of deliveries alone need not say so at each stop.
    is_plain = amounts.are_shown and not any(
        each.verb != _("Deliver") for line in lines if line.is_stop for each in line.handovers
    )
    title = amounts.title if amounts.are_shown else _("Task")
    small = [*title.split(), *(words for t in handovers for words in (t.verb, *t.others))]
    figures = width_for([handover.figure for handover in handovers], NORMAL, bold=True)
    hours = [part for line in lines for part in _in_two_lines(line.hours)]
    times = [_("Time"), *(time for line in lines for time in (line.start, line.end))]
    columns = [
        TableColumn("", width_for([line.mark for line in lines], 9, bold=True), "center"),
        TableColumn(_("Time"), width_for(times, NORMAL, bold=True)),
        TableColumn(_("Stop")),
        TableColumn(_("Open"), width_for([_("Open"), *hours], SMALL, bold=True)),
        TableColumn(title, min(36 * mm, max(figures, width_for(small, SMALL, bold=True))), "right"),
        *boxes(),
    ]
    rows = [_cells(line, says_verb=not (is_plain and line.is_stop)) for line in lines]
    if not hours:
        del columns[_HOURS]
        for cells in rows:
            del cells[_HOURS]
    return blocks.table(
        columns,
        [TableRow(cells, not line.is_stop) for cells, line in zip(rows, lines, strict=True)],
    )


def boxes() -> list[TableColumn]:
    """The columns that are filled in by hand."""
    return [
        TableColumn(_("Real time"), 13 * mm),
        TableColumn(_("Seal"), 15 * mm),
        TableColumn(_("Signature"), 17 * mm),
    ]


def _cells(line: DayLine, *, says_verb: bool) -> list[TableCell]:
    about = [text(line.title, bold=True)]
    about += [text(line.where, SMALL)] if line.where else []
    more = [*((f"{alert}.", "") for alert in line.alerts), *(("", each) for each in line.remarks)]
    more += [(f"{_('Note')}:", line.note)] if line.note else []
    about += [blocks.mixed(more, SMALL)] if more else []
    moved = []
    for verb, figure, others in line.handovers:
        moved += [text(verb, SMALL, align="right")] if says_verb else []
        moved += [text(figure, bold=True, align="right")] if figure else []
        moved += (text(other, SMALL, align="right") for other in others)
    return [
        [text(line.mark, 9, bold=True, align="center")],
        [text(line.start, bold=True), *([text(f"–{line.end}", SMALL)] if line.end else [])],
        about,
        [text(part, SMALL) for part in _in_two_lines(line.hours)],
        moved,
        blocks.room_to_write(),
        [],
        [],
    ]


def _in_two_lines(hours: str) -> list[str]:
    opens, dash, closes = hours.partition("–")
    return [opens, dash + closes] if dash else hours.split()
