"""The planner's own decisions, which the next solve must keep."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.model.locks import Locks, Pin
from engine.model.problem import Problem
from engine.wording import counted
from pages.shell.session import Session
from pages.widgets import text

_KINDS = {
    "routes": "A whole route",
    "beginnings": "A route's first stops",
    "pins": "A stop to a van",
    "pairs": "Two stops back to back",
}


def show(session: Session) -> None:
    plan, locks = session.plan_on_show, session.draft.locks
    if plan is None:
        st.caption("Locks refer to the vans of a plan. Solve once, then come back.")
    elif not session.obstacle:
        _form(session, session.draft.problem)
    for kind in _KINDS:
        for index, lock in enumerate(getattr(locks, kind)):
            with st.container(horizontal=True, vertical_alignment="center"):
                text.show("info", _describe(session, kind, lock))
                st.button(
                    "Remove", key=f"{kind}_{index}", on_click=_remove, args=[session, kind, lock]
                )


def _form(session: Session, problem: Problem) -> None:
    assert session.plan is not None
    routes = {route.vehicle: route for route in session.plan.evaluation.plan.routes}
    stops = {stop.id: f"{stop.label} ({stop.id})" for stop in problem.stops}
    kind = st.radio("What to lock", _KINDS, format_func=_KINDS.__getitem__, horizontal=True)

    def choose_stop(label: str, index: int = 0) -> str:
        return st.selectbox(label, stops, min(index, len(stops) - 1), format_func=stops.__getitem__)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        lock: Any = None
        if kind == "pairs":
            lock = choose_stop("First"), choose_stop("Straight after it", 1)
        elif route := routes.get(st.selectbox("Van to lock", routes) or ""):
            lock = route
            if kind == "pins":
                lock = Pin(choose_stop("Stop"), route.vehicle, route.vehicle_type)
            if kind == "beginnings":
                count = st.number_input("First visits", 1, max(1, len(route.visits) - 2))
                lock = replace(route, visits=route.visits[: 1 + count])
        st.button("Lock", on_click=_add, args=[session, kind, lock], disabled=not (lock and stops))


def _describe(session: Session, kind: str, lock: Any) -> str:
    sites = session.plan.evaluation.problem.sites if session.plan else ()
    labels = {site.id: site.label for site in sites}
    match kind:
        case "routes":
            return f"{lock.vehicle} keeps its whole route."
        case "beginnings":
            return f"{lock.vehicle} keeps its first {counted(len(lock.visits) - 1, 'visit')}."
        case "pins":
            return f"{labels.get(lock.stop, lock.stop)} is served by {lock.vehicle}."
        case _:
            first, second = (labels.get(stop, stop) for stop in lock)
            return f"{second} comes straight after {first}."


def _with(locks: Locks, kind: str, items: list[Any]) -> Locks:
    changes: dict[str, Any] = {kind: tuple(dict.fromkeys(items))}
    return replace(locks, **changes)


def _add(session: Session, kind: str, lock: Any) -> None:
    locks = _with(session.draft.locks, kind, [*getattr(session.draft.locks, kind), lock])
    with session.reporting_errors():
        replace(session.draft.problem, locks=locks)  # refuses a lock that contradicts another
        session.change(locks=locks)


def _remove(session: Session, kind: str, lock: Any) -> None:
    kept = [other for other in getattr(session.draft.locks, kind) if other != lock]
    session.change(locks=_with(session.draft.locks, kind, kept))
