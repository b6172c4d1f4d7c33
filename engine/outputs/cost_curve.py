"""The cost of the best plan falling while a method runs, and its bound rising."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.outputs.figure import new_figure
from engine.outputs.palette import ACCENT, nth_colour
from engine.solvers.solve_job import SolveUpdate


def cost_curve(news: Sequence[SolveUpdate], height: int) -> go.Figure:
    """Plans that leave more stops unserved than the last are cheaper for it, and are left out."""
    now_s = news[-1].progress.elapsed_s if news else 0.0
    priced = [m for m in news if m.cost is not None and not m.progress.clustering]
    costs = [(m.progress.elapsed_s, m.cost) for m in priced if m.unserved == priced[-1].unserved]
    bounds = [(m.progress.elapsed_s, m.progress.proof.bound) for m in news if m.progress.proof]
    return new_figure(
        [_steps("Cost", costs, now_s, ACCENT), _steps("Bound", bounds, now_s, nth_colour(1))],
        height,
        showlegend=bool(bounds),
        xaxis={"ticksuffix": " s", "rangemode": "tozero", "visible": bool(costs)},
        yaxis={"tickformat": ",.5~r", "visible": bool(costs)},
    )


def _steps(
    name: str, points: Sequence[tuple[float, float | None]], now_s: float, colour: str
) -> dict[str, Any]:
    return {
        "type": "scatter",
        "name": name,
        "mode": "lines",
        "line": {"shape": "hv", "color": colour},
        "x": [*(seconds for seconds, _ in points), now_s],
        "y": [value for _, value in (*points, *points[-1:])],
        "hovertemplate": "%{y:,.2f} after %{x:.1f} s<extra></extra>",
    }
