"""Layout that several pages share: the messages at the top, and tabs."""

from collections.abc import Callable, Mapping

import streamlit as st

from pages.state.session import Session
from pages.widgets import links, text


def messages_and_obstacle(session: Session) -> None:
    """Shows the pending messages and, if the data cannot be planned, the reason."""
    with st.container():
        text.pending_messages(session)
        if obstacle := session.workspace.obstacle:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.show("warning", str(obstacle))
                st.page_link(links.page("data"), label="Go to the Data page")


def tabs(fillers: Mapping[str, Callable[[Session], None]], session: Session, key: str) -> None:
    """Draws a tab for each of `fillers`, and fills only the open one."""
    drawn = st.tabs(list(fillers), key=key, on_change="rerun")
    for tab, fill in zip(drawn, fillers.values(), strict=True):
        if tab.open:
            with tab:
                fill(session)
