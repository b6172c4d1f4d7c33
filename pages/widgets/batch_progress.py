"""A batch's progress bar, with its Stop button."""

from typing import Any

import streamlit as st

from engine.base.wording import listed
from engine.jobs.batch import Batch
from pages.widgets import text
from pages.widgets.redraw import redraw

_POLL_S = 0.5


def shortfall(batch: Batch[Any]) -> None:
    """Shows each failure of a batch that has ended, and whether it was stopped."""
    for name, cause in batch.failures.items():
        text.show("warning", f"{name}: {cause}")
    if batch.was_stopped:
        done = f"{len(batch.finished)} of {len(batch.names)}"
        text.show("caption", f"It was stopped early, with a result for {done}.")


@st.fragment(run_every=_POLL_S)
def watch(batch: Batch[Any]) -> None:
    """Shows the batch's progress, and redraws the page when it ends."""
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
