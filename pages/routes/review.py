"""The review after a solve: what it changed, and the choice to keep it or go back."""

import streamlit as st

from engine.base.wording import counted
from engine.editing.changes import transfers
from engine.editing.state import State
from pages.state.session import Session
from pages.widgets import comparison, text


@st.dialog("What changed", width="large")
def _details(before: State, after: State) -> None:
    comparison.show(before.evaluation, after.evaluation, ("Before", "After"))


def show(session: Session, before: State) -> None:
    moved = counted(len(transfers(before.evaluation, session.state.evaluation)), "stop")
    text.show("hint", f"{moved} changed van. Dotted lines are the routes before.")
    if st.button("What changed"):
        _details(before, session.state)
    st.button("Keep", type="primary", on_click=session.workspace.keep)
    st.button("Go back", on_click=session.go_to, args=[session.workspace.work.history.present - 1])
