"""How do the algorithms compare, and which suits this data?"""

import streamlit as st

from pages.shell.navigation import page, recover_deep_link
from pages.shell.session import current_session
from pages.studies import compare, stages, trend
from pages.widgets import text

_TABS = {"Stages": stages.show, "Compare": compare.show, "Trend analysis": trend.show}


def show() -> None:
    session = current_session()
    with st.container():
        text.pending_messages(session)
        if obstacle := session.obstacle:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.show("warning", str(obstacle))
                st.page_link(page("data"), label="Go to the Data page")
    for tab, fill in zip(
        st.tabs(list(_TABS), key="study", on_change="rerun"), _TABS.values(), strict=True
    ):
        if tab.open:
            with tab:
                fill(session)


if __name__ == "__main__":
    recover_deep_link()
