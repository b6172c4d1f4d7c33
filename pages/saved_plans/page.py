"""The Saved plans page, from top to bottom."""

import streamlit as st

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.wording import number
from engine.store import plan_list
from engine.store.document_tables import LOADINGS, REGISTERS, WEEKS
from engine.store.plan_stops import plans_with_stop
from pages.saved_plans import document_row, plan_row
from pages.state.address import current_session
from pages.widgets import text

_PAGE_SIZE = 25


def show() -> None:
    session = current_session()
    finding, importing = st.columns([3, 2], vertical_alignment="bottom")
    with importing:
        if not visitor.current().is_manager:
            plan_row.importer(session)
    with st.container():
        text.pending_messages(session)
    try:
        plans = plan_list.entries()
        kinds = {entry: kind for kind in (WEEKS, LOADINGS, REGISTERS) for entry in kind.entries()}
    except InputError as error:
        text.show("error", str(error))
        return

    with finding, st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input("Find a plan", placeholder="By name, date, weekday, ATM or planner")
        plan_row.compare_button(plans)
    entries = sorted([*plans, *kinds], key=lambda entry: entry.saved_at, reverse=True)
    stops = plans_with_stop(wanted)
    found = [
        entry
        for entry in entries
        if entry.id in stops
        or plan_list.is_found_by(wanted, entry, text.when(entry.saved_at, entry.saved_by))
    ]
    found.sort(key=lambda entry: kinds.get(entry) is not REGISTERS)
    for entry in found[:_PAGE_SIZE]:
        if entry in kinds:
            document_row.row(session, entry, kinds[entry])
        else:
            plan_row.row(session, entry, stops.get(entry.id, ""))
    if not entries:
        text.show("info", "Nothing is saved yet. A plan is saved here as soon as you change it.")
    elif not found:
        text.show("info", "No plan has that name, date or ATM.")
    elif len(found) > _PAGE_SIZE:
        text.show(
            "caption",
            f"{number(len(found) - _PAGE_SIZE)} older plans are found by name, date or ATM.",
        )
