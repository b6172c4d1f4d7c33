"""Rows to read, with clock times and thousands separators."""

import pandas as pd
import streamlit as st

from engine.outputs.tables import Row, TimeOfDay
from engine.wording import clock

_ROW_HEIGHT = 33


def show(rows: list[Row], most_height: int = 400) -> None:
    frame = pd.DataFrame(rows).map(lambda v: clock(v.minutes) if isinstance(v, TimeOfDay) else v)
    numbers = st.column_config.NumberColumn(format="localized")
    st.dataframe(
        frame,
        hide_index=True,
        column_config=dict.fromkeys(frame.select_dtypes("number").columns, numbers),
        placeholder="",
        height="auto" if _ROW_HEIGHT * (len(rows) + 1) <= most_height else most_height,
    )
