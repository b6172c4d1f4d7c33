"""Scenarios' costs, and what they trade against."""

from collections import defaultdict
from collections.abc import Mapping

import plotly.graph_objects as go

from engine.model.evaluation import Evaluation
from engine.outputs.figure import as_text, hover_text, new_figure
from engine.outputs.headlines import plan_summary
from engine.outputs.palette import ACCENT, ALERT, NEUTRAL
from engine.outputs.scenario_tables import MEASURES
from engine.wording import money

_MOST_NAMED = 8  # with more, their names would cover each other


def scenario_colours(scenarios: Mapping[str, Evaluation]) -> list[str]:
    """The first is the one to compare with. Red leaves stops unserved."""
    return [
        ALERT if evaluation.unserved else ACCENT if place else NEUTRAL
        for place, evaluation in enumerate(scenarios.values())
    ]


def cost_bars(scenarios: Mapping[str, Evaluation], height: int) -> go.Figure:
    places = list(range(len(scenarios)))
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": places,
        "x": [evaluation.cost for evaluation in scenarios.values()],
        "text": [cost_label(evaluation) for evaluation in scenarios.values()],
        "marker": {"color": scenario_colours(scenarios)},
        "hovertext": _hovers(scenarios),
        "hoverinfo": "text",
    }
    names = {"tickvals": places, "ticktext": [*map(as_text, scenarios)], "autorange": "reversed"}
    return new_figure([trace], height, yaxis=names, xaxis={"title": {"text": "Cost"}})


def cost_label(evaluation: Evaluation) -> str:
    left = len(evaluation.unserved)
    return money(evaluation.cost) + f", {left:,} unserved" * bool(left)


def trade_off_chart(scenarios: Mapping[str, Evaluation], measure: str, height: int) -> go.Figure:
    points = [(MEASURES[measure](each), round(each.cost, 1)) for each in scenarios.values()]
    names = defaultdict(list)
    for name, point in zip(scenarios, points, strict=True):
        names[point].append(as_text(name))
    x, y = zip(*points, strict=True)
    trace = {
        "type": "scatter",
        "mode": "markers+text" if len(scenarios) <= _MOST_NAMED else "markers",
        "x": x,
        "y": y,
        "text": ["<br>".join(names.pop(point, [])) for point in points],
        "textposition": "top center",
        "cliponaxis": False,
        "marker": {"color": scenario_colours(scenarios), "size": 12},
        "hovertext": _hovers(scenarios),
        "hoverinfo": "text",
    }
    room = (max(x) - min(x)) / 4 or 1
    across = {"title": {"text": measure}, "range": [min(x) - room, max(x) + room]}
    return new_figure(
        [trace],
        height,
        margin={"l": 0, "r": 8, "t": 28, "b": 0},
        xaxis=across | ({"dtick": 1} if measure == "Vans" and room < 3 else {}),
        yaxis={"title": {"text": "Cost"}, "tickformat": ",~r"},
    )


def _hovers(scenarios: Mapping[str, Evaluation]) -> list[str]:
    return [hover_text(name, [plan_summary(each)]) for name, each in scenarios.items()]
