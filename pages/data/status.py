"""The Data page's status: the problem's summary, its notices, and the day and depot."""

import datetime as dt
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.wording import counted, weekday_date
from engine.intake.draft import MissingDayError, MissingDepotError
from engine.outputs.input_summary import draft_summary
from engine.tables.notice_order import arranged
from engine.tables.notices import AmbiguityError, MissingColumnError, Notice, UnknownProjectionError
from engine.workspace import daily_orders, registers, units
from pages.state.session import Session
from pages.widgets import bound_inputs, links, questions, text, undo

_NEXT_STEPS = {
    MissingDepotError: "Click the map, or choose a listed site above it.",
    MissingDayError: "The list is above the map.",
    MissingColumnError: "Use the Columns tab.",
    UnknownProjectionError: "The Columns tab takes a coordinate system.",
}
_MOST_DEPOT_CHOICES = 5000


def summary(session: Session) -> None:
    """Shows the problem's summary, or why it cannot be planned and what to do next."""
    workspace = session.workspace
    obstacle = workspace.obstacle
    with st.container(horizontal=True, vertical_alignment="center"):
        if obstacle is None:
            text.show("info", f"{draft_summary(session.draft)} {session.draft.origin}")
            if not session.draft.register_id:
                st.button(
                    "Keep as a register",
                    on_click=session.attempt,
                    args=[registers.make_register, workspace],
                    help="Keeps the sites, depots, fleet, rules and roads. "
                    "After that, a day needs only ids and amounts.",
                )
            if st.button("Go to Routes", type="primary"):
                st.switch_page(links.page("routes"))
        else:
            text.show("warning", f"{obstacle} {_NEXT_STEPS.get(type(obstacle), '')}")
        if len(workspace.work.history.steps) > 1:
            undo.undo_and_redo(session)
        if workspace.earlier_work and not workspace.work.history.last_planned:
            st.button(
                "Close this file",
                on_click=workspace.open_work,
                args=[workspace.earlier_work],
                help="Goes back to the plan that was open before.",
            )
    if isinstance(obstacle, AmbiguityError):
        questions.answers(obstacle.choices, session.answer, "question")


def notices(session: Session) -> None:
    """Shows the notices on the file and the problem, with buttons for any choices."""
    found: list[Notice] = []
    with suppress(InputError):
        found += session.draft.notices
        found += session.draft.problem_notices
    found = arranged(found)
    if not found:
        return
    with st.expander(counted(len(found), "notice"), expanded=True).container(gap="xsmall"):
        for index, notice in enumerate(found):
            text.show("warning", str(notice))
            questions.answers(notice.choices, session.answer, f"notice_{index}")


def day_and_depot(session: Session) -> bool:
    """Draws the currency, day and depot. Returns whether a click on the map places the depot."""
    draft = session.draft
    try:
        dates, rows = draft.site_list.dates, draft.rows_of_the_day
    except InputError:
        return False
    sites = {row.site.id: row.site for row in rows[:_MOST_DEPOT_CHOICES] if row.site}
    if not sites and draft.day is None:
        return False
    has_own = any(row.site and row.site.kind == "depot" for row in rows)
    labels: dict[Any, str] = {None: "As in the file"} if has_own else {}
    if isinstance(draft.depot, tuple):
        x, y = draft.depot
        labels[draft.depot] = f"{y:g}, {x:g}" if draft.file.is_geographic else f"{x:g}, {y:g}"
    labels |= {site.id: f"{site.label} ({site.id})" for site in sites.values()}

    with st.container(horizontal=True, vertical_alignment="bottom"):
        set_currency = partial(session.attempt, units.set_currency, session.workspace)
        bound_inputs.line(
            "Currency", draft.units.currency, set_currency, placeholder="Not set", width=80
        )
        if len(dates) > 1 or draft.day not in (None, *dates):
            days = {day: weekday_date(day, with_year=True) for day in dates}
            bound_inputs.choice("Day", days, draft.day, partial(_choose_day, session))
        bound_inputs.choice("Depot", labels, draft.depot, lambda depot: session.change(depot=depot))
        if not draft.file.is_geographic:
            return False
        return not (has_own or draft.depot) or st.toggle("Click the map", key="is_placing_depot")


def place_depot(session: Session, lat: float, lon: float) -> None:
    session.change(depot=(lon, lat))
    st.session_state["is_placing_depot"] = False


def _choose_day(session: Session, day: dt.date) -> None:
    if session.draft.register_id and session.draft.orders:
        session.attempt(daily_orders.choose_day, session.workspace, day)
    else:
        session.change(day=day)
