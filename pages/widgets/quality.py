"""How far the open plan can be from the best possible."""

import streamlit as st

from engine.model.evaluator.optimality import verdict
from pages.state.session import Session
from pages.widgets import text

_POLL_S = 2


def show(session: Session) -> None:
    if session.state.plan is not None and session.workspace.bounds.is_open(
        session.state.evaluation
    ):
        st.session_state["has_waited_for_a_bound"] = False
        _follow(session)
    else:
        _say(session)


@st.fragment(run_every=_POLL_S)
def _follow(session: Session) -> None:
    """The work starts only once the planner has paused, and the page has been drawn."""
    if (
        st.session_state["has_waited_for_a_bound"]
        and session.state.plan
        and not session.workspace.solve
    ):
        session.workspace.bounds.work_out(session.state.evaluation)
    st.session_state["has_waited_for_a_bound"] = True
    _say(session)


def _say(session: Session) -> None:
    if session.state.plan is not None:
        evaluation = session.state.evaluation
        if words := verdict(evaluation, session.workspace.bounds.of(evaluation)):
            text.show("badge", words)
