"""A map on a page."""

from collections.abc import Callable, Sequence
from functools import partial

import folium
import streamlit as st
from streamlit_folium import st_folium

from engine.base import settings
from engine.base.errors import InputError
from engine.model.evaluator.evaluation import Evaluation
from engine.model.site import Site
from engine.outputs.map import add_roads, base_map, region_of, scene_layer
from engine.outputs.scene import Scene, scene_of_plan, scene_of_sites
from pages.state.session import Session
from pages.widgets import text

Placer = Callable[[float, float], None]  # takes a latitude and a longitude

_CLICKED = "clickable_map"


def of_plan(evaluation: Evaluation, height: int, key: str = "map") -> None:
    of_scene(scene_of_plan(evaluation), height, key)


def of_scene(scene: Scene, height: int, key: str) -> None:
    mount(backdrop(scene, key), scene, key, height)


def of_sites(
    session: Session, height: int, place: Placer | None = None, unplaced: Sequence[Site] = ()
) -> None:
    """Draws the open sites with no routes, and the `unplaced` ones. A click goes to `place`."""
    try:
        sites = (*session.draft.sites, *unplaced)
    except InputError:
        sites = tuple(unplaced)
    if not sites:
        text.show("caption", "The map appears when the sites have positions.")
        return
    travel = None if session.workspace.obstacle or unplaced else session.draft.travel
    scene = scene_of_sites(sites, is_geographic=session.draft.file.is_geographic, travel=travel)
    base = backdrop(scene, "map")
    if place:
        clicked = partial(_pass_on_click, place)
        mount(base, scene, _CLICKED, height, on_change=clicked, returned=["last_clicked"])
    else:
        mount(base, scene, "map", height)


def backdrop(scene: Scene, key: str) -> folium.Map:
    """The base map for a scene. Its region is remembered under `key`, to keep the zoom."""
    region = region_of(scene, st.session_state.get(f"{key}_region"))
    st.session_state[f"{key}_region"] = region
    base = base_map(region, settings.tiles_url(), is_dark=st.context.theme.type == "dark")
    add_roads(base, scene)
    return base


def mount(
    base: folium.Map,
    scene: Scene,
    key: str,
    height: int,
    subject: str | None = None,
    *,
    on_change: Callable[[], None] | None = None,
    returned: Sequence[str] = (),
) -> None:
    """Puts a base map on the page, with the scene as a layer.

    It zooms afresh when `subject` changes. `returned` names the map's events to report.
    """
    st_folium(
        base,
        feature_group_to_add=scene_layer(scene, subject),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=list(returned),
        on_change=on_change,
        wrap_longitude=True,
    )


def _pass_on_click(place: Placer) -> None:
    if click := st.session_state[_CLICKED].get("last_clicked"):
        place(round(click["lat"], 6), round(click["lng"], 6))
