"""One ATM's withdrawals and forecast, and its stock through the week."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.forecast.forecasting import INTERVAL, Forecast
from engine.forecast.history import dates_from
from engine.outputs.figure import as_text, new_figure
from engine.outputs.palette import ALERT, NEUTRAL
from engine.outputs.week_tables import day_name
from engine.week.evaluation import evaluate_week
from engine.week.model import Week

_BLUE, _ORANGE = "#0072b2", "#e69f00"
_DAYS_IN_VIEW = 84
_FRAME = {
    "showlegend": True,
    "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
    "hovermode": "x unified",
}


def forecast_chart(forecast: Forecast, atm: int, height: int) -> go.Figure:
    history, ahead = forecast.history, forecast.dates
    past = dates_from(history.first_day, history.amounts.shape[1])
    band = {"fill": "tonexty", "fillcolor": "rgba(0,114,178,0.2)"}
    traces = [
        _line("Withdrawn", past, history.amounts[atm], NEUTRAL),
        _line("Low", ahead, forecast.low[atm], _BLUE, width=0) | {"showlegend": False},
        _line(f"{INTERVAL:.0%} interval", ahead, forecast.high[atm], _BLUE, width=0) | band,
        _line("Forecast", ahead, forecast.typical[atm], _BLUE),
    ]
    if test := forecast.back_test:
        tested = dates_from(test.start, test.actual.shape[1])
        traces.append(_line("Back-test", tested, test.forecast[atm], _BLUE, dash="dot"))
        traces.append(
            _line("Same-weekday baseline", tested, test.baseline[atm], _ORANGE, dash="dot")
        )
    view = {"range": [past[-_DAYS_IN_VIEW:][0], ahead[-1]]}
    top = np.nanmax([*history.amounts[atm, -_DAYS_IN_VIEW:], *forecast.high[atm]])
    amounts = _amounts("A day") | {"range": [0, 1.1 * top or 1]}
    return new_figure(traces, height, xaxis=view, yaxis=amounts, dragmode="pan", **_FRAME)


def error_chart(forecast: Forecast, height: int) -> go.Figure:
    """A dot for each ATM. Under the diagonal, the forecast beat the baseline."""
    assert forecast.back_test is not None
    errors = [forecast.back_test.errors([atm]) for atm in range(len(forecast.history.atms))]
    most = max((error for pair in errors for error in pair if not math.isnan(error)), default=1)
    dots = {
        "mode": "markers",
        "x": [baseline for _, baseline in errors],
        "y": [ours for ours, _ in errors],
        "hovertext": list(map(as_text, forecast.history.atms)),
        "hoverinfo": "text+x+y",
        "marker": {"color": _BLUE, "opacity": 0.6},
    }
    diagonal = _line("", [0, most], [0, most], NEUTRAL, width=1) | {"hoverinfo": "skip"}
    return new_figure(
        [diagonal, dots],
        height,
        xaxis={"title": {"text": "The baseline's error, by ATM"}, "tickformat": ".0%"},
        yaxis={"title": {"text": "The forecast's error"}, "tickformat": ".0%"},
    )


def stock_chart(week: Week, atm: int, height: int) -> go.Figure:
    machine, books = week.machines[atm], evaluate_week(week)
    days = ["Start", *(day_name(day.date) for day in week.days)]
    traces = [
        {
            "type": "bar",
            "name": "Delivered",
            "x": days,
            "y": [0, *books.delivered[atm]],
            "marker": {"color": _BLUE, "opacity": 0.3},
        },
        _line("Projected stock, evening", days, [machine.stock, *books.stocks[atm]], _BLUE),
        _line("Safety stock", days, [0, *machine.safety], _ORANGE, dash="dot"),
    ]
    if machine.actual:
        replayed = [machine.stock, *evaluate_week(week, replay=True).stocks[atm]]
        traces.append(_line("Replayed", days, replayed, NEUTRAL))
    if machine.max_stock < math.inf:
        traces.append(
            _line("Size", days, [machine.max_stock] * len(days), ALERT, dash="dash", width=1)
        )
    return new_figure(traces, height, yaxis=_amounts("Cash"), **_FRAME)


def _line(name: str, x: Any, y: Any, colour: str, **style: Any) -> dict[str, Any]:
    return {"name": name, "mode": "lines", "x": x, "y": y, "line": {"color": colour, **style}}


def _amounts(title: str) -> dict[str, Any]:
    return {"title": {"text": title}, "rangemode": "tozero", "hoverformat": ",.4~r"}
