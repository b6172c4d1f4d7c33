"""The convergence chart of a solve."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import cost_noun, cost_title
from engine.outputs.figure import as_text, new_figure
from engine.outputs.palette import ACCENT, nth_colour
from engine.solvers.solve_job import SolveUpdate


def cost_curve(updates: Sequence[SolveUpdate], height: int) -> go.Figure:
    """The incumbent's cost and the lower bound against elapsed seconds.

    Plans that leave a different number of stops unserved from the latest are left out, since
    serving less is cheaper.
    """
    now_s = updates[-1].progress.elapsed_s if updates else 0.0
    priced = [u for u in updates if u.cost is not None and not u.progress.clustering]
    costs = [(u.progress.elapsed_s, u.cost) for u in priced if u.unserved == priced[-1].unserved]
    bounds = [(u.progress.elapsed_s, u.progress.proof.bound) for u in updates if u.progress.proof]
    return new_figure(
        [
            _steps(cost_noun().capitalize(), costs, now_s, ACCENT),
            _steps("Bound", bounds, now_s, nth_colour(1)),
        ],
        height,
        showlegend=bool(bounds),
        xaxis={"ticksuffix": " s", "rangemode": "tozero", "visible": bool(costs)},
        yaxis={
            "title": {"text": as_text(cost_title())},
            "tickformat": ",.5~r",
            "visible": bool(costs),
        },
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
