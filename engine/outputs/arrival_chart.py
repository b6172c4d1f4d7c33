"""The chart of each stop's planned arrival against its past arrivals."""

from typing import Any

import plotly.graph_objects as go

from engine.base.wording import amount, clock
from engine.model.evaluator.evaluation import Evaluation
from engine.model.times import is_barred
from engine.outputs.figure import as_text, clock_axis, hover_text, new_figure
from engine.outputs.gantt import chosen_journeys
from engine.outputs.palette import ALERT, NEUTRAL, van_colours

_ROW_HEIGHT, _MARGINS = 18, 70


def arrival_chart(evaluation: Evaluation, van: str) -> go.Figure:
    """A row for each of a van's stops that has past arrivals.

    Bars cover the times too near a past arrival. A planned time that is barred is a red cross.
    """
    problem, colours = evaluation.problem, van_colours(evaluation)
    gap, journeys = problem.rules.security.arrival_gap_min, chosen_journeys(evaluation, van)
    visits = [(j, halt) for j in journeys for halt in j.stops if halt.site.id in problem.memories]
    remembered = [problem.rules.security.remembered(halt.site) for _, halt in visits]
    past = [(row, time) for row, times in enumerate(remembered) for time in times]
    repeated_arrivals = [
        is_barred(h.start_min, problem.memories[h.site.id].barred) for _, h in visits
    ]
    barred: dict[str, Any] = {
        "type": "bar",
        "name": f"Within {amount(gap)} minutes of a past arrival",
        "orientation": "h",
        "y": [row for row, _ in past],
        "base": [time - gap for _, time in past],
        "x": [2 * gap] * len(past),
        "marker": {"color": NEUTRAL, "opacity": 0.35, "line": {"width": 0}},
        "hovertext": [
            hover_text(visits[r][1].site.label, [f"Before: {clock(t)}"]) for r, t in past
        ],
        "hoverinfo": "text",
    }
    planned: dict[str, Any] = {
        "mode": "markers",
        "name": "Planned",
        "x": [halt.start_min for _, halt in visits],
        "y": list(range(len(visits))),
        "marker": {
            "color": [
                ALERT if c else colours[j.vehicle]
                for c, (j, _) in zip(repeated_arrivals, visits, strict=True)
            ],
            "symbol": ["x" if clash else "circle" for clash in repeated_arrivals],
            "size": 9,
        },
        "hovertext": [
            hover_text(halt.site.label, [f"{journey.vehicle} at {clock(halt.start_min)}"])
            for journey, halt in visits
        ],
        "hoverinfo": "text",
    }
    names = [as_text(halt.site.label) for _, halt in visits]
    return new_figure(
        [barred, planned],
        _MARGINS + _ROW_HEIGHT * len(visits),
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        xaxis=clock_axis(journeys),
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": [len(visits), -1],
            "zeroline": False,
        },
    )
