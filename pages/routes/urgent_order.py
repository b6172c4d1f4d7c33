"""Adds an urgent order, for a site that is found in the register."""

import streamlit as st

from engine.base.errors import Place
from engine.base.wording import cash, number
from engine.editing.roster import VisitRef
from engine.tables.values.typed import typed_value
from engine.workspace import order_changes
from pages.state.session import Session
from pages.widgets import text

_MOST_FOUND = 5


def form(session: Session) -> None:
    if (saved := session.workspace.own_register) is None:
        text.show("caption", "The register of this plan is no longer there.")
        return
    register = saved.register
    wanted = st.text_input("Find the site", placeholder="Part of its id, name or address")
    found = register.index.search(wanted) if wanted.strip() else []
    found = [site_id for site_id in found if register.by_id[site_id]["kind"] != "depot"]
    if not found:
        if wanted.strip():
            text.show("caption", register.index.why_unknown(wanted.strip()))
        return
    ordered = {s.id: f", ordered {cash(s.demand)}" for s in session.draft.problem.stops}
    with st.form("urgent", border=False):
        st.radio(
            "Site",
            found[:_MOST_FOUND],
            format_func=lambda site_id: text.as_label(
                register.label(site_id) + ordered.get(site_id, "")
            ),
            key="urgent_site",
            label_visibility="collapsed",
        )
        if len(found) > _MOST_FOUND:
            text.show(
                "caption",
                f"{number(len(found) - _MOST_FOUND)} more. Type more to narrow them down.",
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Deliver", key="urgent_demand")
            st.text_input("Collect", key="urgent_pickup")
            st.form_submit_button("Add", type="primary", on_click=_add, args=[session])


def _add(session: Session) -> None:
    typed = st.session_state
    with session.reporting_errors():
        loads = {
            name: load
            for name, label in (("demand", "Deliver"), ("pickup", "Collect"))
            if (load := typed_value(typed[f"urgent_{name}"], "amount", Place(label)))
        }
        order_changes.add_urgent(session.workspace, typed["urgent_site"], loads)
        session.focus.select(VisitRef(typed["urgent_site"]))
