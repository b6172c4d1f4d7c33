"""A plan as rows: one for each route, and one for each line of a crew's sheet."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from engine.base import notation
from engine.base.translation import _
from engine.base.wording import (
    cash_title,
    clock,
    cost_title,
    counted,
    exposure_title,
    km,
    listed,
    number,
    window,
)
from engine.editing.changes import route_changes, transfers
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.model.travel.source import Trace
from engine.outputs.column_format import decimals_for
from engine.outputs.descriptions import as_met, halt_notes, is_unloading
from engine.outputs.headlines import has_exposure, headlines


@dataclass(frozen=True)
class TimeOfDay:
    """A cell that is shown as a clock time. It holds minutes after midnight."""

    minutes: float


Value = str | float | TimeOfDay | None
Row = dict[str, Value]

_ACTIONS = {"start": "Load", "stop": "Serve", "reload": "Reload", "end": "Return"}
_IF_USED = ("Address", "District", "Keys")


def without_blank_columns(rows: Iterable[Row]) -> list[Row]:
    rows = list(rows)
    used = {name for row in rows for name, value in row.items() if value is not None}
    return [{name: value for name, value in row.items() if name in used} for row in rows]


def route_rows(evaluation: Evaluation) -> list[Row]:
    has_returns = any(van.returned for van in evaluation.ledger.vehicles)
    is_exposed = has_exposure(evaluation.problem)
    return [
        {
            _("Van"): journey.vehicle,
            _("Type"): journey.vehicle_type.name,
            _("Stops"): len(journey.stops),
            _("Trips"): len(journey.trips),
            cash_title(_("Delivered")): round(cash.delivered, 6),
            **({cash_title(_("Brought back")): round(cash.returned, 6)} if has_returns else {}),
            _("Fill %"): None if journey.fill is None else round(100 * journey.fill),
            "km": round(journey.distance_km, 2),
            _("Starts"): TimeOfDay(journey.timetable.start_min),
            _("Back"): TimeOfDay(journey.timetable.end_min),
            **({exposure_title(): round(max(journey.exposures))} if is_exposed else {}),
            **({cost_title(): round(journey.cost, 2)} if notation.current().has_rates else {}),
        }
        for journey, cash in zip(evaluation.journeys, evaluation.ledger.vehicles, strict=True)
    ]


def unserved_rows(evaluation: Evaluation) -> list[Row]:
    return [
        {
            _("Id"): stop.id,
            _("Site"): stop.label,
            _("Reason"): stop.reason,
            _("Remedy"): stop.remedy,
        }
        for stop in evaluation.unserved
    ]


def crew_rows(problem: Problem, journey: Journey, *, with_junctions: bool = False) -> list[Row]:
    """The crew's day in order, with its break. All rows have the same columns.

    An address, a district and keys have a column only if some site of the route has one.
    """
    returned = {name for halt in journey.halts for name, load in halt.handed_in.items() if load}
    rows = [dict(_halt_cells(problem, journey, halt, returned)) for halt in journey.reached]
    for index, (row, halt) in enumerate(zip(rows, journey.reached, strict=True)):
        notes = [*halt_notes(problem, journey, index), halt.site.note]
        row["Note"] = ". ".join(filter(None, notes)) or None
    _add_ways(rows, problem.travel.traces(journey.legs), with_junctions)
    unused = {title for title in _IF_USED if not any(row[title] for row in rows)}
    rows = [{title: cell for title, cell in row.items() if title not in unused} for row in rows]
    if not journey.vehicle_type.returns:
        finish: Row = {"Action": "Finish", "Leave": TimeOfDay(journey.timetable.end_min)}
        rows.append(dict.fromkeys(rows[0]) | finish)
    if pause := journey.timetable.crew_break:
        times = {"Start": TimeOfDay(pause.start_min), "Leave": TimeOfDay(pause.end_min)}
        rows.insert(pause.call, {**dict.fromkeys(rows[0]), "Action": "Break", **times})
    return rows


def figure_rows(before: Evaluation, after: Evaluation, sides: tuple[str, str]) -> list[Row]:
    """The key figures of two plans, which `sides` names."""
    decimals, rows = decimals_for(round(each.cost, 2) for each in (before, after)), list[Row]()
    for side, evaluation in zip(sides, (before, after), strict=True):
        rows.append({"Plan": side, **dict(headlines(evaluation))})
        if evaluation.problem.has_rates:  # the two currencies may differ, so each cell has its own
            cost = f"{number(evaluation.cost, decimals)} {evaluation.problem.currency}"
            rows[-1][_("Cost")] = cost.rstrip()
    return rows


def route_change_rows(before: Evaluation, after: Evaluation, sides: tuple[str, str]) -> list[Row]:
    """A row for each van whose route differs between two plans."""

    def day(journey: Journey | None) -> str:
        if journey is None:
            return "Stays in"
        back = clock(journey.timetable.end_min)
        ends = f"{'back' if journey.vehicle_type.returns else 'done'} at {back}"
        return f"{counted(len(journey.stops), 'stop')}, {km(journey.distance_km)}, {ends}"

    return [
        {"Van": change.vehicle, sides[0]: day(change.before), sides[1]: day(change.after)}
        for change in route_changes(before, after)
    ]


def transfer_rows(before: Evaluation, after: Evaluation, sides: tuple[str, str]) -> list[Row]:
    """A row for each stop whose van differs between two plans."""
    return [
        {"Stop": f"{moved.label} ({moved.id})", sides[0]: moved.before, sides[1]: moved.after}
        for moved in transfers(before, after)
    ]


def _add_ways(rows: list[Row], traces: Sequence[Trace], with_junctions: bool) -> None:
    """Adds the junctions or streets on the way to each row's site, where the roads give them."""
    columns = {
        "Junctions": ["-".join(trace.junctions) for trace in traces if with_junctions],
        "Streets": [trace.failure or " → ".join(trace.streets) for trace in traces],
    }
    for title, ways in columns.items():
        for row, way in zip(rows, ["", *ways], strict=True) if any(ways) else ():
            row[title] = way or None


