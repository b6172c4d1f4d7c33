"""The menu of the files that a plan can be saved as."""

from functools import partial

import streamlit as st

from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.downloads import DOWNLOADS, file_name


def show(evaluation: Evaluation, name: str) -> None:
    with st.popover("Download"):
        for suffix, download in DOWNLOADS.items():
            st.download_button(
                download.label,
                partial(download.make, evaluation),
                file_name(name, suffix),
                download.media_type,
                on_click="ignore",
                width="stretch",
            )
