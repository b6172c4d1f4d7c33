"""Rows to read, with clock times and thousands separators."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from engine.base.wording import clock
from engine.outputs.tables import Row, TimeOfDay

_ROW_HEIGHT = 33


def show(rows: list[Row], most_height: int = 400, shaded: Sequence[str] = ()) -> None:
    """Draws a table. Filled cells of the `shaded` columns stand out. Heights are in pixels."""
    frame = pd.DataFrame(rows).map(lambda v: clock(v.minutes) if isinstance(v, TimeOfDay) else v)
    numbers = st.column_config.NumberColumn(format="localized")
    if shaded:
        frame = frame.astype(dict.fromkeys(shaded, float))
    st.dataframe(
        frame.style.map(_shade, subset=list(shaded)) if shaded else frame,
        hide_index=True,
        column_config=dict.fromkeys(frame.select_dtypes("number").columns, numbers),
        placeholder="",
        height="auto" if _ROW_HEIGHT * (len(rows) + 1) <= most_height else most_height,
    )


def _shade(value: Any) -> str:
    return "" if pd.isna(value) else "background-color: rgba(47, 134, 201, 0.25)"
