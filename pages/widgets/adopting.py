"""Adopting the result of a study's solve as the open plan."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from engine.editing.resolve_job import ResolveJob
from engine.solvers.stages import Stage
from engine.store.provenance import Provenance
from engine.workspace.study import Study
from pages.state.session import Session
from pages.widgets import links, staleness


def adopt_button(
    session: Session, solve: ResolveJob, label: str, stage: Stage | None = None, **style: Any
) -> None:
    """Draws a button that adopts the solve's plan, or a stage's, and goes to the Routes page."""
    if st.button(label, disabled=session.workspace.obstacle is not None, **style):
        with session.reporting_errors():
            session.workspace.adopt(solve, stage and solve.for_adoption(stage))
        st.switch_page(links.page("routes"))


def say_if_stale(
    session: Session, study: Study[Any], settings: Mapping[str, Any], button: str
) -> None:
    """Warns if the study is not of the open data and these settings. `button` runs it again."""
    data = Provenance.of_plan(session.workspace.work)
    more = "A plan that you adopt is mended to fit." if study.data.changes(data) else ""
    staleness.warn(study.mismatch(data, settings), button, more)
