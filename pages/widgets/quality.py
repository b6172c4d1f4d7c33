"""The badge with the open plan's optimality gap."""

import streamlit as st

from engine.model.evaluator.optimality import verdict
from pages.state.session import Session
from pages.widgets import text

_POLL_S = 2


def show(session: Session) -> None:
    """Shows the gap, and keeps it up to date while a lower bound is still to be found."""
    state = session.state
    if state.plan is not None and session.workspace.bounds.may_rise(state.evaluation):
        st.session_state["has_waited_for_a_bound"] = False
        _watch(session)
    else:
        _badge(session)


@st.fragment(run_every=_POLL_S)
def _watch(session: Session) -> None:
    """Polls for the bound. Its job starts once the page is drawn and the planner has paused."""
    if (
        st.session_state["has_waited_for_a_bound"]
        and session.state.plan
        and not session.workspace.solve
    ):
        session.workspace.bounds.compute_in_background(session.state.evaluation)
    st.session_state["has_waited_for_a_bound"] = True
    _badge(session)


def _badge(session: Session) -> None:
    if session.state.plan is not None:
        evaluation = session.state.evaluation
        if words := verdict(evaluation, session.workspace.bounds.of(evaluation)):
            text.show("badge", words)
