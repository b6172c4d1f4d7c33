"""The route board: a column of stops for each van, and a tray for those that have none."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.base.wording import amount, clock, counted, km, number, percent
from engine.editing.hand_moves import HandMoves
from engine.editing.roster import Roster
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.locks import locked_visit_count, out_of_service, whole_routes, withdrawn
from engine.outputs.descriptions import is_part, is_unloading
from engine.outputs.palette import ALERT, NEUTRAL, van_colours


@dataclass(frozen=True)
class Card:
    """One visit or unserved stop on the board. The board's script reads its fields by name.

    `index` is the visit's position in its route. `mark` is its stop number, "R" for a reload or "!"
    if unserved. `ties` names the locks that hold it, and `by_hand` describes its hand move.
    """

    id: str
    index: int
    mark: str
    label: str
    time: str = ""
    ties: str = ""
    fault: str = ""
    by_hand: str = ""


@dataclass(frozen=True)
class BoardColumn:
    """One van's cards or, with no `vehicle`, the tray of unserved stops."""

    vehicle: str | None
    colour: str
    figures: str
    is_locked: bool = False
    faults: list[str] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)


def board_columns(evaluation: Evaluation, hand_moves: HandMoves = ()) -> list[BoardColumn]:
    """The board's columns: the tray, the vans that go out, and then the others."""
    problem, colours = evaluation.problem, van_colours(evaluation)
    stops = {stop.id for stop in problem.stops}
    by_hand = {move.stop: move.description for move in hand_moves}
    waiting = [
        Card(stop.id, 0, "!", stop.label, by_hand=by_hand[stop.id])
        if stop.id in by_hand
        else Card(stop.id, 0, "!", stop.label, fault=f"{stop.reason} {stop.remedy}")
        for stop in evaluation.unserved
        if stop.id in stops
    ]
    counts = [counted(len(waiting), "stop")] if waiting or not problem.set_aside else []
    if problem.set_aside:
        counts.append(f"{number(len(problem.set_aside))} set aside")
    figures = ", ".join(counts)
    columns = [BoardColumn(None, ALERT if evaluation.unserved else NEUTRAL, figures, cards=waiting)]
    columns += [_column(evaluation, j, colours[j.vehicle], by_hand) for j in evaluation.journeys]
    for van in Roster(problem, evaluation.plan):
        if van not in colours:
            is_off = van in out_of_service(problem.locks)
            columns.append(
                BoardColumn(van, NEUTRAL, "Out of service" if is_off else "Idle", is_off)
            )
    return columns


def _column(
    evaluation: Evaluation, journey: Journey, colour: str, by_hand: Mapping[str, str]
) -> BoardColumn:
    problem, van = evaluation.problem, journey.vehicle
    faults = [fault for fault in evaluation.violations if fault.vehicle == van]
    locked = locked_visit_count(problem.locks, van)
    pinned = {pin.stop for pin in problem.locks.pins}
    paired = {stop for pair in problem.locks.pairs for stop in pair}
    cards = []
    for index, halt in enumerate(journey.halts[1:-1], start=1):
        site, is_stop = halt.site, halt.purpose == "stop"
        part = f" ({amount(halt.part)})" if is_part(halt) else ""
        action = "Unload" if is_unloading(halt) else "Reload"
        ties = {"Locked": index < locked, "Pinned": site.id in pinned, "Paired": site.id in paired}
        cards.append(
            Card(
                site.id,
                index,
                str(halt.number or "R"),
                site.label + part if is_stop else f"{action} at {site.label}",
                clock(halt.start_min),
                ", ".join(tie for tie, holds in ties.items() if holds),
                " ".join(fault.message for fault in faults if fault.id == site.id),
                by_hand.get(site.id, "") if is_stop else "",
            )
        )
    figures = [km(journey.distance_km, 0), clock(journey.timetable.end_min)]
    figures += [] if journey.fill is None else [percent(journey.fill)]
    figures = ["Out of service"] if van in withdrawn(problem.locks) else figures
    messages = [fault.message for fault in faults]
    is_locked = van in whole_routes(problem.locks)
    return BoardColumn(van, colour, " · ".join(figures), is_locked, messages, cards)
