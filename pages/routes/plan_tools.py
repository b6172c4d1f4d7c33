"""The tools for the whole plan: its fleet, hand moves, locks and history."""

from functools import partial

import streamlit as st

from engine.base.errors import InputError, Place
from engine.base.wording import clock, number
from engine.editing import amendments, locking, moves
from engine.editing.state import State
from engine.model.problem import Problem
from engine.tables.values.typed import typed_value
from pages.routes import menu, urgent_order
from pages.state.session import Session
from pages.widgets import locks, text, undo

_MOST_LISTED = 20  # hand moves, the latest first


def show(session: Session) -> None:
    """Draws the menus Urgent for a day of orders, Add a van, By hand and Locks."""
    problem = session.draft.problem
    if session.draft.orders:
        menu.show(session, "Urgent", partial(urgent_order.form, session))
    menu.show(session, "Add a van", partial(_vans, session, problem))
    if by_hand := session.state.hand_moves:
        menu.show(session, f"◆ By hand ({number(len(by_hand))})", partial(_hand_moves, session))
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
                for line in filter(None, (step.effect_for_the_reader, made)):
                    text.show("caption", line)
            is_present = position == history.present
            st.button(
                "Now" if is_present else "Go here",
                key=f"step_{step.id}",
                on_click=session.go_to,
                args=[position],
                disabled=is_present,
            )


def _hand_moves(session: Session) -> None:
    state = session.state
    st.caption("Solve keeps these, until you release them.")
    stops = [move.stop for move in state.hand_moves]
    st.button("Release all", on_click=session.edit, args=[moves.release, stops], type="primary")
    for move in state.hand_moves[: -_MOST_LISTED - 1 : -1]:
        with st.container(horizontal=True, vertical_alignment="center"):
            text.show("plain", f"{state.problem.site(move.stop).label}: {move.description}")
            arguments = [moves.release, [move.stop]]
            st.button("Release", f"release {move.stop}", on_click=session.edit, args=arguments)


def _vans(session: Session, problem: Problem) -> None:
    for vehicle in problem.fleet:
        size = "no limit" if vehicle.count is None else f"{number(vehicle.count)} now"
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
