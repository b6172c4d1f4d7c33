"""An editable table of canonical columns."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.base.errors import InputError, Place
from engine.model.site import KINDS
from engine.tables.schema import Schema
from engine.tables.values.typed import as_typed, typed_value

GridRow = dict[str, Any]

_HELP = {
    "returns": "With no, the route ends at its last stop, and not at a depot.",
    "priority": "The higher the number, the later a stop is dropped when vans are short.",
    "stock": "At a depot or branch, the most cash that all vans may load. Blank is no limit, but a "
    "branch that orders cash then has none to give. At an ATM, the cash in it, for the week.",
}
_DTYPES = {"minutes": "float64", "coordinate": "float64", "whole": "Int64"}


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
    if shown is None or shown.key not in st.session_state or shown.produced[-1] is not current:
        serial = st.session_state[f"{name}_serial"] = st.session_state.get(f"{name}_serial", 0) + 1
        shown = _Shown(f"{name}_{serial}", _frame(rows(), schema), apply, [current])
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
    return getattr(schema.field(column), "content", "")


def _frame(rows: Sequence[Mapping[str, Any]], schema: Schema) -> pd.DataFrame:
    columns = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [None if (value := row.get(name)) == math.inf else value for row in rows]
        if _content(name, schema) in ("time", "amount"):  # a number column reads 250.000 as 250
            values = [as_typed(value, _content(name, schema)) or None for value in values]
        dtype = "Int64" if name == "row" else _DTYPES.get(_content(name, schema), "object")
        columns[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(columns)


def _column(name: str, schema: Schema) -> Any:
    config, field = st.column_config, schema.field(name)
    if name == "row":
        return config.NumberColumn("Row", disabled=True, format="%d", width=48)
    if field is None:
        return config.TextColumn(name.capitalize(), disabled=True, width="large")
    label = schema.label(name)
    if name == "kind":
        return config.SelectboxColumn(label, options=KINDS)
    if name == "returns":
        return config.SelectboxColumn(label, options=("yes", "no"), help=_HELP[name])
    if field.content == "coordinate":
        return config.NumberColumn(label, format="%.5f", step=1e-7)
    if field.content == "amount":
        return config.TextColumn(label, alignment="right", help=_HELP.get(name))
    if field.content in _DTYPES:
        step = 1 if field.content == "whole" else None
        return config.NumberColumn(
            label, min_value=0, step=step, format="localized", help=_HELP.get(name)
        )
    return config.DateColumn(label) if field.content == "date" else config.TextColumn(label)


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
