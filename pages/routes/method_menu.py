"""Choosing a method, and starting it."""

import streamlit as st

from engine.base.wording import counted
from engine.solvers.registry import METHODS
from pages.state.session import Session
from pages.widgets import method_form

_FORM = "solve"


def controls(session: Session) -> None:
    """Draws the Method popover and the Solve button."""
    only: list[str] = []
    with st.popover("Method"):
        name = method_form.method(_FORM)
        st.caption(METHODS[name].summary)
        method_form.improvers(_FORM)
        method_form.seconds(_FORM)
        if plan := session.state.plan:
            vans = [route.vehicle for route in plan.routes]
            only = st.multiselect("Routes to solve", vans, placeholder="All that are not locked")
        if plan and METHODS[name].takes_start:
            st.toggle("Start from the open plan", value=True, key="warm", persist_state="session")
        with st.expander("Parameters"):
            method_form.parameters(_FORM, name)

    st.button(
        f"Solve {counted(len(only), 'route')}" if only else "Solve",
        key="solve",
        type="primary",
        disabled=session.workspace.solve is not None or session.workspace.obstacle is not None,
        on_click=start,
        args=[session, only],
    )


def start(session: Session, only: list[str]) -> None:
    """Starts a solve with the form's settings, of the vans in `only` or, if it is empty, of all."""
    is_warm = st.session_state.get("warm", True)
    with session.reporting_errors():
        session.workspace.start_solve(only=only, is_warm=is_warm, **method_form.chosen(_FORM))


def improve(session: Session, improver: str) -> None:
    """Starts an improver on the open plan, with the form's time limit."""
    with session.reporting_errors():
        session.workspace.start_solve(method=improver, seconds=method_form.chosen(_FORM)["seconds"])
