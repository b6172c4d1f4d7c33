"""An editable table of canonical columns."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.base import notation
from engine.base.errors import InputError, Place
from engine.base.wording import cash_unit, date_format, load_noun, titled
from engine.model.site import KINDS
from engine.outputs.column_format import decimals_for
from engine.tables.schema import Schema
from engine.tables.values.typed import as_typed, typed_value

GridRow = dict[str, Any]

_HELP = {
    "returns": "With no, the route ends at its last stop, and not at a depot.",
    "priority": "The higher the number, the later a stop is dropped when vans are short.",
    "stock": "At a depot or branch, the most cash that all vans may load. Blank is no limit, but a "
    "branch that orders cash then has none to give. At an ATM, the cash in it, for the week.",
}
_OF_THE_MAIN_LOAD = ("demand", "pickup", "stock", "max_stock", "capacity", "insured_limit", "value")
_OF_MONEY = ("fixed_cost", "cost_per_km", "cost_per_hour", "cost")
_DTYPES = {"coordinate": "float64", "whole": "Int64"}
_MOST_PADDING = 2  # 1.250 could not be typed back: its point may separate thousands


@dataclass(frozen=True)
class Changes:
    """All that the planner has done to the rows that the grid was given, by position."""

    edited: dict[int, GridRow]
    added: list[GridRow]
    deleted: list[int]

    def applied_to(self, rows: Sequence[GridRow]) -> list[GridRow]:
        """The rows after these changes. An added row that is still blank is left out."""
        edited = (row | self.edited.get(position, {}) for position, row in enumerate(rows))
        kept = [row for position, row in enumerate(edited) if position not in self.deleted]
        return kept + [row for row in self.added if any(v is not None for v in row.values())]


@dataclass(frozen=True)
class _Shown:
    """A grid as it was first drawn. `produced` holds the object that its rows now stand for."""

    key: str
    frame: pd.DataFrame
    apply: Callable[[Changes], object]
    produced: list[object]
    locale: str


def edit(
    name: str,
    schema: Schema,
    current: object,
    rows: Callable[[], Sequence[Mapping[str, Any]]],
    apply: Callable[[Changes], object],
    report: Callable[[InputError], None],
    **style: Any,
) -> None:
    """Shows `rows()`, which stand for `current`. `apply` returns what they stand for afterwards.

    Streamlit loses edits and the scroll position when an editor is fed its own output. So the grid
    keeps the rows and the `apply` that it began with, until `current` changes by other means.
    """
    shown: _Shown | None = st.session_state.get(f"{name}_grid")
    is_alive = shown and shown.key in st.session_state and shown.locale == notation.locale()
    if not (shown and is_alive and shown.produced[-1] is current):
        serial = st.session_state[f"{name}_serial"] = st.session_state.get(f"{name}_serial", 0) + 1
        shown = _Shown(
            f"{name}_{serial}", _frame(rows(), schema), apply, [current], notation.locale()
        )
        st.session_state[f"{name}_grid"] = shown

    def on_change() -> None:
        try:
            shown.produced[-1] = shown.apply(_changes(shown, schema))
        except InputError as error:
            shown.produced[-1] = None  # the grid goes back to the last values that held
            report(error)

    st.data_editor(
        shown.frame,
        key=shown.key,
        on_change=on_change,
        hide_index=True,
        placeholder="",
        column_config={column: _column(column, schema) for column in shown.frame.columns},
        **style,
    )


def _content(column: str, schema: Schema) -> str:
    return getattr(schema.field(column), "content", "").replace("minutes", "amount")


def _frame(rows: Sequence[Mapping[str, Any]], schema: Schema) -> pd.DataFrame:
    columns = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [None if (value := row.get(name)) == math.inf else value for row in rows]
        if _content(name, schema) in ("time", "amount"):  # a number column reads 250.000 as 250
            decimals = min(_MOST_PADDING, decimals_for(set(filter(None, values))))
            values = [as_typed(value, _content(name, schema), decimals) or None for value in values]
        dtype = "Int64" if name == "row" else _DTYPES.get(_content(name, schema), "object")
        columns[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(columns)


def _column(name: str, schema: Schema) -> Any:
    config, field = st.column_config, schema.field(name)
    if name == "row":
        return config.NumberColumn("Row", disabled=True, format="%d", width=48)
    if field is None:
        return config.TextColumn(name.capitalize(), disabled=True, width="large")
    label = titled(schema.label(name).replace("Cash", load_noun().capitalize()), _unit_of(name))
    if name == "kind":
        return config.SelectboxColumn(label, options=KINDS)
    if name == "returns":
        return config.SelectboxColumn(label, options=("yes", "no"), help=_HELP[name])
    if field.content == "coordinate":
        return config.NumberColumn(label, format="%.5f", step=1e-7)
    if _content(name, schema) == "amount":
        return config.TextColumn(label, alignment="right", help=_HELP.get(name))
    if field.content == "whole":
        return config.NumberColumn(label, min_value=0, step=1, format="%d", help=_HELP.get(name))
    if field.content == "date":
        return config.DateColumn(label, format=date_format())
    return config.TextColumn(label)


def _unit_of(name: str) -> str:
    if name in _OF_THE_MAIN_LOAD:
        return cash_unit()
    now = notation.current()
    return now.currency if name in _OF_MONEY and now.has_rates else ""


def _changes(shown: _Shown, schema: Schema) -> Changes:
    def values(position: int, cells: GridRow) -> GridRow:
        is_numbered = "row" in shown.frame and position < len(shown.frame)
        row = int(shown.frame["row"][position]) if is_numbered else position + 1
        return {
            name: typed_value(cell, _content(name, schema), Place(schema.noun.title(), row, name))
            for name, cell in cells.items()
            if schema.field(name)
        }

    state = st.session_state[shown.key]
    added = enumerate(state["added_rows"], start=len(shown.frame))
    return Changes(
        {int(at): values(int(at), cells) for at, cells in state["edited_rows"].items()},
        [values(at, cells) for at, cells in added],
        state["deleted_rows"],
    )
