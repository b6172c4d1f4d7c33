"""The orders, items, tariff and points, as tables to edit."""

from collections.abc import Sequence
from dataclasses import MISSING, fields, replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from engine.carrier.columns import CARRIER_ITEMS, CARRIER_ORDERS, CARRIER_POINTS, CARRIER_TARIFF
from engine.carrier.tables import CarrierTables, DemandPoint, Item, Load, Rate
from engine.tables.schema import Schema
from engine.workspace import units
from pages.state.session import Session
from pages.widgets import bound_inputs, grid

_HEIGHT = 440


class _TableEditor(NamedTuple):
    """How one table is edited: its columns, the dataclass of a row, and the caption."""

    schema: Schema
    row: type[Any]
    hint: str


TABLES = {
    "orders": _TableEditor(
        CARRIER_ORDERS, Load, "Whole units. An order may be split between trucks."
    ),
    "items": _TableEditor(
        CARRIER_ITEMS, Item, "The share of a truck that one unit takes, such as 1/3."
    ),
    "tariff": _TableEditor(
        CARRIER_TARIFF,
        Rate,
        "Where the two points are the same, a truck's price; otherwise that of an extra stop on "
        "its way. A stop that is not listed is not allowed.",
    ),
    "points": _TableEditor(
        CARRIER_POINTS,
        DemandPoint,
        "Optional: the most trucks with a point as their destination, and positions for a map.",
    ),
}


def edit(name: str, session: Session) -> None:
    """Draws the editor of the table `name`, a key of `TABLES`."""
    tables, table = session.workspace.carrier.tables, TABLES[name]
    rows = [vars(row) for row in _rows_of(tables, name)]
    rows = rows or [dict.fromkeys(field.name for field in fields(table.row))]
    st.caption(f"{table.hint} A row counts once its cells are filled in.")
    if name == "tariff":
        change = partial(session.attempt, units.set_carrier_currency, session.workspace)
        currency = units.carrier_tables(session.workspace).currency
        bound_inputs.line(
            "Currency of the tariff", currency, change, placeholder="Not set", width=150
        )
    apply = partial(_apply, session, name, rows)
    style = {"height": _HEIGHT, "width": 760, "num_rows": "dynamic"}
    grid.edit(name, table.schema, tables, lambda: rows, apply, session.report, **style)


def _rows_of(tables: CarrierTables, name: str) -> Sequence[Any]:
    if name != "points":
        rows: Sequence[Any] = getattr(tables, name)
        return rows
    named = [*(rate.destination for rate in tables.tariff), *(o.point for o in tables.orders)]
    return list(({p: DemandPoint(p) for p in named} | {p.point: p for p in tables.points}).values())


def _apply(
    session: Session, name: str, rows: list[grid.GridRow], changes: grid.Changes
) -> CarrierTables:
    make = TABLES[name].row
    needed = [field.name for field in fields(make) if field.default is MISSING]
    whole = (row for row in changes.applied_to(rows) if None not in map(row.get, needed))
    edited: dict[str, Any] = {name: tuple(make(**row) for row in whole)}
    carrier = session.workspace.carrier
    carrier.change(replace(carrier.tables, **edited))
    return carrier.tables
