"""Choosing a method, starting it, and watching it run."""

import streamlit as st

from engine.jobs.solving import SolveJob
from engine.outputs.cost_curve import cost_curve
from engine.solvers.method import Parameter
from engine.solvers.registry import DEFAULT_SECONDS, METHODS
from engine.wording import amount, counted
from pages.shell.session import Session
from pages.widgets import chart, text

_POLL_S = 0.4
_WELCOME_PATIENCE_S = 20


def wait_for_welcome(session: Session) -> None:
    with st.container():
        if session.job and session.is_welcome_job:
            with st.spinner("Planning the sample day"):
                session.job.wait(_WELCOME_PATIENCE_S)
            session.collect_result()


def controls(session: Session) -> None:
    with st.popover("Method"):
        name = st.selectbox(
            "Method",
            METHODS,
            format_func=lambda name: METHODS[name].label,
            key="method",
            persist_state="session",
        )
        st.caption(METHODS[name].summary)
        seconds = st.number_input(
            "Time limit (seconds)",
            1,
            3600,
            int(DEFAULT_SECONDS),
            key="seconds",
            persist_state="session",
        )
        plan = session.plan_on_show if METHODS[name].takes_start else None
        is_warm = plan and st.toggle(
            "Start from the open plan", key="warm", persist_state="session"
        )
        with st.expander("Parameters"):
            seed = st.number_input("Seed", 0, 2**31 - 1, key="seed", persist_state="session")
            parameters = {each.name: _input(name, each) for each in METHODS[name].parameters}

    is_blocked = session.job is not None or session.obstacle is not None
    if st.button("Solve", type="primary", disabled=is_blocked):
        with session.reporting_errors():
            start = plan.evaluation.plan if plan and is_warm else None
            session.solve(name, seconds=seconds, seed=seed, start=start, parameters=parameters)
        st.rerun()


def progress(session: Session) -> None:
    if session.job:
        _watch(session, session.job)


def _input(method: str, parameter: Parameter) -> float:
    return st.number_input(
        parameter.label,
        parameter.minimum,
        parameter.maximum,
        parameter.default,
        help=parameter.help,
        key=f"{method}.{parameter.name}",
        persist_state="session",
    )


@st.fragment(run_every=_POLL_S)
def _watch(session: Session, job: SolveJob) -> None:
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
        st.button("Stop", on_click=session.stop, help="Keeps the best plan found so far.")
    with curve:
        now_s = job.news[-1].progress.elapsed_s if job.news else 0
        chart.show(cost_curve(priced, now_s, 120), "cost_curve")
