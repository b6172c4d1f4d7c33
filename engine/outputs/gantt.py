"""The Gantt chart: a row for each van, with its driving, waiting, service and break."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import cash, clock, counted, duration, km, window
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.evaluator.timetable import Span
from engine.model.locks import locked_visit_count
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.outputs.descriptions import as_met, halt_details, halt_notes, site_details
from engine.outputs.figure import as_text, clock_axis, hover_text, new_figure
from engine.outputs.palette import ACCENT, ALERT, INK, NEUTRAL, PAPER, SELECTED, van_colours

LABEL_MARGIN = 84
_LONGEST_LABEL = 13
# With more stops, numbers do not fit and single legs cannot be told apart, yet both slow Plotly.
_NUMBERED_PER_PIXEL = 0.6  # of the chart's height
_MOST_WITH_LEGS = 400
_MOST_WITH_STOPS = 1200  # beyond that, each van is one bar until it is chosen

# What a bar looks like: its thickness in rows, its opacity and its hatching.
STYLES = {
    "Driving": (0.22, 0.55, ""),
    "Waiting": (0.22, 0.9, "/"),
    "Service": (0.66, 1.0, ""),
    "Loading": (0.66, 0.9, "x"),
    "Break": (0.44, 0.45, ""),
}
_MARKS = {"Selected": ("triangle-down", 14, SELECTED, INK), "By hand": ("diamond", 9, INK, PAPER)}


def chosen_journeys(evaluation: Evaluation, van: str | None) -> list[Journey]:
    """The journey of `van`, or every journey if it is None."""
    return [journey for journey in evaluation.journeys if van in (None, journey.vehicle)]


def style_of(journey: Journey, span: Span) -> str:
    """The key in `STYLES` for a span. Service at a depot or a reload is "Loading"."""
    is_loading = span.activity == "service" and journey.halts[span.call].purpose != "stop"
    return "Loading" if is_loading else span.activity.title()


def gantt_chart(
    evaluation: Evaluation,
    van: str | None,
    height: int,
    selected: Collection[str] = (),
    by_hand: Collection[str] = (),
) -> go.Figure:
    """The Gantt chart of `van`, or of every van if None, with marks on some sites.

    Those are the `selected` ones, and those that were moved `by_hand`. A bar's `customdata` is
    the index of its halt, and its `y` the row of its journey.
    """
    journeys, colours = chosen_journeys(evaluation, van), van_colours(evaluation)
    bars: dict[str, list[tuple[int, Journey, Span]]] = {name: [] for name in STYLES}
    is_overview = len(journeys) > 1 and sum(len(j.stops) for j in journeys) > _MOST_WITH_STOPS
    for row, journey in enumerate(() if is_overview else journeys):
        for span in (*journey.timetable.spans(), *_instant_services(journey)):
            bars[style_of(journey, span)].append((row, journey, span))

    legend = [_legend_entry(name) for name, items in bars.items() if items]
    traces = [_overview(journeys, colours)] if is_overview else []
    if len(bars["Service"]) > _MOST_WITH_LEGS:
        del bars["Driving"]
        traces.append(_whole_days(journeys, colours))
    has_numbers = len(bars["Service"]) <= _NUMBERED_PER_PIXEL * max(height, 250)
    traces += [
        _bar_trace(evaluation, name, items, has_numbers) for name, items in bars.items() if items
    ]
    traces += legend
    traces.append(_stop_marks(evaluation, journeys, colours, has_ticks=not is_overview))
    traces += [_marks_above("By hand", journeys, by_hand)] if by_hand else []
    traces += [_marks_above("Selected", journeys, selected)] if selected else []
    labels = [_shortened(journey.vehicle) for journey in journeys]
    step = 1 + len(labels) * 13 // height
    return new_figure(
        traces,
        height,
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False},
        margin={"l": LABEL_MARGIN, "r": 8, "t": 28, "b": 24, "autoexpand": False},
        xaxis=clock_axis(journeys),
        yaxis={
            "range": [len(labels) - 0.5, -0.5],
            "tickvals": list(range(len(labels)))[::step],
            "ticktext": labels[::step],
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[*_locked_frames(evaluation.problem, journeys), *_freeze_line(evaluation.problem)],
        dragmode="pan",  # under which a single click selects
        uniformtext={"minsize": 9, "mode": "hide"},
    )


def _locked_frames(problem: Problem, journeys: Sequence[Journey]) -> Iterator[dict[str, Any]]:
    """A dotted frame round the part of each day that is locked."""
    for row, journey in enumerate(journeys):
        if locked := journey.halts[: locked_visit_count(problem.locks, journey.vehicle)]:
            span = {"x0": locked[0].start_min, "x1": locked[-1].departure_min}
            line = {"dash": "dot", "color": NEUTRAL, "width": 2}
            yield {"type": "rect", "y0": row - 0.43, "y1": row + 0.43, "line": line, **span}


def _freeze_line(problem: Problem) -> Iterator[dict[str, Any]]:
    if freeze := problem.locks.freeze:
        across = {"x0": freeze.until_min, "x1": freeze.until_min, "y0": 0, "y1": 1, "yref": "paper"}
        yield {"type": "line", "line": {"color": NEUTRAL, "width": 2}, **across}


def _marks_above(
    name: str, journeys: Sequence[Journey], site_ids: Collection[str]
) -> dict[str, Any]:
    marks = [
        ((halt.start_min + halt.departure_min) / 2, row - 0.33)
        for row, journey in enumerate(journeys)
        for halt in journey.halts
        if halt.site.id in site_ids
    ]
    symbol, size, fill, edge = _MARKS[name]
    return {
        "type": "scatter",
        "name": name,
        "mode": "markers",
        "x": [x for x, _ in marks],
        "y": [y for _, y in marks],
        "marker": {
            "symbol": symbol,
            "size": size,
            "color": fill,
            "line": {"color": edge, "width": 1},
        },
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _instant_services(journey: Journey) -> list[Span]:
    """An empty span for each visit that takes no time."""
    return [
        Span("service", halt.start_min, halt.start_min, index)
        for index, halt in enumerate(journey.halts)
        if halt.purpose in ("stop", "reload") and halt.departure_min == halt.start_min
    ]


def _bar_trace(
    evaluation: Evaluation, name: str, items: Sequence[tuple[int, Journey, Span]], has_numbers: bool
) -> dict[str, Any]:
    (thickness, opacity, hatching), colours = STYLES[name], van_colours(evaluation)
    fills = [NEUTRAL if name == "Break" else colours[journey.vehicle] for _, journey, _ in items]
    numbers = [journey.halts[span.call].number for _, journey, span in items]
    return {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "y": [row for row, _, _ in items],
        "base": [span.start_min for _, _, span in items],
        "x": [span.end_min - span.start_min for _, _, span in items],
        "customdata": [span.call for _, _, span in items],
        "width": thickness,
        "marker": {
            "color": fills,
            "opacity": opacity,
            "pattern": {"shape": hatching, "size": 5},
            "line": {"color": PAPER, "width": 0.5 if name == "Service" and has_numbers else 0},
        },
        "text": numbers if name == "Service" and has_numbers else None,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hovertext": [
            _hover(evaluation.problem, name, journey, span) for _, journey, span in items
        ],
        "hoverinfo": "text",
        "showlegend": False,
    }


def _whole_days(journeys: Sequence[Journey], colours: dict[str, str]) -> dict[str, Any]:
    """One bar for each van's whole day. Under its other bars, it shows as the driving."""
    thickness, opacity, _ = STYLES["Driving"]
    return {
        "type": "bar",
        "name": "Driving",
        "orientation": "h",
        "y": list(range(len(journeys))),
        "base": [journey.timetable.start_min for journey in journeys],
        "x": [journey.timetable.duration_min for journey in journeys],
        "width": thickness,
        "marker": {"color": [colours[j.vehicle] for j in journeys], "opacity": opacity},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _overview(journeys: Sequence[Journey], colours: dict[str, str]) -> dict[str, Any]:
    """One bar for each van, for a large plan. A click on it selects the van's first stop."""
    hours = (window(j.timetable.start_min, j.timetable.end_min) for j in journeys)
    return _whole_days(journeys, colours) | {
        "width": 1,
        "marker": {"color": [colours[j.vehicle] for j in journeys], "line": {"width": 0}},
        "customdata": [1] * len(journeys),
        "hovertext": [
            hover_text(journey.vehicle, [counted(len(journey.stops), "stop"), when])
            for journey, when in zip(journeys, hours, strict=True)
        ],
        "hoverinfo": "text",
    }


def _legend_entry(name: str) -> dict[str, Any]:
    _, opacity, hatching = STYLES[name]
    colour = NEUTRAL if name == "Break" else ACCENT
    marker = {"color": colour, "pattern": {"shape": hatching, "size": 5}}
    nothing = {"x": [None], "y": [None], "orientation": "h"}
    return {"type": "bar", "name": name, "marker": marker, "opacity": opacity, **nothing}


def _stop_marks(
    evaluation: Evaluation, journeys: Sequence[Journey], colours: dict[str, str], *, has_ticks: bool
) -> dict[str, Any]:
    """A tick for a visit that takes no time, and so has no bar; a cross where a rule breaks.

    An urgent stop has a ring.
    """
    faults: dict[tuple[str | None, str | None], list[str]] = defaultdict(list)
    for fault in evaluation.violations:
        faults[fault.vehicle, fault.id].append(fault.message)
    marks = []
    for row, journey in enumerate(journeys):
        for span in _instant_services(journey) if has_ticks else ():
            hover = _hover(evaluation.problem, "Service", journey, span)
            marks.append(
                (span.start_min, row, "line-ns", colours[journey.vehicle], hover, span.call)
            )
        for index, halt in enumerate(journey.halts):
            if halt.site.is_urgent and halt.purpose == "stop":
                middle, hover = (
                    (halt.start_min + halt.departure_min) / 2,
                    hover_text(halt.site.label, []),
                )
                marks.append((middle, row, "circle-open", ALERT, hover, index))
            site_id = None if halt.purpose == "end" else halt.site.id
            if messages := faults.get((journey.vehicle, site_id)):
                hover = hover_text(messages[0], messages[1:])
                marks.append((halt.start_min, row, "x-thin", ALERT, hover, index))
    x, y, symbols, mark_colours, hovers, indices = zip(*marks, strict=True) if marks else ([],) * 6
    return {
        "type": "scatter",
        "name": "Marks",
        "mode": "markers",
        "x": x,
        "y": y,
        "customdata": indices,
        "marker": {
            "symbol": symbols,
            "size": 14,
            "color": mark_colours,
            "line": {"color": mark_colours, "width": 2},
        },
        "hovertext": hovers,
        "hoverinfo": "text",
        "showlegend": False,
    }


def _hover(problem: Problem, name: str, journey: Journey, span: Span) -> str:
    halt = journey.halts[span.call]
    when = (
        f"{clock(span.start_min)}–{clock(span.end_min)}, {duration(span.end_min - span.start_min)}"
    )
    load = journey.halts[span.call - 1].on_board[MAIN] if span.call else 0.0
    is_handed_in = name == "Waiting" and halt.purpose == "reload" and halt.site.kind == "depot"
    on_board = [f"{cash(load)} on board"] if load and not is_handed_in else []
    if name == "Break":
        return hover_text(f"{journey.vehicle} has its break", [when, *on_board])
    if name == "Driving":
        return hover_text(f"Driving to {halt.site.label}", [when, km(halt.leg_km)])
    if name == "Waiting":
        site = journey.reached[: span.call + 1][-1].site  # an open route ends at its last stop
        return hover_text(f"Waiting at {site.label}", [when, *on_board])
    lines = [halt_details(journey.vehicle, halt), *site_details(as_met(problem, journey, halt))]
    return hover_text(
        halt.site.label, dict.fromkeys(lines + halt_notes(problem, journey, span.call))
    )


def _shortened(label: str) -> str:
    """Cuts the middle from a long name, keeping the end, which holds the van's number."""
    return as_text(label if len(label) <= _LONGEST_LABEL else f"{label[:8]}…{label[-4:]}")
