"""The Days and Calendar tabs of the Week page."""

import streamlit as st

from engine.base.wording import cash_title
from engine.outputs.week_tables import calendar_rows, day_name, day_rows
from engine.store.weeks import SavedWeek
from engine.week.model import Week
from pages.state.session import Session
from pages.widgets import links, table, text
from pages.widgets.redraw import redraw


def show(session: Session, saved: SavedWeek) -> None:
    """Shows each day's figures, and the buttons that open a day on the Routes page."""
    table.show(day_rows(saved.week))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for index, day in enumerate(saved.week.days):
            if (day.is_open or day.problem.stops) and st.button(
                day_name(day.date), key=f"day_{index}"
            ):
                with session.reporting_errors():
                    session.workspace.open_work(saved.open_day(index))
                    st.switch_page(links.page("routes"))
                redraw()
        text.show("hint", "Open a day to edit its routes. The week follows.")


def calendar(week: Week) -> None:
    """Shows the amount for each ATM on each day."""
    text.show("caption", cash_title("What each ATM gets"))
    table.show(calendar_rows(week), shaded=[day_name(day.date) for day in week.days])
