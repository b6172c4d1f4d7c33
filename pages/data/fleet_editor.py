"""The Fleet tab: a table to edit, or a file to upload."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError, Place
from engine.intake.fleet import Fleet, fleet_table_in, rows_of, vehicle_of
from engine.intake.fleet_columns import FLEET
from engine.model.cassettes import CASSETTES
from engine.tables.notice_order import arranged
from engine.tables.options import ReadOptions
from engine.tables.schema import words_of
from engine.tables.source import Source
from engine.workspace.register_state import FileQuestion
from pages.state.session import Session
from pages.widgets import grid, questions, text, uploads

_HAS_RETURNS = "uploaded_fleet_has_returns"
_ORDER = (
    *("name", "count", "capacity", "start", "end", "break_min", "speed_kmh"),
    *("fixed_cost", "cost_per_km", "cost_per_hour", "depot"),
)


def show(session: Session) -> None:
    st.caption(
        "A row for each type of van. A blank count, capacity or limit means no limit. A crew "
        "starts its break 3 to 5 hours after it sets out, and a day of up to 5 hours has none, "
        "unless you give other times."
    )
    try:
        fleet, names = session.draft.fleet_in_use, session.draft.file.table.names
    except InputError:
        text.show("caption", "The fleet appears when the file can be read.")
    else:
        loads = {
            name.partition("_")[2] for name in names if name.startswith(("demand_", "pickup_"))
        }
        loads |= {CASSETTES} if session.draft.rules_in_use.security.denominations else set()
        blanks = dict.fromkeys(
            [*_ORDER[:3], *(f"capacity_{n}" for n in sorted(loads)), *_ORDER[3:]]
        )
        rows = [blanks | row for row in _rows_to_edit(session, fleet)]
        apply = partial(_apply, session, rows)
        grid.edit(
            "fleet", FLEET, session.draft, lambda: rows, apply, session.report, num_rows="dynamic"
        )

    st.text_input(
        "Add another load to limit",
        placeholder="such as cassettes or kg",
        key="new_load",
        on_change=_add_load,
        args=[session],
        help="Adds a capacity column here, and a demand column to the sites.",
    )
    st.file_uploader(
        "Or upload a fleet table",
        key=uploads.uploader_key("fleet"),
        on_change=_open_upload,
        args=[session],
    )
    if question := session.workspace.fleet_question:
        text.show("warning", str(question.error))
        questions.answers(
            question.error.choices, partial(_answer, session, question), "fleet_answer"
        )
    for notice in arranged(session.workspace.fleet_notices):
        text.show("warning", str(notice))


def _rows_to_edit(session: Session, fleet: Fleet) -> list[grid.GridRow]:
    """The fleet's rows. Few fleets have open routes, so `returns` is there only if it is in use."""
    rows, own_table = rows_of(fleet), session.draft.file.fleet_table
    is_in_file = st.session_state.get(_HAS_RETURNS) or (own_table and own_table.column("returns"))
    if is_in_file or not all(vehicle.returns for vehicle in fleet):
        return [row | {"returns": row["returns"] or "yes"} for row in rows]
    return [{name: cell for name, cell in row.items() if name != "returns"} for row in rows]


def _apply(session: Session, rows: list[grid.GridRow], changes: grid.Changes) -> object:
    # A new type starts with the first one's shift and speed.
    usual = {name: rows[0][name] for name in ("start", "end", "break_min", "speed_kmh")}
    changed = changes.applied_to(rows)
    session.workspace.set_fleet(_fleet_of([usual | row for row in changed]))
    is_longer = len(changed) > len(rows) - len(changes.deleted)
    return None if is_longer else session.draft  # drawn afresh, to show what was filled in


def _fleet_of(rows: list[grid.GridRow]) -> Fleet:
    if not rows:
        raise InputError("The fleet needs at least one type of van.")
    fleet = []
    for number, row in enumerate(rows, start=1):
        given = {name: math.inf for name in row if name.startswith("capacity_")}
        given |= {name: value for name, value in row.items() if value is not None}
        try:
            fleet.append(vehicle_of({"name": f"Type {number}", **given}))
        except InputError as error:
            raise InputError(error.cause, Place("Fleet", number)) from None
    return tuple(fleet)


def _add_load(session: Session) -> None:
    name, st.session_state["new_load"] = "_".join(words_of(st.session_state["new_load"])), ""
    with session.reporting_errors():
        if name:
            fleet = session.draft.fleet_in_use
            session.workspace.set_fleet(
                tuple(
                    replace(v, other_capacities={name: math.inf, **v.other_capacities})
                    for v in fleet
                )
            )


def _open_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload("fleet"):
            _open(session, source, ReadOptions())


def _answer(session: Session, question: FileQuestion, changes: Mapping[str, Any]) -> None:
    with session.reporting_errors():
        _open(session, question.source, question.options.with_changes(changes))


def _open(session: Session, source: Source, options: ReadOptions) -> None:
    session.workspace.open_fleet(source, options)
    if session.workspace.fleet_question is None:
        st.session_state[_HAS_RETURNS] = "returns" in fleet_table_in(source, options).names
