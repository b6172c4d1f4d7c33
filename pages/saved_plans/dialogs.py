"""Renaming and deleting, for anything that is saved."""

from collections.abc import Callable

import streamlit as st

from engine.base import visitor
from engine.store.sharing import SavedEntry
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw


def rename_button(session: Session, entry: SavedEntry, rename: Callable[[str], None]) -> None:
    """Draws the Rename button, except for a manager."""
    if not visitor.current().is_manager and st.button("Rename", key=f"rename_{entry.id}"):
        _ask_for_a_name(session, entry, rename)


def delete_button(
    session: Session, entry: SavedEntry, delete: Callable[[str], None], warning: str
) -> None:
    """Draws the Delete button, for the owner only. Its dialog shows `warning`."""
    if visitor.current().owns(entry.owner) and st.button("Delete", key=f"delete_{entry.id}"):
        _confirm(session, entry, delete, warning)


@st.dialog("Rename")
def _ask_for_a_name(session: Session, entry: SavedEntry, rename: Callable[[str], None]) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", entry.name)
        is_sent = st.form_submit_button("Save the name", type="primary")
    if is_sent:
        with session.reporting_errors():
            rename(name)
        redraw()


@st.dialog("Delete it?")
def _confirm(
    session: Session, entry: SavedEntry, delete: Callable[[str], None], warning: str
) -> None:
    text.show("plain", warning)
    if st.button("Delete for good", type="primary"):
        with session.reporting_errors():
            delete(entry.id)
            session.workspace.forget(entry.id)
        redraw()
