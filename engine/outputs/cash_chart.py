"""What each van has on board over the day."""

import plotly.graph_objects as go

from engine.model.evaluation import Evaluation
from engine.model.site import MAIN
from engine.outputs.figure import as_text, clock_axis, hover_text, new_figure
from engine.outputs.gantt import LABEL_MARGIN, chosen_journeys
from engine.outputs.palette import van_colours
from engine.wording import amount, clock


def cash_chart(
    evaluation: Evaluation, van: str | None, height: int, dimension: str = MAIN
) -> go.Figure:
    journeys, colours = chosen_journeys(evaluation, van), van_colours(evaluation)
    traces = [
        {
            "type": "scatter",
            "name": as_text(journey.vehicle),
            "mode": "lines",
            "line": {"shape": "hv", "color": colours[journey.vehicle], "width": 2},
            "x": [halt.start_min for halt in journey.halts],
            "y": [halt.on_board[dimension] for halt in journey.halts],
            "hovertext": [
                hover_text(
                    f"{journey.vehicle}: {amount(halt.on_board[dimension])} on board",
                    [f"after {halt.site.label}, {clock(halt.start_min)}"],
                )
                for halt in journey.halts
            ],
            "hoverinfo": "text",
        }
        for journey in journeys
    ]
    title = "Cash on board" if dimension == MAIN else f"On board: {as_text(dimension)}"
    return new_figure(
        traces,
        height,
        margin={"l": LABEL_MARGIN, "r": 8, "t": 4, "b": 24, "autoexpand": False},
        xaxis=clock_axis(journeys),
        yaxis={"title": {"text": title, "font": {"size": 12}}, "rangemode": "tozero", "nticks": 5},
    )
