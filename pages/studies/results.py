"""What the tabs share: watching a batch, and taking a result to the Routes page."""

from typing import Any

import streamlit as st

from engine.editing.resolving import Resolve
from engine.jobs.batch import Batch
from engine.solvers.stages import Stage
from engine.wording import listed
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw

_POLL_S = 0.5


@st.fragment(run_every=_POLL_S)
def watch(batch: Batch[Any]) -> None:
    if not batch.is_running:
        redraw()
    running, count = batch.running, len(batch.names)
    begun = sum(getattr(job, "fraction", 0.0) for job in running.values())
    with st.container(border=True):
        st.progress(
            min(1.0, (batch.ended_count + begun) / count), f"{batch.ended_count} of {count} done"
        )
        text.show("caption", text.status(batch, f"Running: {listed(running)}"))
        st.button("Stop", on_click=batch.stop, help="Keeps what is done.")


def adopt_button(
    session: Session, solve: Resolve, label: str, stage: Stage | None = None, **style: Any
) -> None:
    if st.button(label, disabled=session.obstacle is not None, **style):
        with session.reporting_errors():
            session.adopt(solve, stage)
        st.switch_page(page("routes"))


def say_if_stale(session: Session, solve: Resolve) -> None:
    if session.obstacle or solve.state.problem != session.draft.problem:
        text.show(
            "warning", "The problem has changed since. A plan that you adopt is mended to fit."
        )
