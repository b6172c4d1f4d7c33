"""Holds back what lies below the fold, so that a new visitor first gets what is in view."""

from collections.abc import Callable

import streamlit as st

from pages.state.session import Session
from pages.widgets.redraw import redraw

_DELAY_S = 3
_KEY = "has_drawn_once"


def after_the_first_screen(session: Session, show: Callable[[], None]) -> None:
    """Calls `show`, except on a tab's first run, which schedules a redraw instead."""
    if st.session_state.get(_KEY):
        show()
    else:
        _come_back(session)


@st.fragment(run_every=_DELAY_S)
def _come_back(session: Session) -> None:
    if st.session_state.get(_KEY):
        session.repeat_messages()
        redraw()
    st.session_state[_KEY] = True
