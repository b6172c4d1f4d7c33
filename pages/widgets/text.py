"""Text that may hold a planner's own words. Streamlit's labels and alerts would read Markdown."""

import datetime as dt
import html
import re
from typing import Any, Literal

import streamlit as st

from engine.jobs.batch import Batch
from engine.jobs.job import Job
from pages.state.session import Session

Style = Literal[
    "heading", "plain", "caption", "info", "warning", "error", "subject", "hint", "fault", "badge"
]
_CUT_TO_ONE_LINE = ("subject", "hint", "fault")


def show(style: Style, text: str) -> None:
    role = ' role="alert"' if style == "error" else ""
    escaped = html.escape(text)
    title = f' title="{escaped}"' if style in _CUT_TO_ONE_LINE else ""
    st.html(f'<div class="text {style}"{role}{title}>{escaped}</div>')


def as_label(text: str) -> str:
    """For a button. The word joiner keeps Streamlit from seeing emoji codes, arrows and links."""
    joined = re.sub(r"[-:<>@=](?=\S)", "\\g<0>\u2060", text)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", joined)


def when(moment: dt.datetime, by: str = "") -> str:
    """In the browser's time zone."""
    zone = dt.timezone(dt.timedelta(minutes=-(st.context.timezone_offset or 0)))
    return f"{moment.astimezone(zone):%A %d %B %Y, %H:%M}" + f", by {by}" * bool(by)


def status(work: Job[Any, Any] | Batch[Any], doing: str) -> str:
    if work.was_stopped:
        return "Stopping"
    return f"Waiting: number {place} in the queue" if (place := work.place) else doing


def pending_messages(session: Session) -> None:
    work = session.workspace.work
    for message in filter(None, (session.error, work.save_failure)):
        show("error", message)
    if work.remark:
        show("warning", work.remark)
    session.error, work.remark = None, ""
