"""The row of a saved week, or of saved carrier loads."""

from functools import partial

import streamlit as st

from engine import visitor
from engine.carrier.shipment import shipment_of
from engine.errors import InputError
from engine.outputs.carrier_tables import loading_workbook
from engine.outputs.downloads import EXCEL
from engine.outputs.week_files import week_workbook
from engine.store.documents import WEEKS, Documents
from engine.store.loadings import SavedLoads
from engine.store.sharing import Entry
from engine.store.weeks import SavedWeek
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import plan_view, saved_dialogs, saved_plans
from pages.widgets.redraw import redraw


def row(session: Session, entry: Entry, kind: Documents) -> None:
    with st.container(
        key=f"{kind.noun}_{entry.id}",
        horizontal=True,
        vertical_alignment="center",
        border=True,
        gap="xsmall",
    ):
        saved_plans.describe(entry, f"{kind.noun.capitalize()}: {entry.name}")
        saved_plans.share_switch(session, kind.table, entry)
        if visitor.current().is_manager:
            make = visitor.bind(partial(_workbook, entry, kind))
            name = plan_view.file_name(entry.name, ".xlsx")
            st.download_button("Workbook", make, name, EXCEL, f"book_{entry.id}", on_click="ignore")
        elif st.button(f"Open the {kind.noun}", key=f"open_{entry.id}", type="primary"):
            with session.reporting_errors():
                _open(session, entry, kind)
            redraw()
        saved_dialogs.rename_button(session, entry, partial(_rename, session, entry, kind))
        days = " Days that you opened stay as saved plans." * (kind is WEEKS)
        warning = f"{entry.name} goes for good.{days}"
        saved_dialogs.delete_button(session, entry, kind.delete, warning)


def _workbook(entry: Entry, kind: Documents) -> bytes:
    if kind is WEEKS:
        return week_workbook(SavedWeek.reopen(entry.id).with_edits())
    sheets = SavedLoads.reopen(entry.id).sheets
    if (loading := sheets.best) is None:
        raise InputError(f"{entry.name} has no trucks yet.")
    return loading_workbook(entry.name, shipment_of(sheets.tables), loading)


def _open(session: Session, entry: Entry, kind: Documents) -> None:
    if kind is WEEKS:
        session.weekly.open_saved(entry.id)
    else:
        session.carrier.open(SavedLoads.reopen(entry.id))
    st.switch_page(page("week" if kind is WEEKS else "carrier"))


def _rename(session: Session, entry: Entry, kind: Documents, name: str) -> None:
    """What is open is renamed in place, or its next save would make a copy."""
    saved = session.weekly.saved if kind is WEEKS else session.carrier.saved
    if not (saved and saved.ticket and saved.ticket.id == entry.id):
        saved = (SavedWeek if kind is WEEKS else SavedLoads).reopen(entry.id)
    saved.rename(name)
    session.error, saved.remark = saved.remark or None, ""
