"""Inputs that always show a value held elsewhere, and report a change to it."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from engine.base.errors import InputError, Place
from engine.base.wording import date_format
from engine.tables.values.typed import as_typed, typed_value

Chosen = TypeVar("Chosen")


def choice(
    label: str,
    labels: Mapping[Any, str],
    value: object,
    change: Callable[[Any], None],
    **style: Any,
) -> None:
    """A select box over the keys of `labels`. Nothing is chosen if `value` is not among them."""
    values, texts = list(labels), list(labels.values())
    position = values.index(value) if value in labels else None

    def choose(index: int | None) -> None:
        if index is not None:
            change(values[index])

    # The browser holds the chosen text, so other texts make another input.
    binding = _binding(f"{label}_{hash(tuple(texts))}", position, choose)
    st.selectbox(label, range(len(values)), position, texts.__getitem__, **binding, **style)


def number(
    label: str,
    value: float | None,
    change: Callable[[Any], None],
    min_value: float,
    max_value: float,
    **style: Any,
) -> None:
    """A number input, of whole numbers if `min_value` is an int.

    With a `placeholder`, it can be emptied.
    """
    if value is not None:  # a file may hold what could not be typed here
        value = type(min_value)(value)
        min_value, max_value = min(min_value, value), max(max_value, value)
    binding = _binding(label, value, change)
    if style.get("placeholder"):  # only an input that starts empty can be emptied
        st.session_state[binding["key"]], value = value, None
    st.number_input(label, min_value, max_value, value, **binding, **style)


def fraction(
    label: str,
    value: float,
    change: Callable[[float], None],
    report: Callable[[InputError], None],
    limits: tuple[float, float],
    **style: Any,
) -> None:
    """An input for a number with decimals, in the planner's locale and not the browser's."""

    def read(typed: str) -> None:
        try:
            given = typed_value(typed, "amount", Place(label))
            if given is None or not limits[0] <= given <= limits[1]:
                least, most = (as_typed(limit, "amount") for limit in limits)
                raise InputError(f"It must be from {least} to {most}.", Place(label))
            change(given)
        except InputError as error:
            report(error)

    line(label, as_typed(value, "amount"), read, **style)


def date(label: str, value: dt.date, change: Callable[[dt.date], None], **style: Any) -> None:
    """An input for one date, which cannot be emptied."""
    binding = _binding(label, value, lambda day: change(day or value))
    st.date_input(label, value, format=date_format(), **binding, **style)


def switch(label: str, value: bool, change: Callable[[bool], None], **style: Any) -> None:
    """An on-off toggle."""
    st.toggle(label, value, **_binding(style.pop("key", label), value, change), **style)


def line(label: str, value: str, change: Callable[[str], None], **style: Any) -> None:
    """An input for one line of text."""
    st.text_input(label, value, **_binding(label, value, change), **style)


def _binding(name: str, value: Chosen, change: Callable[[Chosen], None]) -> dict[str, Any]:
    """The key and callback that tie an input to `value`.

    The value is set only when it differs. Sent with every redraw, it would undo an entry made while
    that redraw was on its way.
    """
    key = f"bound_{name}"
    if st.session_state.get(key, value) != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}
