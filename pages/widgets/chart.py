"""A Plotly figure on a page."""

import plotly.graph_objects as go
import streamlit as st


def show(figure: go.Figure, key: str) -> None:
    # Without the mode bar there is no link or button that leads outside. A double click resets.
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})
