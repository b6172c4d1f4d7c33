"""The map, or the plain plot that stands in for it on a plane."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit_folium import st_folium

from engine import settings
from engine.errors import InputError
from engine.model.evaluation import Evaluation
from engine.outputs.map import base_map, scene_layer
from engine.outputs.plane import plane_plot
from engine.outputs.scene import Scene, scene_of_plan, scene_of_sites
from pages.shell.session import Session
from pages.widgets import chart, text

_CLICKED = "clickable_map"


def of_plan(evaluation: Evaluation, van: str | None, height: int) -> None:
    _draw(scene_of_plan(evaluation, van), height)


def of_sites(session: Session, height: int, *, is_placing_depot: bool = False) -> None:
    try:
        sites = session.draft.sites
    except InputError:
        sites = ()
    if not sites:
        text.show("caption", "The map appears when the sites have positions.")
        return
    scene = scene_of_sites(sites, is_geographic=session.draft.file.is_geographic)
    _draw(scene, height, partial(_place_depot, session) if is_placing_depot else None)


def _draw(scene: Scene, height: int, on_click: Callable[[], None] | None = None) -> None:
    if not scene.is_geographic:
        chart.show(plane_plot(scene, height), "plane")
        return
    st_folium(
        base_map(scene, settings.tiles_url(), is_dark=st.context.theme.type == "dark"),
        feature_group_to_add=scene_layer(scene),
        key=_CLICKED if on_click else "map",
        height=height,
        use_container_width=True,
        returned_objects=["last_clicked"] if on_click else [],
        on_change=on_click,
        wrap_longitude=True,
    )


def _place_depot(session: Session) -> None:
    if click := st.session_state[_CLICKED].get("last_clicked"):
        session.change(depot=(round(click["lng"], 6), round(click["lat"], 6)))
        st.session_state["is_placing_depot"] = False
