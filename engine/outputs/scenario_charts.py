"""Charts of the scenarios' costs, alone and against another measure."""

from collections.abc import Mapping

import plotly.graph_objects as go

from engine.base.translation import _
from engine.base.wording import cost, cost_title, number
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.figure import amount_axis, as_text, hover_text, new_figure
from engine.outputs.headlines import plan_summary
from engine.outputs.palette import ACCENT, ALERT, NEUTRAL
from engine.outputs.scenario_tables import MEASURES, measure_title


def scenario_colours(scenarios: Mapping[str, Evaluation]) -> list[str]:
    """Red for a scenario with unserved stops; else grey for the first, which is the reference."""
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
    labels = [
        f"{as_text(name)}  <b>{number}</b> " for number, name in enumerate(scenarios, start=1)
    ]
    names = {"tickvals": places, "ticktext": labels, "autorange": "reversed"}
    return new_figure([trace], height, yaxis=names, xaxis=amount_axis(cost_title()))


def cost_label(evaluation: Evaluation) -> str:
    left = len(evaluation.unserved)
    unserved = _("{count} unserved", count=number(left))
    return cost(evaluation.cost) + (f", {unserved}" if left else "")


def trade_off_chart(scenarios: Mapping[str, Evaluation], measure: str, height: int) -> go.Figure:
    """A numbered dot for each scenario: its cost against `measure`, a key of `MEASURES`."""
    points = [(MEASURES[measure](each), round(each.cost, 1)) for each in scenarios.values()]
    x, y = zip(*points, strict=True)
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "x": x,
        "y": y,
        "text": list(range(1, len(points) + 1)),  # as on the bars, since names would overlap
        "textfont": {"color": "white", "size": 11},
        "cliponaxis": False,
        "marker": {
            "color": scenario_colours(scenarios),
            "size": 19,
            "line": {"color": "white", "width": 1},
        },
        "hovertext": _hovers(scenarios),
        "hoverinfo": "text",
    }
    room = (max(x) - min(x)) / 4 or 1
    across = {**amount_axis(measure_title(measure)), "range": [min(x) - room, max(x) + room]}
    return new_figure(
        [trace],
        height,
        xaxis=across | ({"dtick": 1} if measure == "Vans" and room < 3 else {}),
        yaxis=amount_axis(cost_title()),
    )


def _hovers(scenarios: Mapping[str, Evaluation]) -> list[str]:
    return [hover_text(name, [plan_summary(each)]) for name, each in scenarios.items()]
