"""Says where the open plan differs from its register, or from the plan before it."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from engine.base.wording import number
from engine.workspace import order_changes, registers
from pages.state.session import Session
from pages.widgets import text

_MOST_LISTED = 5


def dropped_settings(session: Session) -> None:
    """Warns of a fleet or a limit that the plan before had, and this one has not."""
    workspace = session.workspace
    if (earlier := workspace.earlier_settings) and (changes := workspace.dropped_settings):
        _note(
            f"This is not planned as {earlier.name} was. {_in_a_line(changes)}",
            {
                "Use the earlier settings": partial(
                    session.attempt, workspace.take_earlier_settings
                ),
                "Go on without": workspace.forget_earlier_settings,
            },
        )


def ignored_outages(session: Session) -> None:
    if outages := registers.ignored_outages(session.workspace):
        words = _in_a_line([outage.in_words() for outage in outages])
        text.show("warning", f"A full file is planned without the register's outages. {words}")


def against_the_register(session: Session) -> None:
    """Offers to keep the day's changes in the register, and to take up the register's."""
    workspace = session.workspace
    if changes := registers.unsaved_changes(workspace):
        save = partial(session.attempt, registers.save_changes, workspace)
        _note(f"Changed for this day only. {_in_a_line(changes)}", {"Keep in the register": save})
    if order_changes.is_behind_register(workspace):
        follow = partial(session.attempt, order_changes.follow_register, workspace)
        _note(
            "The register has changed since this day was opened.", {"Take up its changes": follow}
        )


def _in_a_line(changes: Sequence[str]) -> str:
    more = len(changes) - _MOST_LISTED
    return (
        ". ".join([*changes[:_MOST_LISTED], *([f"And {number(more)} more"] if more > 0 else [])])
        + "."
    )


def _note(words: str, actions: dict[str, Callable[[], None]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show("warning", words)
        for label, action in actions.items():
            st.button(label, on_click=action)
