"""The form for a new stop, or for a change to a site."""

from collections.abc import Callable, Mapping
from statistics import median_low
from typing import Any

import streamlit as st

from engine.base.errors import InputError, Place
from engine.editing import amendments
from engine.editing.amendments import Cells
from engine.editing.roster import VisitRef
from engine.editing.state import Edit, State
from engine.intake.columns import IS_URGENT, SITES
from engine.intake.exported_plans import cells_of
from engine.model.problem import Problem
from engine.model.site import KIND_LABELS, Site
from engine.model.travel.source import Point
from engine.tables.values.typed import as_typed, typed_value
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw


@st.dialog("Add a stop")
def add(session: Session, point: Point) -> None:
    """Opens the dialog for a new stop at `point`, filled in with the stops' median values."""
    problem = session.draft.problem
    stops = problem.stops or problem.depots
    usual = {
        "kind": "atm",
        "demand": median_low(stop.demand for stop in stops),
        "service_min": median_low(stop.service_min for stop in stops),
    }

    def with_stop(state: State, cells: Cells) -> Edit:
        edit = amendments.add_stop(state, point, usual | dict(cells))
        (new,) = {site.id for site in edit.state.problem.sites} - {s.id for s in problem.sites}
        session.focus.select(VisitRef(new))
        return edit

    _form(session, problem, usual, "Add", with_stop)


@st.dialog("Change a site")
def change(session: Session, site: Site) -> None:
    """Opens the dialog that changes a site."""

    def with_changes(state: State, cells: Cells) -> Edit:
        return amendments.change_site(state, site.id, cells)

    _form(session, session.draft.problem, cells_of(site, ("x", "y")), "Apply", with_changes)


def _form(
    session: Session,
    problem: Problem,
    values: Mapping[str, Any],
    verb: str,
    make: Callable[[State, Cells], Edit],
) -> None:
    """Draws the form. On submission, `make` gets the cells that the planner has changed."""
    is_depot = values["kind"] == "depot"
    loads = ["demand", "pickup", *(f"demand_{name}" for name in problem.dimensions if name)]
    loads = [] if is_depot else loads
    loads += ["stock"] if values["kind"] in ("depot", "branch") else []
    changes: dict[str, Any] = {}
    with st.form("site", border=False):
        typed = _row(["name"], values) | _row(loads, values)
        typed |= _row(["open", "close", "service_min"], values)
        if not is_depot:
            kinds = [kind for kind in KIND_LABELS if kind != "depot"]
            kind = st.radio(
                "Kind", kinds, kinds.index(values["kind"]), KIND_LABELS.__getitem__, horizontal=True
            )
            changes |= {"kind": kind} if kind != values["kind"] else {}
            changes |= _urgency(problem, values)
        is_sent = st.form_submit_button(verb, type="primary")
    if is_sent:
        try:
            changes |= {name: _value(name, cell) for name, cell in typed.items()}
            if changes or "id" not in values:
                session.workspace.work.record(make(session.state, changes))
        except InputError as error:
            text.show("error", str(error))
        else:
            redraw()


def _row(names: list[str], values: Mapping[str, Any]) -> dict[str, str]:
    """Draws a row of text inputs, and returns the text of those that were changed."""
    typed = {}
    with st.container(horizontal=True):
        for name in names:
            shown = as_typed(values.get(name), _content(name).replace("minutes", "amount"))
            hint = "any time" if _content(name) == "time" else None
            if (
                cell := st.text_input(text.as_label(SITES.label(name)), shown, placeholder=hint)
            ) != shown:
                typed[name] = cell
    return typed


def _urgency(problem: Problem, values: Mapping[str, Any]) -> dict[str, int]:
    """Draws the Urgent switch, and returns the new priority and mark if it was switched."""
    others = [stop.priority for stop in problem.stops if stop.id != values.get("id")]
    highest = max(others, default=0)
    was_urgent = bool(values.get(IS_URGENT)) or values.get("priority", 0) >= max(highest, 1)
    is_urgent = st.toggle("Urgent: when vans are short, drop others first", was_urgent)
    changes = {"priority": highest + 1 if is_urgent else 0, IS_URGENT: int(is_urgent)}
    return {} if is_urgent == was_urgent else changes


def _content(name: str) -> str:
    return getattr(SITES.field(name), "content", "")


def _value(name: str, cell: str) -> Any:
    return typed_value(cell, _content(name).replace("minutes", "amount"), Place(SITES.label(name)))
