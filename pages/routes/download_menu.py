"""The menu of the files that a plan can be saved as, with the crew sheets first."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.downloads import DOWNLOADS, SHEETS, crew_sheets, file_name
from pages.widgets import download

_WITH_AMOUNTS = "sheets_show_amounts"


def show(evaluation: Evaluation, name: str) -> None:
    with st.popover("Download"), st.container(gap="xsmall"):
        _crew_sheets(evaluation, name)
        for suffix, kind in DOWNLOADS.items():
            if suffix != SHEETS:
                _button(suffix, partial(kind.make, evaluation), file_name(name, suffix))


@st.fragment
def _crew_sheets(evaluation: Evaluation, name: str) -> None:
    """The button and its option, which is kept while the planner is on other pages."""
    with st.container(border=True, gap="xsmall"):
        button = st.empty()
        with_amounts = st.checkbox(
            "With amounts",
            True,
            key=_WITH_AMOUNTS,
            persist_state="session",
            help="Without them, no page has an amount. The vault then needs a copy with them.",
        )
        with button:
            make = partial(crew_sheets, evaluation, with_amounts=with_amounts)
            noun = "crew sheets" if with_amounts else "crew sheets without amounts"
            _button(SHEETS, make, file_name(name, SHEETS, noun))


def _button(suffix: str, make: Callable[[], bytes], name: str) -> None:
    download.button(
        DOWNLOADS[suffix].label,
        make,
        name,
        DOWNLOADS[suffix].media_type,
        download.opened("plan"),
        type="primary" if suffix == SHEETS else "secondary",
        width="stretch",
    )
