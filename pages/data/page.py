"""The Data page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.data import (
    column_mapping,
    distance_settings,
    fleet_editor,
    geocoder,
    opening,
    rough_rows,
    rule_settings,
    security_settings,
    site_editor,
    status,
)
from pages.data.register import tab as register_tab
from pages.state.address import current_session
from pages.state.session import Session
from pages.widgets import locks, measuring, orders, register_notes, site_map, text

_MAP_HEIGHT = 470


def show() -> None:
    session = current_session()
    opening.toolbar(session)
    with st.container():
        text.pending_messages(session)
        status.summary(session)
        orders.question(session)
        register_notes.dropped_settings(session)
        register_notes.ignored_outages(session)
        register_notes.against_the_register(session)
        geocoder.offer(session)
        measuring.road_progress(session)

    tables, on_map = st.columns([3, 2])
    with tables:
        tabs, book = _tabs(session), session.draft.orders
        # New orders open on their summary. The browser keeps the chosen tab unless the tabs get
        # another key and, when their titles change too, another parent.
        key = f"tabs {book and (book.dates, book.latest.digest)}"
        parent = st.container() if book else tables
        for tab, fill in zip(parent.tabs(list(tabs), key=key), tabs.values(), strict=True):
            with tab:
                fill(session)
    with on_map:
        is_placing_depot = status.day_and_depot(session)
        if len(chosen := rough_rows.chosen(session)) == 1:
            rough_rows.placing_map(session, chosen[0], _MAP_HEIGHT)
        else:
            place = partial(status.place_depot, session) if is_placing_depot else None
            site_map.of_sites(session, _MAP_HEIGHT, place)


def _tabs(session: Session) -> dict[str, Callable[[Session], None]]:
    """By title, what draws each tab that applies."""
    book, saved = session.draft.orders, session.workspace.register
    tabs = {
        "Orders": partial(orders.summary, book=book) if book else None,
        "Sites": _sites,
        "Fleet": fleet_editor.show,
        "Rules": rule_settings.show,
        "Security": security_settings.show,
        "Distances": distance_settings.show,
        "Locks": _locks,
        "Columns": None if book else column_mapping.show,
        "Register": partial(register_tab.show, saved=saved) if saved else None,
    }
    return {title: fill for title, fill in tabs.items() if fill}


def _sites(session: Session) -> None:
    rough_rows.show(session)
    site_editor.rows_to_mend(session)
    status.notices(session)
    site_editor.all_sites(session)


def _locks(session: Session) -> None:
    locks.lock_list(session)
    st.caption("Set locks on the Routes page: click a van or a stop, or freeze the day.")
