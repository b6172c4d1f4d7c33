"""The Undo and Redo buttons."""

import streamlit as st

from pages.state.session import Session
from pages.widgets import text


def undo_and_redo(session: Session) -> None:
    history = session.workspace.work.history
    steps, present = history.steps, history.present
    for label, position, step in (
        ("Undo", present - 1, present),
        ("Redo", present + 1, present + 1),
    ):
        is_possible = 0 <= position < len(steps)
        st.button(
            label,
            on_click=session.go_to,
            args=[position],
            disabled=not is_possible,
            help=text.as_label(steps[step].label) if is_possible else None,
            key=label,
        )
