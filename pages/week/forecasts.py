"""The Forecast tab: each ATM's history and forecast, and the back-test on the last weeks."""

from typing import Any

import streamlit as st

from engine.forecast.history import Withdrawals
from engine.jobs.job import Job
from engine.outputs.week_charts import error_chart, forecast_chart
from engine.workspace.history_file import HistoryFile
from pages.widgets import chart, text
from pages.widgets.redraw import redraw

_HEIGHT = 300
_POLL_S = 0.5


def show(file: HistoryFile, history: Withdrawals, country: str | None) -> None:
    job = file.forecast(country)
    if job.is_running:
        _wait_for(job)
        return
    if (forecast := job.result) is None:
        text.show("error", job.failure or "")
        return
    of_one, of_all = st.columns([5, 2], vertical_alignment="bottom")
    with of_one:
        atm = st.selectbox(
            "ATM", range(len(history.atms)), format_func=history.atms.__getitem__, width=300
        )
        chart.show(forecast_chart(forecast, atm, _HEIGHT), "forecast")
    with of_all:
        text.show("caption", f"From {file.source.name}. {forecast.in_words()}")
        if forecast.back_test:
            chart.show(error_chart(forecast, _HEIGHT), "errors")
    for note in (*forecast.notes, *file.notices):
        text.show("warning", str(note))


@st.fragment(run_every=_POLL_S)
def _wait_for(job: Job[Any, Any]) -> None:
    if not job.is_running:
        redraw()
    st.caption("Forecasting…")
