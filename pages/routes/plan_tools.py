"""The tools for the whole plan: its improvers, fleet, locks and history."""

from functools import partial

import streamlit as st

from engine.base.errors import InputError, Place
from engine.base.wording import clock
from engine.editing import amendments, locking
from engine.editing.state import State
from engine.model.problem import Problem
from engine.solvers.registry import IMPROVERS
from engine.tables.values.typed import typed_value
from pages.routes import menu, method_menu, urgent_order
from pages.state.session import Session
from pages.widgets import locks, text, undo


def show(session: Session) -> None:
    """Draws the menus Improve, Urgent for a day of orders, Add a van and Locks."""
    problem = session.draft.problem
    menu.show(
        session, "Improve", partial(_improvers, session), disabled=bool(session.workspace.solve)
    )
    if session.draft.orders:
        menu.show(session, "Urgent", partial(urgent_order.form, session))
    menu.show(session, "Add a van", partial(_vans, session, problem))
    count = sum(1 for _ in locking.locks_in_words(problem, problem.locks))
    menu.show(session, f"Locks ({count})" if count else "Locks", partial(_locks, session))


def history(session: Session) -> None:
    """Draws Undo, Redo and the History menu."""
    undo.undo_and_redo(session)
    menu.show(session, "History", partial(_steps, session))


def _steps(session: Session) -> None:
    history = session.workspace.work.history
    for position, step in reversed(list(enumerate(history.steps))):
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(gap=None):
                text.show("caption" if position > history.present else "plain", step.label)
                made = text.when(step.made_at, step.author) if step.made_at else ""
                for line in filter(None, (step.effect, made)):
                    text.show("caption", line)
            is_present = position == history.present
            st.button(
                "Now" if is_present else "Go here",
                key=f"step_{step.id}",
                on_click=session.go_to,
                args=[position],
                disabled=is_present,
            )


def _improvers(session: Session) -> None:
    for name, improver in IMPROVERS.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(improver.label, on_click=method_menu.improve, args=[session, name], width=130)
            text.show("caption", improver.summary)


def _vans(session: Session, problem: Problem) -> None:
    for vehicle in problem.fleet:
        size = "no limit" if vehicle.count is None else f"{vehicle.count:,} now"
        st.button(
            text.as_label(f"One more {vehicle.name} ({size})"),
            on_click=session.edit,
            args=[amendments.add_van, vehicle.name],
            disabled=vehicle.count is None,
            width="stretch",
        )


def _locks(session: Session) -> None:
    if not locks.lock_list(session):
        st.caption("To lock a route, click its van. To pin or pair a stop, click the stop.")
    with (
        st.form("freeze", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Freeze what has been driven by",
            clock(_midday_min(session.state)),
            key="freeze_at",
            help="Nothing is then planned before this time, and what was loaded stays loaded. "
            "A van that is out delivers only what it has on board, or fetches by reloading.",
        )
        st.form_submit_button("Freeze", on_click=_freeze, args=[session])


def _midday_min(state: State) -> float:
    """The mean of the routes' midpoints in time, to the nearest quarter of an hour."""
    days = [journey.timetable for journey in state.evaluation.journeys]
    middles = [(day.start_min + day.end_min) / 2 for day in days]
    return 15 * round(sum(middles) / max(1, len(middles)) / 15)


def _freeze(session: Session) -> None:
    with session.reporting_errors():
        until_min = typed_value(st.session_state["freeze_at"], "time", Place("Freeze"))
        if until_min is None:
            raise InputError("Give the time up to which the day is driven, such as 11:30.")
        session.edit(locking.freeze, until_min)
