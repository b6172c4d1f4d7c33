"""Adopting the result of a study's solve as the open plan."""

from typing import Any

import streamlit as st

from engine.editing.resolve_job import ResolveJob
from engine.solvers.stages import Stage
from pages.state.session import Session
from pages.widgets import links, text


def adopt_button(
    session: Session, solve: ResolveJob, label: str, stage: Stage | None = None, **style: Any
) -> None:
    """Draws a button that adopts the solve's plan, or a stage's, and goes to the Routes page."""
    if st.button(label, disabled=session.workspace.obstacle is not None, **style):
        with session.reporting_errors():
            session.workspace.adopt(solve, stage and solve.for_adoption(stage))
        st.switch_page(links.page("routes"))


def say_if_stale(session: Session, solve: ResolveJob) -> None:
    """Warns if the problem has changed since the solve began."""
    if session.workspace.obstacle or solve.state.problem != session.draft.problem:
        text.show(
            "warning", "The problem has changed since. A plan that you adopt is mended to fit."
        )
