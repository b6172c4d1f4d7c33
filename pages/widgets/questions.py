"""The buttons that answer a question about how a file is to be read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from engine.tables.notices import Choice
from pages.widgets import text


def answers(
    choices: Sequence[Choice], answer: Callable[[Mapping[str, Any]], None], key: str
) -> None:
    """Draws a button for each choice. A click passes that choice's changes to `answer`."""
    if choices:
        with st.container(horizontal=True):
            for index, choice in enumerate(choices):
                label = text.as_label(choice.label)
                st.button(label, key=f"{key}_{index}", on_click=answer, args=[choice.changes])
