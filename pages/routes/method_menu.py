"""Choosing a method or an improver, and starting it."""

from typing import Any

import streamlit as st

from engine.base.wording import counted
from engine.solvers.registry import IMPROVERS, METHODS
from pages.state.session import Session
from pages.widgets import method_form

_FORM = "solve"


def controls(session: Session) -> None:
    """Draws the Method popover and the Solve button."""
    only: list[str] = []
    workspace, plan = session.workspace, session.state.plan
    # Another key closes it when an improver starts.
    with st.popover("Method", key=f"method {bool(workspace.solve)}"), st.container(width=430):
        with st.container(horizontal=True):
            name = method_form.method(_FORM)
            method_form.seconds(_FORM, width=150)
        st.caption(METHODS[name].summary)
        method_form.improvers(_FORM)
        if plan:
            vans = [route.vehicle for route in plan.routes]
            only = st.multiselect("Routes to solve", vans, placeholder="All that are not locked")
            _switches(session, METHODS[name].takes_start)
            _improvers(session)
        with st.expander("Parameters"):
            method_form.parameters(_FORM, name)

    st.button(
        f"Solve {counted(len(only), 'route')}" if only else "Solve",
        key="solve",
        type="primary",
        disabled=workspace.solve is not None or workspace.obstacle is not None,
        on_click=start,
        args=[session, only],
    )


def start(session: Session, only: list[str]) -> None:
    """Starts a solve with the form's settings, of the vans in `only` or, if it is empty, of all."""
    is_warm = st.session_state.get("warm", True)
    _start(session, only=only, is_warm=is_warm, **method_form.chosen(_FORM))


def _switches(session: Session, takes_start: bool) -> None:
    with st.container(horizontal=True):
        if takes_start:
            st.toggle("Start from the open plan", value=True, key="warm", persist_state="session")
        if session.state.hand_moves:  # not remembered, so the next hand move is kept again
            st.toggle("Keep my hand moves", value=True, key="keeps_hand_moves")


def _improvers(session: Session) -> None:
    st.caption("Or only improve the plan as it stands, with")
    with st.container(horizontal=True, gap="xsmall"):
        for name, improver in IMPROVERS.items():
            st.button(
                improver.label,
                help=improver.summary,
                on_click=_improve,
                args=[session, name],
                disabled=bool(session.workspace.solve),
            )


def _improve(session: Session, improver: str) -> None:
    _start(session, method=improver, seconds=method_form.chosen(_FORM)["seconds"])


def _start(session: Session, **settings: Any) -> None:
    keeps = st.session_state.get("keeps_hand_moves", True)
    session.attempt(session.workspace.start_solve, keeps_hand_moves=keeps, **settings)
