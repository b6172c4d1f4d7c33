"""The sites, and the rows that are set aside, as tables to edit."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.wording import counted
from engine.intake import waste
from engine.intake.columns import SITES
from engine.intake.draft import Draft
from engine.intake.sites import SiteRow
from pages.state.session import Session
from pages.widgets import grid

_USUAL = (
    *("demand", "service_min", "open", "close", "pickup", "release", "priority", "requires"),
    *("stock", "address", "district", "note"),
)
_IF_IN_THE_FILE = {
    "date",
    "status",
    "node",
    "slots",
    "max_stock",
    "vehicle",
    "sequence",
    *waste.COLUMNS,
}


def rows_to_mend(session: Session) -> None:
    """Draws the editor of the rows that are set aside, each with its faults."""
    draft = session.draft
    # A row that is being typed into the table below would make that table jump.
    rows = [
        row
        for row in _rows_of(draft)
        if row.faults and not row.rough_match and row.row <= draft.file.table.numbers[-1]
    ]
    if rows:
        st.markdown(
            f"**{counted(len(rows), 'row')} set aside.** Mend a cell here to bring it back."
        )

        def apply(changes: grid.Changes) -> None:  # returns nothing, so the list is drawn afresh
            _apply(session, draft, rows, changes)

        cells = partial(_cells, draft, rows, with_faults=True)
        height = min(35 * len(rows) + 38, 180)
        grid.edit(
            "mend", SITES, draft, cells, apply, session.report, height=height, num_rows="delete"
        )


def all_sites(session: Session) -> None:
    """Draws the editor of all the day's rows."""
    draft = session.draft
    if rows := _rows_of(draft):
        cells, apply = partial(_cells, draft, rows), partial(_apply, session, draft, rows)
        grid.edit(
            "sites", SITES, draft, cells, apply, session.report, height=490, num_rows="dynamic"
        )


def _rows_of(draft: Draft) -> list[SiteRow]:
    try:
        return draft.rows_of_the_day
    except InputError:
        return []


def _cells(
    draft: Draft, rows: Sequence[SiteRow], *, with_faults: bool = False
) -> list[grid.GridRow]:
    axes = ("lat", "lon") if draft.file.is_geographic else ("x", "y")
    in_file = draft.file.table.names
    extras = [n for n in in_file if n.startswith(("demand_", "pickup_")) or n in _IF_IN_THE_FILE]
    if draft.roads_in_use and draft.roads_in_use.kind == "junctions":
        extras.append("node")
    if draft.rules_in_use.security.denominations:
        extras.append("slots")
    # A load that the fleet limits gets a column here, and the other way round.
    limited = {name for vehicle in draft.fleet or () for name in vehicle.other_capacities}
    loads = (f"demand_{name}" for name in sorted(limited))
    names = list(dict.fromkeys(["id", "name", "kind", *axes, *_USUAL, *extras, *loads]))
    if with_faults:  # what has to be mended comes first
        faulty = {name for row in rows for name in row.faults}
        names.sort(key=lambda name: (name not in faulty, name != "name"))

    def cells(row: SiteRow) -> grid.GridRow:
        causes = " ".join(fault.cause for fault in row.distinct_faults)
        problem = {"problem": causes} if with_faults else {}
        return {"row": row.row, **problem, **{name: row.values.get(name) for name in names}}

    return [cells(row) for row in rows]


def _apply(session: Session, draft: Draft, rows: Sequence[SiteRow], changes: grid.Changes) -> Draft:
    edits: dict[int, Any] = dict(draft.edits)
    for position, cells in changes.edited.items():
        edits[rows[position].row] = {**(edits.get(rows[position].row) or {}), **cells}
    edits |= {rows[position].row: None for position in changes.deleted}
    first_free = max([*draft.file.table.numbers, *draft.edits]) + 1
    for row, cells in enumerate(changes.added, start=first_free):
        if any(value is not None for value in cells.values()):
            edits[row] = {"date": draft.day, **cells}
    session.change(edits=edits)
    return session.draft
