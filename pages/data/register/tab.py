"""The Register tab, from top to bottom."""

from functools import partial

import streamlit as st

from engine.base.wording import counted
from engine.intake.register.model import Register
from engine.outputs.downloads import EXCEL, file_name
from engine.outputs.register_workbook import register_workbook
from engine.outputs.tables import Row, without_blank_columns
from engine.store import registers as saved_registers
from engine.store.document_tables import REGISTERS
from engine.store.registers import SavedRegister
from engine.workspace import daily_orders
from pages.data.register import calendar, master_list, sites
from pages.state.session import Session
from pages.widgets import bound_inputs, download, table, text

_MOST_LOG_LINES = 1000


def show(session: Session, saved: SavedRegister) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {entry.id: entry.name for entry in REGISTERS.entries()}
        bound_inputs.choice("Register", names, saved.id, partial(_switch, session))
        download.button(
            "Export",
            partial(register_workbook, saved.register),
            file_name(saved.register.name, ".xlsx"),
            EXCEL,
            f"register {saved.id}",
            help="One workbook with all of the register. It can be loaded again.",
        )
    parts = {
        "Sites": sites.show,
        "Out of service": calendar.outages,
        "Standing orders": calendar.standing_orders,
        "Master list": master_list.show,
        "Changes": _log,
    }
    chosen = st.segmented_control(
        "Part",
        list(parts),
        default="Sites",
        required=True,
        key="register_part",
        label_visibility="collapsed",
    )
    parts[chosen](session, saved.register)


def _switch(session: Session, register_id: str) -> None:
    workspace = session.workspace
    with session.reporting_errors():
        saved = saved_registers.load(register_id)
        daily_orders.open_day(workspace, saved, workspace.registers.today)


def _log(session: Session, register: Register) -> None:
    rows: list[Row] = [
        {"When": text.when(entry.made_at), "Who": entry.author or None, "Change": change}
        for entry in reversed(register.log)
        for change in entry.changes
    ]
    table.show(without_blank_columns(rows[:_MOST_LOG_LINES]))
    if len(rows) > _MOST_LOG_LINES:
        text.show(
            "caption", f"The export has {counted(len(rows) - _MOST_LOG_LINES, 'earlier change')}."
        )
