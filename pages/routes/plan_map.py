"""The plan on a map whose sites can be chosen, added and dragged to another route."""

from functools import partial
from typing import Any

import streamlit as st

from engine.base.wording import load_noun
from engine.editing import moves
from engine.editing.roster import Roster, VisitRef
from engine.editing.state import State
from engine.outputs.map import Assets, ScriptCall
from engine.outputs.scene import for_editing, scene_of_plan, shaded_by_cash, with_earlier_routes
from pages.routes.components import ASSETS
from pages.state.session import Session
from pages.widgets import site_map

_KEY = "plan_map"
_SCRIPTS = "map_tools.js", "map_drag.js", "map_tools.css"
_HEIGHT = 515  # until the style sheet fits it to the window


def show(session: Session, state: State, roster: Roster) -> None:
    """Draws the map with its tools. During a review, it shows the earlier routes too."""
    focus = session.focus
    van = focus.van_on_the_road(state.evaluation)
    scene = scene_of_plan(state.evaluation, van, focus.site_ids)
    scene = for_editing(scene, roster, state.hand_moves)
    if focus.is_shaded:
        scene = shaded_by_cash(scene, state.evaluation)
    if before := session.workspace.under_review:
        scene = with_earlier_routes(scene, before.evaluation, state.evaluation, van)
    base = site_map.backdrop(scene, _KEY)
    Assets(*(ASSETS / name for name in _SCRIPTS)).add_to(base)
    ScriptCall("addTools", {"load": load_noun()}).add_to(base)
    subject = f"{session.workspace.work.history.steps[0].id} {van}"
    site_map.mount(base, scene, _KEY, _HEIGHT, subject, on_change=partial(_handle, session))


def _handle(session: Session) -> None:
    event: dict[str, Any] = st.session_state[_KEY]
    match event.get("kind"):
        case "select":
            session.focus.select(VisitRef(event["id"], session.focus.van))
        case "extend":
            session.focus.extend([event["id"]])
        case "area":
            session.focus.select_group(event["ids"])
        case "drop":
            session.edit(moves.give, event["ids"], event["van"] or None)
            session.focus.select_group(event["ids"])
        case "shade":
            session.focus.is_shaded = not session.focus.is_shaded
        case "add":
            session.focus.new_stop_at = tuple(event["point"])
        case "correct":
            session.focus.correction = event["id"], tuple(event["point"])
