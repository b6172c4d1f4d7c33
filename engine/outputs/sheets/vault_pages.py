"""The loading list of one depot or branch: what each van takes there, and what comes back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from engine.base.translation import _
from engine.base.wording import amount, clock, number
from engine.model.cassettes import CASSETTES
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.violation import exceeds
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.outputs.pdf import blocks
from engine.outputs.pdf.blocks import (
    NORMAL,
    SMALL,
    TableCell,
    TableColumn,
    TableRow,
    text,
    width_for,
)
from engine.outputs.sheets import faults
from engine.outputs.sheets.amounts import Amounts, added_up
from engine.outputs.sheets.van_pages import boxes
from engine.outputs.vault_order import VaultOrder, vault_order

_WIDEST_FIGURES = 36 * mm


class VaultVisit(NamedTuple):
    """A van at a vault. `trip` is the trip that it starts there, or empty at the end of its day."""

    journey: Journey
    halt: Halt
    trip: Sequence[Halt]
    trip_number: int


def visits_by_vault(evaluation: Evaluation) -> dict[Site, list[VaultVisit]]:
    """The visits in order of time, for each site at which vans load or hand in. Depots are last."""
    visits = defaultdict(list)
    for journey in evaluation.journeys:
        for count, trip in enumerate(journey.trips, start=1):
            visits[trip[0].site].append(VaultVisit(journey, trip[0], trip, count))
        if _has_any((end := journey.halts[-1]).handed_in):
            visits[end.site].append(VaultVisit(journey, end, (), 0))
    vaults = sorted(visits, key=lambda site: (site.kind == "depot", site.id))
    return {site: sorted(visits[site], key=lambda v: v.halt.start_min) for site in vaults}


def vault_blocks(
    evaluation: Evaluation, visits: Sequence[VaultVisit], amounts: Amounts
) -> Iterator[Flowable]:
    problem, vault = evaluation.problem, visits[0].halt.site
    own = [fault for fault in evaluation.violations if fault.id == vault.id]
    yield from faults.broken_rules(problem, own, amounts)
    if not evaluation.feasible:
        counts = {"stops": len(evaluation.unserved), "rules": len(evaluation.violations)}
        words = _("In this plan, unserved stops: {stops}; broken rules: {rules}.", **counts)
        yield text(f"▲ {words}", bold=True)
        yield Spacer(0, 5)
    yield blocks.boxes_to_fill([_("Prepared by"), _("Checked by"), _("Remarks")])
    if loadings := [visit for visit in visits if visit.trip]:
        yield blocks.heading(_("Going out"))
        yield _loading_table(problem, loadings, amounts)
    if returns := [visit for visit in visits if _has_any(visit.halt.handed_in)]:
        yield blocks.heading(_("Coming back"))
        yield _return_table(returns, amounts)


class _Entry(NamedTuple):
    """A row of the list: when, who, and how much, with the banknotes if they are listed."""

    time: str
    about: TableCell
    loads: Mapping[str, float]
    order: VaultOrder | None = None


def _loading_table(problem: Problem, loadings: Sequence[VaultVisit], amounts: Amounts) -> Flowable:
    has_notes = amounts.are_shown and problem.rules.security.denominations

    def entry(time: str, about: TableCell, trips: Sequence[Sequence[Halt]]) -> _Entry:
        order = vault_order(problem, trips) if has_notes else None
        remainders = order.remainders.items() if order else ()
        remarks = [text(f"{_(why)}: {amounts.figure(x)}", SMALL) for why, x in remainders]
        return _Entry(time, [*about, *remarks], added_up(trip[0].loaded for trip in trips), order)

    entries = [entry(clock(v.halt.start_min), [*_van(v), _trip(v)], [v.trip]) for v in loadings]
    total, stock = [text(_("Total"), bold=True)], loadings[0].halt.site.stock
    if stock is not None and amounts.are_shown:
        total.append(text(_("Stock: {cash}", cash=amounts.with_unit(stock)), SMALL))
    return _table([*entries, entry("", total, [visit.trip for visit in loadings])], amounts)


def _return_table(returns: Sequence[VaultVisit], amounts: Amounts) -> Flowable:
    entries = [_Entry(clock(v.halt.arrival_min), _van(v), v.halt.handed_in) for v in returns]
    total = added_up(visit.halt.handed_in for visit in returns)
    return _table([*entries, _Entry("", [text(_("Total"), bold=True)], total)], amounts)


def _van(visit: VaultVisit) -> TableCell:
    name = visit.journey.vehicle
    known = [each for each in visit.journey.vehicle_type.crew_and_plate if each not in ("", name)]
    return [text(name, bold=True), *([text(" · ".join(known), SMALL)] if known else [])]


def _trip(visit: VaultVisit) -> Flowable:
    """Which of the van's trips it is, and the stops' numbers on the van's own sheet."""
    numbers = dict.fromkeys(str(h.number) for h in (*visit.trip[1:2], *visit.trip[1:][-1:]))
    words = _(
        "Trip {trip} of {trips}. Stops: {stops}",
        trip=visit.trip_number,
        trips=len(visit.journey.trips),
        stops="–".join(numbers) or "–",
    )
    return text(words, SMALL)


def _table(entries: Sequence[_Entry], amounts: Amounts) -> Flowable:
    """The entries, of which the last is the total. Without amounts, those are left to write in."""
    figures = [_figures(entry, amounts) for entry in entries]
    titles = [_("Banknote"), _("Notes"), _("Cassettes"), amounts.title]
    shown = range(0 if entries[-1].order else len(titles) - 1, len(titles))
    columns = [
        TableColumn(
            _("Time"), width_for([_("Time"), *(e.time for e in entries)], NORMAL, bold=True)
        ),
        TableColumn(_("Van")),
    ]
    for index in shown:
        contents = [line[index] for lines in figures for line in lines]
        widths = (
            width_for(contents, NORMAL, bold=True),
            width_for([titles[index]], SMALL, bold=True),
        )
        columns.append(TableColumn(titles[index], min(max(widths), _WIDEST_FIGURES), "right"))
    rows = []
    for entry, lines in zip(entries, figures, strict=True):
        cells = (
            [
                text(line[index] or "\u00a0", bold=not place, align="right")
                for place, line in enumerate(lines)
            ]
            for index in shown
        )
        to_fill: list[TableCell] = [blocks.room_to_write(), [], []]
        when = [text(entry.time, bold=True)]
        rows.append(TableRow([when, entry.about, *cells, *to_fill], entry is entries[-1]))
    return blocks.table([*columns, *boxes()], rows)


def _figures(entry: _Entry, amounts: Amounts) -> list[tuple[str, str, str, str]]:
    """The lines of an entry's columns: its whole amount, its banknotes, and its further loads."""
    whole, others, order = amounts.figure(entry.loads[MAIN]), dict(entry.loads), entry.order
    lines = [("", "", "", whole)]
    if order:
        others.pop(CASSETTES, None)
        lines = [("", number(order.notes.total()), number(order.cassettes.total()), whole)]
        lines += [
            (amount(kind.value), number(notes), number(order.cassettes[kind]), value)
            for kind, notes in order.by_banknote()
            for value in [amounts.figure(notes * kind.value)]
        ]
    return [*lines, *(("", "", "", other) for other in amounts.others(others))]


def _has_any(loads: Mapping[str, float]) -> bool:
    return any(exceeds(load, 0) for load in loads.values())
