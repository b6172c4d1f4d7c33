"""The open plan's locks, each with a button that lifts it."""

from functools import partial

import streamlit as st

from engine.editing import locking
from pages.state.session import Session
from pages.widgets import text


def lock_list(session: Session) -> bool:
    """Lists the locks, and returns whether there are any."""
    planned = session.workspace.work.history.last_planned
    locks = planned and list(locking.locks_in_words(planned.problem, session.draft.locks_in_use))
    for index, lock in enumerate(locks or ()):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.show("info", f"{lock.description}.")
            st.button(
                "Lift",
                key=f"lift_{index}",
                on_click=partial(session.attempt, session.workspace.lift, lock),
            )
    return bool(locks)
