"""Watching a solve run."""

import streamlit as st

from engine.base.wording import cost, cost_noun, counted
from engine.editing.resolve_job import ResolveJob
from engine.outputs.cost_curve import cost_curve
from engine.workspace.sample_solve import SampleSolve
from pages.state.session import Session
from pages.widgets import chart, text
from pages.widgets.redraw import redraw

_POLL_S = 1.0  # each poll has the browser redraw the curve, on cores that the search could use
_SAMPLE_PATIENCE_S = 20


def wait_for_the_sample(session: Session) -> None:
    """Waits a limited time for the first screen's sample to be solved, if that is under way."""
    with st.container():
        if isinstance(session.workspace.solve, SampleSolve):
            with st.spinner("Planning the sample day"):
                session.workspace.solve.wait(_SAMPLE_PATIENCE_S)
            session.collect_results()


def progress(session: Session) -> None:
    """Shows the open plan's solve, if one is running."""
    if session.workspace.solve:
        watch(session.workspace.solve)


def _stop(job: ResolveJob) -> None:
    job.stop()
    job.wait(_POLL_S)


@st.fragment(run_every=_POLL_S)
def watch(job: ResolveJob) -> None:
    """Shows a solve's progress and cost curve, and redraws the page when it ends."""
    if job.seconds_left < _POLL_S:
        job.wait(_POLL_S)
    if not job.is_running:
        redraw()
    priced = job.priced
    status, curve = st.container(border=True).columns(2, vertical_alignment="center")
    with status:
        label = "Looking for a first plan"
        if priced:
            label = f"Best {cost_noun()} so far: {cost(priced[-1].cost or 0)}"
            if unserved := priced[-1].unserved:
                label += f", with {counted(unserved, 'stop')} unserved"
        st.progress(job.fraction, text.status(job, text.as_label(label)))
        if job.note:
            text.show("caption", job.note)
        st.button("Stop", on_click=_stop, args=[job], help="Keeps the best plan found so far.")
    with curve:
        chart.show(cost_curve(list(job.messages), 120), "cost_curve")