def _halt_cells(
    problem: Problem, journey: Journey, halt: Halt, returned: Collection[str]
) -> Iterator[tuple[str, Value]]:
    """`returned` names the load dimensions in which this van hands something in."""
    site, is_stop = as_met(problem, journey, halt), halt.purpose == "stop"
    has_window = site.open_min or site.close_min < math.inf
    yield from {
        "Stop": halt.number,
        "Action": "Unload" if is_unloading(halt) else _ACTIONS[halt.purpose],
        "Id": site.id,
        "Site": site.label,
        "Address": site.address or None,
        "District": site.district or None,
        "Arrive": None if halt.purpose == "start" else TimeOfDay(halt.arrival_min),
        "Start": None if halt.purpose == "end" else TimeOfDay(halt.start_min),
        "Leave": None if halt.purpose == "end" else TimeOfDay(halt.departure_min),
        "Window": window(site.open_min, site.close_min) if has_window else None,
        "Keys": listed(site.requires, 99) or None,
    }.items()
    for name in problem.dimensions:
        suffix = cash_title("") if name == MAIN else f" {name}"
        is_loading = halt.purpose in ("start", "reload")
        yield f"Load{suffix}", round(halt.loaded[name], 6) if is_loading else None
        yield f"Deliver{suffix}", halt.delivered[name] if is_stop else None
        if name in problem.pickup_dimensions:
            yield f"Collect{suffix}", halt.collected[name] if is_stop else None
        if name in returned:
            yield f"Hand in{suffix}", round(halt.handed_in[name], 6) or None
        yield f"On board{suffix}", round(halt.on_board[name], 6)
    yield "km", round(halt.leg_km, 2)
    is_geographic = problem.travel.is_geographic
    yield from (
        {"Lat": site.y, "Lon": site.x} if is_geographic else {"x": site.x, "y": site.y}
    ).items()
