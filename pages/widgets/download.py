"""The one download button. With sign-in, the server serves no file that was not made through it."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import streamlit as st

from engine.base import visitor
from engine.workspace.exports import export
from pages.state.address import current_session, saved_ids


def button(
    label: str, make: Callable[[], bytes], name: str, media_type: str, what: str, **style: Any
) -> None:
    """Draws a button that makes its file when it is pressed.

    The log gets `what` and the label, so they must not hold a planner's words.
    """
    form = f"{label} (.{name.rpartition('.')[2]})"
    made = visitor.bind(partial(export, make, what, form))
    st.download_button(label, made, name, media_type, on_click="ignore", **style)


def opened(kind: Literal["plan", "week", "loads"]) -> str:
    """What the tab has open of this kind, as the log names it."""
    return f"{kind} {saved_ids(current_session())[kind] or '(not saved)'}"
