"""What the tabs share: watching a batch, and taking a result to the Routes page."""

from typing import Any

import streamlit as st

from engine.editing.resolve_job import ResolveJob
from engine.solvers.stages import Stage
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.links import page


def adopt_button(
    session: Session, solve: ResolveJob, label: str, stage: Stage | None = None, **style: Any
) -> None:
    if st.button(label, disabled=session.workspace.obstacle is not None, **style):
        with session.reporting_errors():
            session.workspace.adopt(solve, stage)
        st.switch_page(page("routes"))


def say_if_stale(session: Session, solve: ResolveJob) -> None:
    if session.workspace.obstacle or solve.state.problem != session.draft.problem:
        text.show(
            "warning", "The problem has changed since. A plan that you adopt is mended to fit."
        )
