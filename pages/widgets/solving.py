"""Choosing a method, starting it, and watching it run."""

import streamlit as st

from engine.editing.resolving import Resolve
from engine.outputs.cost_curve import cost_curve
from engine.solvers.method import Parameter
from engine.solvers.registry import DEFAULT_SECONDS, METHODS
from engine.wording import amount, counted
from pages.shell.session import Session
from pages.shell.welcome import Welcome
from pages.widgets import chart, text

_POLL_S = 0.4
_WELCOME_PATIENCE_S = 20


def wait_for_welcome(session: Session) -> None:
    with st.container():
        if isinstance(session.solve, Welcome):
            with st.spinner("Planning the sample day"):
                session.solve.job.wait(_WELCOME_PATIENCE_S)
            session.collect_results()


def controls(session: Session) -> None:
    only: list[str] = []
    with st.popover("Method"):
        name = st.selectbox(
            "Method",
            METHODS,
            format_func=lambda name: METHODS[name].label,
            key="method",
            persist_state="session",
        )
        st.caption(METHODS[name].summary)
        st.number_input(
            "Time limit (seconds)",
            1,
            3600,
            int(DEFAULT_SECONDS),
            key="seconds",
            persist_state="session",
        )
        if (plan := session.state.plan) and METHODS[name].takes_start:
            vans = [route.vehicle for route in plan.routes]
            only = st.multiselect("Routes to solve", vans, placeholder="All that are not locked")
            st.toggle("Start from the open plan", value=True, key="warm", persist_state="session")
        with st.expander("Parameters"):
            st.number_input("Seed", 0, 2**31 - 1, key="seed", persist_state="session")
            for parameter in METHODS[name].parameters:
                _input(name, parameter)

    st.button(
        f"Solve {counted(len(only), 'route')}" if only else "Solve",
        key="solve",
        type="primary",
        disabled=session.solve is not None or session.obstacle is not None,
        on_click=start,
        args=[session, only],
    )


def start(session: Session, only: list[str]) -> None:
    settings = st.session_state
    method = METHODS[settings["method"]]
    with session.reporting_errors():
        session.start_solve(
            method.name,
            only,
            is_warm=settings.get("warm", True),
            seconds=settings["seconds"],
            seed=settings["seed"],
            parameters={p.name: settings[f"{method.name}.{p.name}"] for p in method.parameters},
        )


def progress(session: Session) -> None:
    if session.solve:
        _watch(session.solve)


def _input(method: str, parameter: Parameter) -> None:
    st.number_input(
        parameter.label,
        parameter.minimum,
        parameter.maximum,
        parameter.default,
        help=parameter.help,
        key=f"{method}.{parameter.name}",
        persist_state="session",
    )


@st.fragment(run_every=_POLL_S)
def _watch(solve: Resolve) -> None:
    job = solve.job
    if not job.is_running:
        st.rerun()
    priced = job.priced
    status, curve = st.container(border=True).columns(2, vertical_alignment="center")
    with status:
        label = "Looking for a first plan"
        if priced:
            label = f"Best cost so far: {amount(priced[-1].cost or 0)}"
            label += f", with {counted(priced[-1].unserved, 'stop')} unserved" * bool(
                priced[-1].unserved
            )
        st.progress(job.fraction, "Stopping" if job.was_stopped else label)
        if job.note:
            text.show("caption", job.note)
        st.button("Stop", on_click=solve.stop, help="Keeps the best plan found so far.")
    with curve:
        now_s = job.news[-1].progress.elapsed_s if job.news else 0
        chart.show(cost_curve(priced, now_s, 120), "cost_curve")
