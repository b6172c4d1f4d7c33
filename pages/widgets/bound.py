"""Inputs that always show a value held elsewhere, and report a change to it."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

Value = TypeVar("Value")


def choice(
    label: str,
    labels: Mapping[Any, str],
    value: object,
    change: Callable[[Any], None],
    **style: Any,
) -> None:
    values, texts = list(labels), list(labels.values())
    position = values.index(value) if value in labels else None

    def choose(index: int | None) -> None:
        if index is not None:
            change(values[index])

    binding = _binding(style.pop("key", label), position, choose)
    st.selectbox(label, range(len(values)), format_func=texts.__getitem__, **binding, **style)


def number(label: str, value: float | None, change: Callable[[Any], None], **style: Any) -> None:
    if value is None or style.get("placeholder"):
        style["value"] = None  # lets the planner empty it
    st.number_input(label, **_binding(label, value, change), **style)


def switch(label: str, value: bool, change: Callable[[bool], None], **style: Any) -> None:
    st.toggle(label, **_binding(style.pop("key", label), value, change), **style)


def line(label: str, value: str, change: Callable[[str], None], **style: Any) -> None:
    st.text_input(label, **_binding(label, value, change), **style)


def _binding(name: str, value: Value, change: Callable[[Value], None]) -> dict[str, Any]:
    key = f"bound_{name}"
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}
