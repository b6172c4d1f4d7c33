"""The Week page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.base import notation
from engine.outputs.downloads import EXCEL, file_name
from engine.outputs.week_files import week_workbook
from engine.outputs.week_tables import pricing_note, week_faults, week_headlines
from engine.week.model import Week
from pages.state.address import current_session
from pages.state.session import Session
from pages.week import days, forecasts, moves, planning, stocks
from pages.widgets import download, metric, staleness, text

_MOST_FAULTS = 4


def show() -> None:
    session = current_session()
    week_workspace = session.workspace.week
    with session.reporting_errors():
        week_workspace.follow_edits()
    terms, is_scheduled = planning.controls(session)
    with st.container():
        text.pending_messages(session)
        planning.status(session)
        mismatch = week_workspace.mismatch(terms, is_scheduled=is_scheduled)
        staleness.warn(mismatch, None if week_workspace.job else planning.PLAN)

    saved = week_workspace.saved
    with notation.of(saved.week if saved else session.draft.units):  # it may be of another plan
        _results(session, terms.country)


def _results(session: Session, country: str | None) -> None:
    week_workspace = session.workspace.week
    tabs: dict[str, Callable[[], None]] = {}
    if saved := week_workspace.saved:
        week = saved.week
        _overview(week, saved.remark, is_saved=saved.saved_as is not None)
        saved.remark = ""
        tabs |= {
            "Days": partial(days.show, session, saved),
            "Calendar": partial(days.calendar, week),
        }
        if week.is_scheduled:
            tabs |= {
                "Moves": partial(moves.show, week_workspace, week),
                "Prices": partial(moves.prices, week_workspace, week),
            }
        else:
            tabs |= {"Stocks": partial(stocks.show, week), "Replay": partial(stocks.replay, week)}
    if (file := week_workspace.history) and file.withdrawals:
        tabs["Forecast"] = partial(forecasts.show, file, file.withdrawals, country)
    if tabs:
        for tab, fill in zip(st.tabs(list(tabs), on_change="rerun"), tabs.values(), strict=True):
            if tab.open:
                with tab:
                    fill()


def _overview(week: Week, remark: str, *, is_saved: bool) -> None:
    text.show("subject", f"{week.name} (under Saved plans)" if is_saved else week.name)
    with st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    ):
        for figure in week_headlines(week):
            metric.show(figure)
        name = file_name(week.name, ".xlsx")
        workbook = partial(week_workbook, week)
        download.button("Workbook", workbook, name, EXCEL, download.opened("week"))
    with st.container(gap="xsmall"):
        if note := pricing_note(week):
            text.show("caption", note)
        for warning in filter(None, [remark, *week_faults(week)[:_MOST_FAULTS], *week.notes]):
            text.show("warning", warning)
