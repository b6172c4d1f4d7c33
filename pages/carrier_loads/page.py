"""The Carrier loads page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.base import notation
from engine.workspace import units
from pages.carrier_loads import controls, inputs, outcome
from pages.state.address import current_session
from pages.state.session import Session
from pages.widgets import layout, text

_TABS: dict[str, Callable[[Session], None]] = {
    "Trucks": outcome.trucks,
    "Both approaches": outcome.approaches,
    **{name.capitalize(): partial(inputs.edit, name) for name in inputs.TABLES},
}


def show() -> None:
    session = current_session()
    settings = controls.toolbar(session)
    with st.container(gap="xsmall"):
        text.pending_messages(session)
        controls.status(session, settings)
    with notation.of(units.carrier_tables(session.workspace)):
        outcome.figures(session)
        layout.tabs(_TABS, session, key="carrier")
