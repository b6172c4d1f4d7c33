"""A Plotly figure on a page."""

from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st


def show(figure: go.Figure, key: str, on_click: Callable[[], None] | None = None) -> None:
    """Draws a figure. `on_click` finds the clicked points in the session state, under `key`."""
    # Without the mode bar there is no link or button that leads outside. A double click resets.
    config = {"displayModeBar": False}
    st.plotly_chart(
        figure, key=key, config=config, on_select=on_click or "ignore", selection_mode="points"
    )
