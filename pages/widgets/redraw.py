"""Running the page again."""

from typing import NoReturn

import streamlit as st


def redraw() -> NoReturn:
    """Runs the page again.

    `st.rerun` alone would cancel a click on another page that came during this run.
    """
    st.session_state.get("any")  # a look at the state lets a waiting click go first
    st.rerun()  # noqa: TID251
