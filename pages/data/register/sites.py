"""The register's sites, as a table to search and edit."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.base.wording import counted, number
from engine.intake.columns import SITES
from engine.intake.register.model import KEPT_COLUMNS, Register
from engine.workspace import registers
from pages.state.session import Session
from pages.widgets import grid, text

_MOST_SHOWN = 300
_USUAL = {
    *("id", "name", "kind", "address", "district", "service_min", "open", "close", "requires"),
    *("max_stock", "note"),
}


def show(session: Session, register: Register) -> None:
    wanted = st.text_input(
        "Find a site",
        placeholder="Find a site by its id, name or address",
        label_visibility="collapsed",
    )
    found = register.index.search(wanted) if wanted.strip() else list(register.by_id)
    ids = found[:_MOST_SHOWN]
    if ids:
        rows = partial(_rows, register, ids)
        apply = partial(_apply, session, ids)
        style = {"height": min(35 * len(ids) + 38, 300), "num_rows": "delete", "disabled": ["id"]}
        grid.edit(f"register_{hash(wanted)}", SITES, register, rows, apply, session.report, **style)
    shown = f"The first {number(len(ids))} of " if len(found) > len(ids) else ""
    text.show(
        "caption",
        f"{shown}{counted(len(found), 'site')}. Demand is the usual amount, not an order. "
        "Deleting a row retires the site.",
    )


def _rows(register: Register, ids: Sequence[str]) -> list[grid.GridRow]:
    sites = [register.by_id[site_id] for site_id in ids]
    used = _USUAL.union(*sites)
    return [{name: site.get(name) for name in KEPT_COLUMNS if name in used} for site in sites]


def _apply(session: Session, ids: Sequence[str], changes: grid.Changes) -> None:
    """Returns nothing, so that the table is drawn afresh from the saved register."""

    def changed(register: Register) -> Register:
        for position, cells in changes.edited.items():
            register = register.with_site(ids[position], cells)
        for position in changes.deleted:
            register = register.with_site(ids[position], None)
        return register

    registers.change_register(session.workspace, changed)
