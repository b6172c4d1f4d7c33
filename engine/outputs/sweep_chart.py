"""The cost of each setting in a sweep: a curve for one parameter, and a heat map for two."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import cost_title
from engine.outputs.figure import as_text, new_figure
from engine.outputs.palette import ALERT
from engine.solvers.method import SweepPoint


def sweep_chart(trials: Sequence[SweepPoint], height: int) -> go.Figure:
    """The cost of each trial, with the best ringed.

    A trial that leaves more stops unserved than the best is blank, since that makes it cheaper.
    """
    trials = sorted(trials, key=lambda trial: tuple(trial.setting.values()))
    best = min(trials, key=lambda trial: (trial.unserved, trial.cost))
    costs = [trial.cost if trial.unserved == best.unserved else None for trial in trials]
    *rows, across = best.setting
    x, x_title = [trial.setting[across] for trial in trials], _title(across)
    trace: dict[str, Any]
    if rows:
        y_title, best_y = _title(rows[0]), float(best.setting[rows[0]])
        trace = {
            "type": "heatmap",
            "y": [trial.setting[rows[0]] for trial in trials],
            "z": costs,
            "colorscale": "Viridis",
            "reversescale": True,
            "colorbar": {
                "title": {"text": as_text(cost_title())},
                "thickness": 12,
                "tickformat": ",.5~r",
            },
            "hoverongaps": False,
            "hovertemplate": f"{y_title} %{{y}}, {x_title.lower()} %{{x}}: %{{z:,.1f}}",
        }
    else:
        y_title, best_y = as_text(cost_title()), best.cost
        trace = {
            "mode": "lines+markers",
            "y": costs,
            "line": {"color": "#0072b2"},
            "hovertemplate": f"{x_title} %{{x}}: %{{y:,.1f}}",
        }
    ring = {
        "mode": "markers",
        "x": [best.setting[across]],
        "y": [best_y],
        "marker": {"symbol": "circle-open", "size": 15, "color": ALERT, "line": {"width": 3}},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return new_figure(
        [{**trace, "x": x, "name": ""}, ring],
        height,
        xaxis={"title": {"text": f"{x_title} (the best is ringed)"}},
        yaxis={"title": {"text": y_title}, **({"dtick": 1} if rows else {"tickformat": ",.5~r"})},
    )


def _title(parameter: str) -> str:
    return parameter.replace("_", " ").capitalize()
