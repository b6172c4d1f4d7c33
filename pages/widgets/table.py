"""Rows to read, with clock times, and numbers in the planner's notation."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine.base import notation
from engine.base.wording import clock, number
from engine.outputs.column_format import decimals_by_column
from engine.outputs.tables import Row, TimeOfDay

_ROW_HEIGHT = 33


def show(rows: list[Row], most_height: int = 400, shaded: Sequence[str] = ()) -> None:
    """Draws a table. Filled cells of the `shaded` columns stand out. Heights are in pixels."""
    frame = pd.DataFrame(rows).map(lambda v: clock(v.minutes) if isinstance(v, TimeOfDay) else v)
    if shaded:
        frame = frame.astype(dict.fromkeys(shaded, float))
    needed = decimals_by_column(rows)
    decimals = {name: needed.get(name, 0) for name in frame.select_dtypes("number").columns}
    # The grid itself can write English numbers, which spares a slow Styler. Both keep the sorting.
    is_styled = bool(shaded) or notation.locale() != notation.DEFAULT_LOCALE
    formats = {n: st.column_config.NumberColumn(format=f"%,.{d}f") for n, d in decimals.items()}
    st.dataframe(
        _styled(frame, decimals, shaded) if is_styled else frame,
        hide_index=True,
        column_config=None if is_styled else formats,
        placeholder="",
        height="auto" if _ROW_HEIGHT * (len(rows) + 1) <= most_height else most_height,
    )


def _styled(frame: pd.DataFrame, decimals: dict[str, int], shaded: Sequence[str]) -> Any:
    writers: Any = {name: partial(number, decimals=count) for name, count in decimals.items()}
    return frame.style.format(writers, na_rep="").map(_shade, subset=list(shaded))


def _shade(value: Any) -> str:
    return "" if pd.isna(value) else "background-color: rgba(47, 134, 201, 0.25)"
