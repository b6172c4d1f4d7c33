"""A popover that closes once something is done, and is filled only while it is open."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.state.session import Session


def show(session: Session, label: str, fill: Callable[[], None], **style: Any) -> None:
    """Draws the popover. Its key changes with each edit, selection or solve, which closes it."""
    moment = (
        session.workspace.work.history.step.id,
        session.focus.site_ids[:2],
        bool(session.workspace.solve),
    )
    key = f"menu {label} {moment}"
    menu = st.popover(label, key=key, on_change="rerun", **style)
    if menu.open:
        with menu, st.container(gap="xsmall", width=430):
            fill()
