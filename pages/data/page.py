"""The Data page, from top to bottom."""

import streamlit as st

from pages.data import (
    column_mapping,
    distance_settings,
    fleet_editor,
    geocoder,
    rule_settings,
    security_settings,
    site_editor,
)
from pages.data.opening import toolbar
from pages.data.status import day_and_depot, notices, standing
from pages.state.address import current_session
from pages.widgets import site_map, text
from pages.widgets.locks import lock_list
from pages.widgets.measuring import road_progress

_MAP_HEIGHT = 470
_TABS = ("Sites", "Fleet", "Rules", "Security", "Distances", "Locks", "Columns")


def show() -> None:
    session = current_session()
    toolbar(session)
    with st.container():
        text.pending_messages(session)
        standing(session)
        geocoder.offer(session)
        road_progress(session)

    tables, on_map = st.columns([3, 2])
    with tables:
        sites, fleet, rules, security, distances, locks, columns = st.tabs(_TABS)
        with sites:
            site_editor.rows_to_mend(session)
            notices(session)
            site_editor.all_sites(session)
        with fleet:
            fleet_editor.show(session)
        with rules:
            rule_settings.show(session)
        with security:
            security_settings.show(session)
        with distances:
            distance_settings.show(session)
        with locks:
            lock_list(session)
            st.caption("Set locks on the Routes page: click a van or a stop, or freeze the day.")
        with columns:
            column_mapping.show(session)
    with on_map:
        is_placing = day_and_depot(session)
        site_map.of_sites(session, _MAP_HEIGHT, is_placing_depot=is_placing)
