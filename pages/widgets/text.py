"""Shows text literally. It may hold a planner's words, which Streamlit would read as Markdown."""

import datetime as dt
import html
import re
from typing import Any, Literal

import streamlit as st

from engine.base.wording import clock, long_date, titled
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from pages.state.session import Session

Style = Literal[
    "heading", "plain", "caption", "info", "warning", "error", "badge",
    "subject", "hint", "fault", "caution",
]  # fmt: skip
_CUT_TO_ONE_LINE = ("subject", "hint", "fault", "caution")


def show(style: Style, text: str) -> None:
    """Draws escaped text in one of the style sheet's styles."""
    role = ' role="alert"' if style == "error" else ""
    escaped = html.escape(text)
    title = f' title="{escaped}"' if style in _CUT_TO_ONE_LINE else ""
    st.html(f'<div class="text {style}"{role}{title}>{escaped}</div>')


def as_label(text: str) -> str:
    """Escapes text for a widget's label.

    The word joiner keeps Streamlit from seeing emoji codes, arrows and links.
    """
    joined = re.sub(r"[-:<>@=](?=\S)", "\\g<0>\u2060", text)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", joined)


def with_unit(label: str, unit: str) -> str:
    """An input's label with its unit, which may be a planner's own words."""
    return titled(label, unit if unit.replace("·", "").isalnum() else as_label(unit))


def when(moment: dt.datetime, by: str = "") -> str:
    """A date and time in the browser's time zone, followed by its author if given."""
    zone = dt.timezone(dt.timedelta(minutes=-(st.context.timezone_offset or 0)))
    local = moment.astimezone(zone)
    time = f"{long_date(local.date())}, {clock(60 * local.hour + local.minute)}"
    return f"{time}, by {by}" if by else time


def status(job: Job[Any, Any] | Batch[Any], doing: str) -> str:
    """The label of a progress bar: `doing`, unless the job is stopping or is still queued."""
    if job.was_stopped:
        return "Stopping"
    return f"Waiting: number {place} in the queue" if (place := job.queue_position) else doing


def pending_messages(session: Session) -> None:
    """Shows the errors and the plan's remark once, and any failure to save."""
    errors, remark = session.take_messages()
    for message in filter(None, (*errors, session.workspace.work.save_failure)):
        show("error", message)
    if remark:
        show("warning", remark)
