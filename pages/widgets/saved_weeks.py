"""A saved week's row."""

import streamlit as st

from engine.store import weeks
from engine.store.shelf import Entry
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import saved_plans, text


def row(session: Session, entry: Entry) -> None:
    with st.container(
        key=f"week_{entry.id}",
        horizontal=True,
        vertical_alignment="center",
        border=True,
        gap="xsmall",
    ):
        with st.container(gap=None):
            text.show("subject", f"Week: {entry.name}")
            text.show("hint", f"{saved_plans.when(entry)} · {entry.summary}")
        if st.button("Open the week", key=f"open_{entry.id}", type="primary"):
            with session.reporting_errors():
                session.weekly.open_saved(entry.id)
                st.switch_page(page("week"))
            st.rerun()
        if st.button("Delete", key=f"delete_{entry.id}"):
            _delete(session, entry)


@st.dialog("Delete the week?")
def _delete(session: Session, entry: Entry) -> None:
    text.show("plain", f"{entry.name} goes for good. Days that you opened stay as saved plans.")
    if st.button("Delete for good", type="primary"):
        with session.reporting_errors():
            weeks.delete(entry.id)
            if (saved := session.weekly.saved) and saved.ticket and saved.ticket.id == entry.id:
                session.weekly.saved = None
        st.rerun()
