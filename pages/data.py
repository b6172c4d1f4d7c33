"""Are my sites, fleet, rules and distances right?"""

import streamlit as st

from pages.editor import plan_tools
from pages.shell.address import current_session
from pages.shell.navigation import recover_deep_link
from pages.widgets import (
    column_mapping,
    distance_settings,
    fleet_editor,
    geocoder,
    opening,
    questions,
    rule_settings,
    security_settings,
    site_editor,
    site_map,
    text,
)

_MAP_HEIGHT = 470
_TABS = ("Sites", "Fleet", "Rules", "Security", "Distances", "Locks", "Columns")


def show() -> None:
    session = current_session()
    opening.toolbar(session)
    with st.container():
        text.pending_messages(session)
        questions.standing(session)
        geocoder.offer(session)
        distance_settings.progress(session)

    tables, on_map = st.columns([3, 2])
    with tables:
        sites, fleet, rules, security, distances, locks, columns = st.tabs(_TABS)
        with sites:
            site_editor.rows_to_mend(session)
            questions.notices(session)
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
            plan_tools.lock_list(session)
            st.caption("Set locks on the Routes page: click a van or a stop, or freeze the day.")
        with columns:
            column_mapping.show(session)
    with on_map:
        is_placing = questions.day_and_depot(session)
        site_map.of_sites(session, _MAP_HEIGHT, is_placing_depot=is_placing)


if __name__ == "__main__":
    recover_deep_link()
