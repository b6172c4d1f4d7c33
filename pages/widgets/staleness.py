"""Saying that a result no longer matches its inputs, in the same way on every page."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.widgets import method_form, text

_RESTORED = "restored settings"


def warn(mismatch: str, button: str | None, more: str = "", tab: str = "") -> None:
    """Shows a result's `mismatch`, if it has one, and names the button that runs it again.

    `tab` is where that button is, if it is not in view. With no `button`, it is already running.
    """
    if mismatch:
        way = f"press “{button}” under {tab}" if tab else f"press “{button}”"
        remedy = f"For a current result, {way}." if button else ""
        text.show("warning", f"{mismatch} {remedy} {more}".strip())


def restore(form: str, settings: Mapping[str, Any]) -> None:
    """Sets a form's inputs, by name, to a result's settings. Call it before they are drawn.

    A refresh empties the form, which would then differ from the result. Each value is set once, so
    that the planner can change it.
    """
    restored = st.session_state.setdefault(_RESTORED, {})
    for name, value in settings.items():
        key = method_form.kept(form, name)["key"]
        if key not in restored or restored[key] != value:
            st.session_state[key] = restored[key] = value
