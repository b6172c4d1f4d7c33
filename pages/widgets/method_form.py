"""The choice of a method, its improvers and its parameters. `form` tells two forms apart."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.solvers.method import Parameter
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.runner import DEFAULT_SECONDS
from pages.state.session import Session
from pages.widgets.redraw import redraw


def method(form: str, default: str = "best") -> str:
    """Draws the list of methods, and returns the chosen one's name."""
    name: str = st.selectbox(
        "Method",
        METHODS,
        list(METHODS).index(default),
        lambda name: METHODS[name].label,
        **kept(form, "method"),
    )
    return name


def improvers(form: str, label: str = "Then improve with") -> list[str]:
    """Draws the list of improvers, and returns the chosen names."""
    names: list[str] = st.multiselect(
        label,
        IMPROVERS,
        format_func=lambda name: IMPROVERS[name].label,
        placeholder="Nothing",
        **kept(form, "improve"),
    )
    return names


def seconds(form: str, default: float = DEFAULT_SECONDS, **style: Any) -> float:
    """Draws the input for the time limit, and returns it."""
    label = style.pop("label", "Time limit (seconds)")
    return float(st.number_input(label, 1, 3600, int(default), **kept(form, "seconds"), **style))


def parameters(form: str, name: str) -> None:
    """Draws an input for each parameter of the method `name`, and one for the seed."""
    for parameter in METHODS[name].parameters:
        _input(parameter, kept(form, f"{name}.{parameter.name}"))
    st.number_input("Seed", 0, 2**31 - 1, **kept(form, "seed"))


def start_button(session: Session, label: str, start: Callable[[], None], is_blocked: bool) -> None:
    """Draws the button that starts a form's job.

    It has no callback: that would be the last run's, without a number typed just before the click.
    """
    if st.button(label, type="primary", disabled=is_blocked) and not is_blocked:
        session.attempt(start)
        redraw()


def chosen(form: str) -> dict[str, Any]:
    """The form's values, as the keyword arguments of a solve."""
    values = {
        key: st.session_state[f"{form}.{key}"] for key in ("method", "improve", "seconds", "seed")
    }
    name = values["method"]
    own = {
        p.name: st.session_state.get(f"{form}.{name}.{p.name}", p.default)
        for p in METHODS[name].parameters
    }
    return {**values, "parameters": own}


def _input(parameter: Parameter, binding: dict[str, Any]) -> None:
    if isinstance(parameter.default, bool):
        st.toggle(parameter.label, parameter.default, help=parameter.help, **binding)
        return
    st.number_input(
        parameter.label,
        parameter.minimum,
        parameter.maximum,
        parameter.default,
        help=parameter.help,
        placeholder=f"Sweep {parameter.minimum} to {parameter.maximum}",
        **binding,
    )


def kept(form: str, name: str) -> dict[str, Any]:
    """The keyword arguments with which an input keeps its value for the whole session."""
    return {"key": f"{form}.{name}", "persist_state": "session"}
