"""The row of figures above the map."""

import streamlit as st

from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.headlines import headlines


def show(evaluation: Evaluation) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", wrap=False):
        for figure in headlines(evaluation):
            st.metric(figure.label, figure.text, width="content")
