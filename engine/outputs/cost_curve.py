"""The cost of the best plan, falling while a method runs."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.jobs.solving import Milestone
from engine.outputs.figure import new_figure
from engine.outputs.palette import ACCENT


def cost_curve(milestones: Sequence[Milestone], now_s: float, height: int) -> go.Figure:
    """Plans that leave more stops unserved than the last are cheaper for it, and are left out."""
    comparable = [m for m in milestones if m.unserved == milestones[-1].unserved]
    seconds = [milestone.progress.elapsed_s for milestone in comparable]
    costs = [milestone.cost for milestone in comparable]
    trace = {
        "type": "scatter",
        "name": "Cost",
        "mode": "lines",
        "line": {"shape": "hv", "color": ACCENT},
        "x": [*seconds, now_s],
        "y": [*costs, *costs[-1:]],
        "hovertemplate": "%{y:,.2f} after %{x:.1f} s<extra></extra>",
    }
    return new_figure(
        [trace],
        height,
        xaxis={"ticksuffix": " s", "rangemode": "tozero", "visible": bool(costs)},
        yaxis={"tickformat": ",.5~r", "visible": bool(costs)},
    )
