"""The plan on a map whose sites can be chosen, added and moved."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from engine.editing import amendments
from engine.editing.roster import VisitRef
from engine.editing.state import State
from engine.outputs.map import ScriptCall, inline
from engine.outputs.scene import scene_of_plan, shaded_by_cash, with_earlier_routes
from pages.state.session import Session
from pages.widgets import site_map

_ASSETS = Path(__file__).parent / "assets"
_KEY = "plan_map"


def show(session: Session, state: State, height: int) -> None:
    """Draws the map with its tools. During a review, it shows the earlier routes too."""
    focus = session.focus
    van = focus.van_on_the_road(state.evaluation)
    scene = scene_of_plan(state.evaluation, van, focus.site_ids)
    if focus.is_shaded:
        scene = shaded_by_cash(scene, state.evaluation)
    if before := session.workspace.under_review:
        scene = with_earlier_routes(scene, before.evaluation, state.evaluation, van)
    base = site_map.backdrop(scene, _KEY)
    base.default_js.append(inline(_ASSETS / "map_tools.js"))
    base.default_css.append(inline(_ASSETS / "map_tools.css"))
    ScriptCall("addTools", {}).add_to(base)
    subject = f"{session.workspace.work.history.steps[0].id} {van}"
    site_map.mount(base, scene, _KEY, height, subject, on_change=partial(_handle, session))


def _handle(session: Session) -> None:
    event: dict[str, Any] = st.session_state[_KEY]
    match event.get("kind"):
        case "select":
            session.focus.select(VisitRef(event["id"], session.focus.van))
        case "area":
            session.focus.select_area(event["ids"])
        case "shade":
            session.focus.is_shaded = not session.focus.is_shaded
        case "add":
            session.focus.new_stop_at = tuple(event["point"])
        case "move":
            session.edit(amendments.move_site, event["id"], tuple(event["point"]))
