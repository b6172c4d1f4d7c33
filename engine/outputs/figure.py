"""What the Plotly charts have in common."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.base import locales, notation
from engine.base.wording import clock, percent
from engine.model.evaluator.journey import Journey

_TICK_STEPS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_MOST_TICKS = 10


def new_figure(traces: Sequence[dict[str, Any]], height: int, **layout: Any) -> go.Figure:
    """A figure in the common layout, which `layout` overrides. `height` is in pixels."""
    marks = locales.marks(notation.locale())
    defaults = {
        "height": height,
        "margin": {"l": 0, "r": 8, "t": 8, "b": 0},
        "showlegend": False,
        "hoverlabel": {"align": "left"},
        "hovermode": "closest",
        "separators": marks.decimal + marks.group,
    }
    return go.Figure(list(traces), defaults | layout)


def amount_axis(title: str) -> dict[str, Any]:
    """An axis of amounts in all their digits, since Plotly's `k`, `M` and `B` are English."""
    return {"title": {"text": as_text(title)}, "tickformat": ",~r"}


def percent_axis(most: float = 1) -> dict[str, Any]:
    """An axis of shares from 0 to `most`. Plotly's own has the sign where English has it."""
    step = 0.05 if most < 0.4 else 0.2
    ticks = [step * count for count in range(math.ceil(most / step) + 1)]
    return {"tickvals": ticks, "ticktext": list(map(percent, ticks))}


def date_axis() -> dict[str, Any]:
    """An axis of dates in digits, since Plotly names the months in English."""
    pattern = locales.date_pattern(notation.locale())
    return {"tickformat": pattern, "hoverformat": pattern}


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
