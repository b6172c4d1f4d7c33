"""The map, the Gantt chart and the board: side by side, or one on the whole screen."""

import streamlit as st

from engine.editing.roster import Roster
from pages.routes import board, drag_price, plan_map, timeline
from pages.routes.components import component
from pages.state.session import Session

ALL, MAP, BOARD, GANTT = VIEWS = "All", "Map", "Board", "Gantt"
_KEY = "view"

_shortcuts = component("shortcuts")


def chooser() -> str:
    """Draws the switch, and returns the chosen view. It is kept in the page's address."""
    return st.segmented_control(
        "View",
        VIEWS,
        default=ALL,
        required=True,
        key=_KEY,
        label_visibility="collapsed",
        bind="query-params",
        persist_state="session",
    )


def show(session: Session, roster: Roster, view: str) -> None:
    state = session.state
    with st.container(horizontal=True, key="views" if view == ALL else "whole_view"):
        if view in (ALL, MAP):
            with st.container(key="map_view"):
                plan_map.show(session, state, roster)
        if view != MAP:
            with st.container(key="time_view", gap=timeline.GAP):
                taken = timeline.show(state, session.focus, view == GANTT) if view != BOARD else 0
                if view != GANTT:
                    board.show(session, state, taken)
    with st.container(key="unseen"):
        _shortcuts(key="shortcuts")
        drag_price.listen(session)
