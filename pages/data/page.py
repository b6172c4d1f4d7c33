"""The Data page, from top to bottom."""

import streamlit as st

from pages.data import (
    column_mapping,
    distance_settings,
    fleet_editor,
    geocoder,
    opening,
    rule_settings,
    security_settings,
    site_editor,
    status,
)
from pages.state.address import current_session
from pages.widgets import locks, measuring, site_map, text

_MAP_HEIGHT = 470
_TABS = ("Sites", "Fleet", "Rules", "Security", "Distances", "Locks", "Columns")


def show() -> None:
    session = current_session()
    opening.toolbar(session)
    with st.container():
        text.pending_messages(session)
        status.summary(session)
        geocoder.offer(session)
        measuring.road_progress(session)

    tables, on_map = st.columns([3, 2])
    with tables:
        sites, fleet, rules, security, distances, locks_tab, columns = st.tabs(_TABS)
        with sites:
            site_editor.rows_to_mend(session)
            status.notices(session)
            site_editor.all_sites(session)
        with fleet:
            fleet_editor.show(session)
        with rules:
            rule_settings.show(session)
        with security:
            security_settings.show(session)
        with distances:
            distance_settings.show(session)
        with locks_tab:
            locks.lock_list(session)
            st.caption("Set locks on the Routes page: click a van or a stop, or freeze the day.")
        with columns:
            column_mapping.show(session)
    with on_map:
        is_placing = status.day_and_depot(session)
        site_map.of_sites(session, _MAP_HEIGHT, is_placing_depot=is_placing)
