"""A key figure, drawn large."""

import streamlit as st

from engine.base import notation
from engine.outputs.headlines import Headline
from pages.widgets import text


def show(figure: Headline, meaning: str = "") -> None:
    """Draws the figure, with any `meaning` in a tooltip."""
    now = notation.current()
    is_plain = all(map(str.isalnum, now.currency + now.load_unit))  # a planner may have typed them
    value = figure.text if is_plain else text.as_label(figure.text)
    st.metric(figure.label, value, help=text.as_label(meaning) or None, width="content")
