"""The progress bar of a change that waits for its legs to be measured on the roads."""

import streamlit as st

from engine.workspace.road_measurement import RoadMeasurement
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw

_POLL_S = 0.4


def road_progress(session: Session) -> None:
    """Shows the progress bar while the roads are being measured."""
    if session.workspace.measurement:
        _watch(session.workspace.measurement)


@st.fragment(run_every=_POLL_S)
def _watch(job: RoadMeasurement) -> None:
    if not job.is_running:
        redraw()
    with st.container(horizontal=True, vertical_alignment="center"):
        progress = job.messages[-1] if job.messages else None
        note = text.as_label(progress.note) if progress else "Starting"
        st.progress(progress.fraction if progress else 0.0, text.status(job, note))
        st.button("Stop", on_click=job.stop, help="Leaves everything as it was.")
