"""The dialog that confirms a site's corrected position."""

import streamlit as st

from engine.base.errors import InputError
from engine.editing import amendments
from engine.editing.changes import effect_in_words
from engine.model.travel.source import Point
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw


@st.dialog("Correct position")
def confirm(session: Session, site_id: str, point: Point) -> None:
    """Says how far the site would move, and what that does to the plan."""
    state, summary = session.state, st.container()
    point = _coordinates(point, state.problem.travel.is_geographic)
    try:
        edit = amendments.move_site(state, site_id, point)
    except InputError as error:
        text.show("error", str(error))
        return
    with summary:
        name, shift = (
            state.problem.site(site_id).label,
            amendments.distance_to(state, site_id, point),
        )
        text.show("warning", f"This changes the coordinates of {name} by {shift}.")
        if effect := effect_in_words(state.evaluation, edit.state.evaluation):
            text.show("caption", f"In this plan: {effect}.")
        if state.problem.site(site_id).is_stop:
            text.show("caption", 'To give it to another van, cancel and use "Move to".')
    with st.container(horizontal=True):
        if st.button("Correct it", type="primary"):
            session.edit(amendments.move_site, site_id, point)
            redraw()
        if st.button("Cancel"):
            redraw()


def _coordinates(point: Point, is_geographic: bool) -> Point:
    """Draws an input for each coordinate, and returns them."""

    def typed(label: str, value: float, most: float | None = None) -> float:
        return st.number_input(label, most and -most, most, float(value), 1e-4, "%.6f")

    with st.container(horizontal=True):
        if not is_geographic:
            return typed("x (km)", point[0]), typed("y (km)", point[1])
        latitude = typed("Latitude", point[1], 90.0)
        return typed("Longitude", point[0], 180.0), latitude
