"""The chart of what each van has on board over the day."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import amount, cash, cash_unit, clock, listed, titled
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.site import MAIN
from engine.outputs.figure import as_text, clock_axis, hover_text, new_figure
from engine.outputs.gantt import LABEL_MARGIN, chosen_journeys
from engine.outputs.palette import ALERT, van_colours


def cash_chart(
    evaluation: Evaluation, van: str | None, height: int, dimension: str = MAIN
) -> go.Figure:
    """A step line of the load on board `van`, or every van if None. Cash shows insured limits."""
    journeys, colours = chosen_journeys(evaluation, van), van_colours(evaluation)
    by_colour = defaultdict(list)  # Plotly's time grows with the number of traces
    for journey in journeys:
        by_colour[colours[journey.vehicle]].append(journey)
    title = as_text(titled("On board", cash_unit() if dimension == MAIN else dimension))
    return new_figure(
        [_lines(alike, colour, dimension) for colour, alike in by_colour.items()],
        height,
        shapes=_insured_limits(journeys) if dimension == MAIN else [],
        margin={"l": LABEL_MARGIN, "r": 8, "t": 4, "b": 24, "autoexpand": False},
        xaxis=clock_axis(journeys),
        yaxis={
            "title": {"text": title, "font": {"size": 12}},
            "rangemode": "tozero",
            "nticks": 5,
            "tickformat": ",~r",
        },
    )


def _insured_limits(journeys: Sequence[Journey]) -> list[dict[str, Any]]:
    vans = defaultdict(set)
    for journey in journeys:
        vans[journey.vehicle_type.insured_limit].add(journey.vehicle_type.name)
    return [
        {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": limit,
            "y1": limit,
            "line": {"color": ALERT, "width": 1.5, "dash": "dash"},
            "label": {
                "text": as_text(f"{listed(sorted(names), 3)}: insured for {cash(limit)}"),
                "textposition": "end",
                "yanchor": "top",
                "font": {"color": ALERT, "size": 12},
            },
        }
        for limit, names in vans.items()
        if limit < math.inf
    ]


def _lines(journeys: Sequence[Journey], colour: str, dimension: str) -> dict[str, Any]:
    x, y, hovers = zip(*_points(journeys, dimension), strict=True)
    line = {"shape": "hv", "color": colour, "width": 2}
    return {"mode": "lines", "line": line, "x": x, "y": y, "hovertext": hovers, "hoverinfo": "text"}


def _points(
    journeys: Sequence[Journey], dimension: str
) -> Iterator[tuple[float | None, float | None, str]]:
    for index, journey in enumerate(journeys):
        if index:
            yield None, None, ""  # breaks the line between two vans
        for halt in journey.reached:
            load, when = halt.on_board[dimension], clock(halt.start_min)
            size = cash(load) if dimension == MAIN else f"{amount(load)} {dimension}"
            title = f"{journey.vehicle}: {size} on board"
            yield halt.start_min, load, hover_text(title, [f"after {halt.site.label}, {when}"])
