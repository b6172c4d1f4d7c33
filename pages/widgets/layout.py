"""What the pages that study the open problem begin with."""

from collections.abc import Callable, Mapping

import streamlit as st

from pages.state.session import Session
from pages.widgets import text
from pages.widgets.links import page


def messages_and_obstacle(session: Session) -> None:
    with st.container():
        text.pending_messages(session)
        if obstacle := session.workspace.obstacle:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.show("warning", str(obstacle))
                st.page_link(page("data"), label="Go to the Data page")


def tabs(fillers: Mapping[str, Callable[[Session], None]], session: Session, key: str) -> None:
    """Only the open one is drawn."""
    drawn = st.tabs(list(fillers), key=key, on_change="rerun")
    for tab, fill in zip(drawn, fillers.values(), strict=True):
        if tab.open:
            with tab:
                fill(session)
