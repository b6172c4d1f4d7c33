"""The route board, on which stops are dragged."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from engine.editing import moves
from engine.editing.roster import InsertionPlace, VisitRef
from engine.editing.state import State
from engine.outputs.board import board_columns
from pages.state.session import Session

_ASSETS = Path(__file__).parent / "assets"
_KEY = "board"

_component = st.components.v2.component(
    "cashroute_board",
    html='<div class="board"></div>',
    css=(_ASSETS / "board.css").read_text(encoding="utf-8"),
    js=(_ASSETS / "board.js").read_text(encoding="utf-8"),
)


def show(session: Session, state: State, height: int) -> None:
    """Draws the board, `height` pixels tall."""
    columns = [
        {**vars(column), "cards": [vars(card) for card in column.cards]}
        for column in board_columns(state.evaluation)
    ]
    data = {
        "columns": columns,
        "van": session.focus.van,
        "selected": session.focus.site_ids,
        "step": session.workspace.work.history.step.id,
        "drops": st.session_state.get("board_drops", 0),  # a drop that changes nothing ends too
        "height": height,
    }
    _component(key=_KEY, data=data, height=height, on_event_change=partial(_handle, session))


def _handle(session: Session) -> None:
    event: dict[str, Any] = st.session_state[_KEY].get("event") or {}
    match event.get("kind"):
        case "select":
            session.focus.toggle(VisitRef(**event["spot"]))
        case "van":
            session.focus.zoom(None if event["vehicle"] == session.focus.van else event["vehicle"])
        case "drop":
            st.session_state["board_drops"] = st.session_state.get("board_drops", 0) + 1
            if event["step"] == session.workspace.work.history.step.id:
                _drop(session, VisitRef(**event["spot"]), event["vehicle"], event["index"])
            else:
                session.error = "The plan changed while you were dragging. Nothing was moved."


def _drop(session: Session, visit: VisitRef, vehicle: str | None, index: int | None) -> None:
    """Moves a dragged visit. No vehicle means the tray; no index means the van's best place."""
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
