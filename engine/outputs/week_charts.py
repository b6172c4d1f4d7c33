"""Charts of an ATM's withdrawals and forecast, and of its stock through the week."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.base.wording import cash_title, load_noun, percent
from engine.forecast.forecasting import INTERVAL, Forecast
from engine.forecast.history import dates_from
from engine.outputs.figure import amount_axis, date_axis, hover_text, new_figure, percent_axis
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


def forecast_chart(forecast: Forecast, atm_index: int, height: int) -> go.Figure:
    """One ATM's history, its forecast with the interval, and the back-test if there is one."""
    history, ahead = forecast.history, forecast.dates
    past = dates_from(history.first_day, history.amounts.shape[1])
    band = {"fill": "tonexty", "fillcolor": "rgba(0,114,178,0.2)"}
    traces = [
        _line("Withdrawn", past, history.amounts[atm_index], NEUTRAL),
        _line("Low", ahead, forecast.low[atm_index], _BLUE, width=0) | {"showlegend": False},
        _line(f"{percent(INTERVAL)} interval", ahead, forecast.high[atm_index], _BLUE, width=0)
        | band,
        _line("Forecast", ahead, forecast.typical[atm_index], _BLUE),
    ]
    if test := forecast.back_test:
        tested = dates_from(test.start, test.actual.shape[1])
        traces.append(_line("Back-test", tested, test.forecast[atm_index], _BLUE, dash="dot"))
        traces.append(
            _line("Same-weekday baseline", tested, test.baseline[atm_index], _ORANGE, dash="dot")
        )
    view = {"range": [past[-_DAYS_IN_VIEW:][0], ahead[-1]], **date_axis()}
    top = np.nanmax([*history.amounts[atm_index, -_DAYS_IN_VIEW:], *forecast.high[atm_index]])
    amounts = _amounts(cash_title("A day")) | {"range": [0, 1.1 * top or 1]}
    return new_figure(traces, height, xaxis=view, yaxis=amounts, dragmode="pan", **_FRAME)


def error_chart(forecast: Forecast, height: int) -> go.Figure:
    """The back-test's errors, a dot for each ATM. Under the diagonal, the forecast won."""
    assert forecast.back_test is not None
    errors = [forecast.back_test.errors([index]) for index in range(len(forecast.history.atms))]
    most = max((error for pair in errors for error in pair if not math.isnan(error)), default=1)
    dots = {
        "mode": "markers",
        "x": [baseline for _, baseline in errors],
        "y": [ours for ours, _ in errors],
        "hovertext": [
            hover_text(atm, [f"Forecast {percent(ours, 1)}", f"Baseline {percent(baseline, 1)}"])
            for atm, (ours, baseline) in zip(forecast.history.atms, errors, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {"color": _BLUE, "opacity": 0.6},
    }
    diagonal = _line("", [0, most], [0, most], NEUTRAL, width=1) | {"hoverinfo": "skip"}
    return new_figure(
        [diagonal, dots],
        height,
        xaxis={"title": {"text": "The baseline's error, by ATM"}, **percent_axis(most)},
        yaxis={"title": {"text": "The forecast's error"}, **percent_axis(most)},
    )


def stock_chart(week: Week, atm_index: int, height: int) -> go.Figure:
    """One ATM's deliveries and evening stock, against its safety stock and its size."""
    atm, evaluation = week.machines[atm_index], evaluate_week(week)
    days = ["Start", *(day_name(day.date) for day in week.days)]
    traces = [
        {
            "type": "bar",
            "name": "Delivered",
            "x": days,
            "y": [0, *evaluation.delivered[atm_index]],
            "marker": {"color": _BLUE, "opacity": 0.3},
        },
        _line("Projected stock, evening", days, [atm.stock, *evaluation.stocks[atm_index]], _BLUE),
        _line("Safety stock", days, [0, *atm.safety], _ORANGE, dash="dot"),
    ]
    if atm.actual:
        replayed = [atm.stock, *evaluate_week(week, replay=True).stocks[atm_index]]
        traces.append(_line("Replayed", days, replayed, NEUTRAL))
    if atm.max_stock < math.inf:
        traces.append(_line("Size", days, [atm.max_stock] * len(days), ALERT, dash="dash", width=1))
    return new_figure(
        traces, height, yaxis=_amounts(cash_title(load_noun().capitalize())), **_FRAME
    )


def _line(name: str, x: Any, y: Any, colour: str, **style: Any) -> dict[str, Any]:
    return {"name": name, "mode": "lines", "x": x, "y": y, "line": {"color": colour, **style}}


def _amounts(title: str) -> dict[str, Any]:
    return {**amount_axis(title), "rangemode": "tozero", "hoverformat": ",.4~r"}
