"""Text that may hold a planner's own words. Streamlit's labels and alerts would read Markdown."""

import html
import re
from typing import Literal

import streamlit as st

from pages.shell.session import Session

Style = Literal["heading", "caption", "info", "warning", "error"]


def show(style: Style, text: str) -> None:
    role = ' role="alert"' if style == "error" else ""
    st.html(f'<div class="text {style}"{role}>{html.escape(text)}</div>')


def as_label(text: str) -> str:
    """For a button. The word joiner keeps Streamlit from seeing emoji codes, arrows and links."""
    return re.sub(r"[!-/:-@\[-`{-~]", _escaped, text)


def _escaped(sign: re.Match[str]) -> str:
    return f"\\{sign[0]}" + "\u2060" * (sign[0] in ":-<>@=")


def pending_error(session: Session) -> None:
    if session.error:
        show("error", session.error)
        session.error = None
