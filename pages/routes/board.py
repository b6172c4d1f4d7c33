"""The route board, on which stops are dragged."""

from functools import partial
from typing import Any

import streamlit as st

from engine.editing import moves
from engine.editing.roster import InsertionPlace, VisitRef
from engine.editing.state import State
from engine.outputs.board import board_columns
from pages.routes.components import component
from pages.state.session import Session

_KEY = "board"

_component = component("board", html='<div class="board"></div>')


def show(session: Session, state: State, taken: int) -> None:
    """Draws the board, under `taken` pixels of another view. With none, it has the whole screen."""
    columns = [
        {**vars(column), "cards": [vars(card) for card in column.cards]}
        for column in board_columns(state.evaluation, state.hand_moves)
    ]
    data = {
        "columns": columns,
        "van": session.focus.van,
        "selected": session.focus.site_ids,
        "step": session.workspace.work.history.step.id,
        "drops": st.session_state.get("board_drops", 0),  # a drop that changes nothing ends too
        "taken": taken,
    }
    _component(key=_KEY, data=data, on_event_change=partial(_handle, session))


def _handle(session: Session) -> None:
    event: dict[str, Any] = st.session_state[_KEY].get("event") or {}
    match event.get("kind"):
        case "select":
            session.focus.toggle(VisitRef(**event["spot"]))
        case "extend":
            session.focus.extend(event["ids"])
        case "van":
            session.focus.zoom(None if event["vehicle"] == session.focus.van else event["vehicle"])
        case "drop":
            st.session_state["board_drops"] = st.session_state.get("board_drops", 0) + 1
            if event["step"] == session.workspace.work.history.step.id:
                _drop(session, VisitRef(**event["spot"]), event["vehicle"], event["index"])
            else:
                session.error = "The plan changed while you were dragging. Nothing was moved."


def _drop(session: Session, visit: VisitRef, vehicle: str | None, index: int | None) -> None:
    """Moves a dragged visit. No vehicle means the tray; no index means the van's best place.

    A visit that is selected with others takes them along to another van, each to its best place.
    """
    if visit.id in (group := session.focus.group) and vehicle != visit.vehicle:
        session.edit(moves.give, group, vehicle)
        return
    if vehicle == visit.vehicle and (
        vehicle is None or index in (None, visit.index, visit.index + 1)
    ):
        return
    if vehicle is None:
        session.edit(moves.unserve, visit)
    elif index is None:
        session.edit(moves.move_to_best, visit, vehicle)
    else:
        session.edit(moves.move, visit, InsertionPlace(vehicle, index))
    session.focus.follow(VisitRef(visit.id, vehicle))
