"""The row of a saved week, of saved carrier loads, or of a register."""

from functools import partial

import streamlit as st

from engine.base import notation, visitor
from engine.base.errors import InputError
from engine.carrier.shipment import shipment_of
from engine.outputs.carrier_tables import loading_workbook
from engine.outputs.downloads import EXCEL, file_name
from engine.outputs.register_workbook import register_workbook
from engine.outputs.week_files import week_workbook
from engine.store import registers
from engine.store.document_tables import REGISTERS, WEEKS, DocumentTable
from engine.store.loadings import SavedLoads
from engine.store.sharing import SavedEntry
from engine.store.weeks import SavedWeek
from engine.workspace import daily_orders
from pages.saved_plans import dialogs, plan_row
from pages.state.session import Session
from pages.widgets import download, links
from pages.widgets.redraw import redraw

_WHAT_STAYS = {
    WEEKS: " Days that you opened stay as saved plans.",
    REGISTERS: " Its days stay as saved plans, but their orders can no longer be amended.",
}


def row(session: Session, entry: SavedEntry, kind: DocumentTable) -> None:
    with st.container(
        key=f"{kind.noun}_{entry.id}",
        horizontal=True,
        vertical_alignment="center",
        border=True,
        gap="xsmall",
    ):
        plan_row.describe(entry, f"{kind.noun.capitalize()}: {entry.name}")
        plan_row.share_switch(session, kind.table, entry)
        if visitor.current().is_manager:
            make, name = partial(_workbook, entry, kind), file_name(entry.name, ".xlsx")
            what = f"{kind.noun} {entry.id}"
            download.button("Workbook", make, name, EXCEL, what, key=f"book_{entry.id}")
        elif st.button(f"Open the {kind.noun}", key=f"open_{entry.id}", type="primary"):
            with session.reporting_errors():
                _open(session, entry, kind)
            redraw()
        dialogs.rename_button(session, entry, partial(_rename, session, entry, kind))
        warning = f"{entry.name} goes for good.{_WHAT_STAYS.get(kind, '')}"
        dialogs.delete_button(session, entry, kind.delete, warning)


def _workbook(entry: SavedEntry, kind: DocumentTable) -> bytes:
    if kind is WEEKS:
        return week_workbook(SavedWeek.reopen(entry.id).with_edits())
    if kind is REGISTERS:
        return register_workbook(registers.load(entry.id).register)
    carrier_day = SavedLoads.reopen(entry.id).day
    if (loading := carrier_day.best) is None:
        raise InputError(f"{entry.name} has no trucks yet.")
    with notation.of(carrier_day.tables):
        return loading_workbook(entry.name, shipment_of(carrier_day.tables), loading)


def _open(session: Session, entry: SavedEntry, kind: DocumentTable) -> None:
    workspace = session.workspace
    if kind is WEEKS:
        workspace.week.open_saved(entry.id)
        st.switch_page(links.page("week"))
    elif kind is REGISTERS:
        daily_orders.open_day(workspace, registers.load(entry.id), workspace.registers.today)
        st.switch_page(links.page("data"))
    else:
        workspace.carrier.open(SavedLoads.reopen(entry.id))
        st.switch_page(links.page("carrier"))


def _rename(session: Session, entry: SavedEntry, kind: DocumentTable, name: str) -> None:
    """Renames a saved item. An open one is renamed in place, or its next save would make a copy."""
    if kind is REGISTERS:
        registers.rename(entry.id, name)
        return
    saved = session.workspace.week.saved if kind is WEEKS else session.workspace.carrier.saved
    if not (saved and saved.saved_as and saved.saved_as.id == entry.id):
        saved = (SavedWeek if kind is WEEKS else SavedLoads).reopen(entry.id)
    saved.rename(name)
    session.error, saved.remark = saved.remark or None, ""
