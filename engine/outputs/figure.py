"""What the Plotly charts have in common."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import clock
from engine.model.evaluator.journey import Journey

_TICK_STEPS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_MOST_TICKS = 10


def new_figure(traces: Sequence[dict[str, Any]], height: int, **layout: Any) -> go.Figure:
    """A figure in the common layout, which `layout` overrides. `height` is in pixels."""
    defaults = {
        "height": height,
        "margin": {"l": 0, "r": 8, "t": 8, "b": 0},
        "showlegend": False,
        "hoverlabel": {"align": "left"},
        "hovermode": "closest",
    }
    return go.Figure(list(traces), defaults | layout)


def as_text(text: str) -> str:
    """Escapes text for Plotly, which reads HTML tags in any label."""
    return html.escape(text, quote=False)


def hover_text(title: str, lines: Iterable[str] = ()) -> str:
    return "<br>".join([f"<b>{as_text(title)}</b>", *map(as_text, lines)])


def clock_axis(journeys: Sequence[Journey]) -> dict[str, Any]:
    """An axis in minutes that spans the journeys, labelled with round clock times."""
    first = min((journey.timetable.start_min for journey in journeys), default=0)
    last = max([first + 10, *(journey.timetable.end_min for journey in journeys)])
    roughly = (last - first) / _MOST_TICKS
    step = next((s for s in _TICK_STEPS_MIN if s >= roughly), math.ceil(roughly / 720) * 1440)
    ticks = list(range(math.floor(first / step) * step, math.ceil(last) + step, step))
    margin = (last - first) / 40
    return {
        "range": [first - margin, last + margin],
        "tickvals": ticks,
        "ticktext": [clock(tick) for tick in ticks],
        "showgrid": True,
        "zeroline": False,
    }
