"""The row of a saved week, or of saved carrier loads."""

import streamlit as st

from engine.store.documents import WEEKS, Documents
from engine.store.loadings import SavedLoads
from engine.store.shelf import Entry
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import saved_plans, text


def row(session: Session, entry: Entry, kind: Documents) -> None:
    with st.container(
        key=f"{kind.noun}_{entry.id}",
        horizontal=True,
        vertical_alignment="center",
        border=True,
        gap="xsmall",
    ):
        with st.container(gap=None):
            text.show("subject", f"{kind.noun.capitalize()}: {entry.name}")
            text.show("hint", f"{saved_plans.when(entry)} · {entry.summary}")
        if st.button(f"Open the {kind.noun}", key=f"open_{entry.id}", type="primary"):
            with session.reporting_errors():
                _open(session, entry, kind)
            st.rerun()
        if st.button("Delete", key=f"delete_{entry.id}"):
            _delete(session, entry, kind)


def _open(session: Session, entry: Entry, kind: Documents) -> None:
    if kind is WEEKS:
        session.weekly.open_saved(entry.id)
    else:
        session.carrier.open(SavedLoads.reopen(entry.id))
    st.switch_page(page("week" if kind is WEEKS else "carrier"))


@st.dialog("Delete it?")
def _delete(session: Session, entry: Entry, kind: Documents) -> None:
    days = " Days that you opened stay as saved plans." * (kind is WEEKS)
    text.show("plain", f"{entry.name} goes for good.{days}")
    if st.button("Delete for good", type="primary"):
        with session.reporting_errors():
            kind.delete(entry.id)
            session.forget(entry.id)
        st.rerun()
