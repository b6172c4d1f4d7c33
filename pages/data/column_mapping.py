"""The Columns tab: how each column of the file was understood, and inputs to correct it."""

from functools import partial

import streamlit as st

from engine.base.errors import InputError
from engine.intake.columns import SITES
from engine.tables.options import ReadOptions
from engine.tables.table import Column
from pages.state.session import Session
from pages.widgets import bound_inputs, text

_MOST_COLUMNS = 80


def show(session: Session) -> None:
    file = session.draft.file
    try:
        table = file.understood_table
    except InputError:
        table = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button("Swap latitude and longitude", on_click=_swap, args=[session], disabled=not table)
        st.button(
            "Forget my choices",
            on_click=partial(session.attempt, session.workspace.read_with),
            args=[ReadOptions()],
            disabled=file.options == ReadOptions(),
        )
        bound_inputs.line(
            "Coordinate system, if projected",
            file.options.crs or "",
            lambda code: session.answer({"crs": code.strip() or None}),
            placeholder="EPSG:32635",
        )
    if table is None:
        return
    if len(file.sheets) > 1:
        names = {sheet.name: sheet.name for sheet in file.sheets}
        bound_inputs.choice(
            "Sheet", names, table.sheet.name, lambda name: session.answer({"sheet": name})
        )
    with st.container(gap="xsmall"):
        for index, column in enumerate(table.columns[:_MOST_COLUMNS]):
            _mapping_row(session, index, column)
    st.caption("Your choices are remembered for the next file with this header.")


def _mapping_row(session: Session, index: int, column: Column) -> None:
    header, examples, meaning = st.columns([2, 3, 2], vertical_alignment="center")
    header.text(column.header)
    with examples:
        text.show("caption", " · ".join(example[:30] for example in column.examples))
    labels = {"": "Not used", **{field.name: field.label for field in SITES.fields}}
    labels.setdefault(column.name, column.name)
    with meaning:
        bound_inputs.choice(
            f"Meaning of column {index + 1}",
            labels,
            column.name,
            partial(_remap, session, column.header),
            label_visibility="collapsed",
        )


def _remap(session: Session, header: str, name: str) -> None:
    axes = {"lat": "lon", "lon": "lat"}
    shown = {
        c.header: c.name for c in session.draft.file.understood_table.columns if c.name in axes
    }
    if name not in axes:
        session.answer({"columns": {header: name}})
        return
    # The planner has now said which is which. The column that had this meaning takes the other.
    is_trade = header in shown
    others = {h: axes[name] for h, was in shown.items() if is_trade or was != name}
    session.answer({"columns": {**others, header: name}, "axes": "as-named"})


def _swap(session: Session) -> None:
    try:
        is_swapped = session.draft.file.contents.is_swapped
    except InputError:
        is_swapped = session.draft.file.options.axes == "swapped"
    session.answer({"axes": "as-named" if is_swapped else "swapped"})
