"""The folium map. It needs no network: Leaflet, the coast and the town names all come with it."""

import base64
import json
import math
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import folium
import numpy as np
from branca.element import MacroElement
from folium.elements import JSCSSMixin
from folium.template import Template
from xstatic.pkg import leaflet

from engine.geography.coast import borders_in, shores_in
from engine.geography.towns import Box, towns_in
from engine.model.travel.source import Point, Travel
from engine.outputs.palette import ink_on
from engine.outputs.scene import Scene
from engine.roads.road_travel import RoadTravel

_ASSETS = Path(__file__).parent / "assets"
_MOST_TOWNS = 600
_SMALLEST_SPAN = 0.25  # degrees
_WIDEST_KEPT_STEPS = 8
_MOST_ROAD_POINTS = 50_000
_STEPS_PER_DEGREE = 100_000


def base_map(region: Box | None, tiles_url: str | None, *, is_dark: bool = False) -> folium.Map:
    """A map with the backdrop of a region or, with no region, the axes of a plane."""
    style: dict[str, Any] = {"tiles": None, "prefer_canvas": True, "zoom_snap": 0.25}
    if region is None:
        base = folium.Map(crs="Simple", minZoom=-20, maxZoom=18, **style)
        ScriptCall("drawAxes", {"dark": is_dark}).add_to(base)
    else:
        base = folium.Map(maxZoom=18, **style)
        ScriptCall(
            "drawBackdrop", {**_backdrop(region), "tiles": tiles_url, "dark": is_dark}
        ).add_to(base)
    library = Path(leaflet.BASE_DIR)
    own = (_ASSETS / f"map_{part}.js" for part in ("backdrop", "markers", "scene"))
    base.default_js, base.default_css, base.glyphicons_css = [], [], ""
    Assets(library / "leaflet.js", *own, library / "leaflet.css", _ASSETS / "map.css").add_to(base)
    return base


def add_roads(base: folium.Map, scene: Scene) -> None:
    """Draws the roads round the depot, if the scene has any, up to what a redraw can carry."""
    if isinstance(scene.travel, RoadTravel) and scene.is_geographic:
        depots = [marker.point for marker in scene.markers if marker.kind == "depot"]
        east, north = np.round((depots or scene.focus)[0], 1).tolist()
        if ranks := _roads(scene.travel, (east, north)):
            is_open_data = scene.travel.roads.kind == "extract"
            content = {"ranks": ranks, "steps": _STEPS_PER_DEGREE, "osm": is_open_data}
            ScriptCall("drawRoads", content).add_to(base)


def scene_layer(scene: Scene, subject: str | None = None) -> folium.FeatureGroup:
    """The layer with a scene's markers and routes.

    The map zooms to the scene's focus whenever `subject` changes. By default, the subject is the
    focus itself.
    """
    layer, focus = folium.FeatureGroup(), _bounds(scene.focus)
    content = {
        "markers": [{**vars(marker), "ink": ink_on(marker.colour)} for marker in scene.markers],
        "paths": [vars(path) for path in scene.paths],
        "focus": focus,
        "subject": subject or str(focus),
        "caveat": scene.caveat,
        "scale": scene.scale,
        "idle": scene.idle_vans,
    }
    ScriptCall("drawScene", content).add_to(layer)
    return layer


def region_of(scene: Scene, earlier: Box | None = None) -> Box | None:
    """The region for the backdrop, with room around the sites. None on a plane.

    A new backdrop resets the zoom, so the `earlier` region is kept if it will do.
    """
    if not scene.is_geographic:
        return None
    west, south, east, north = _bounds([marker.point for marker in scene.markers])
    step = 2.0 ** math.ceil(math.log2(max(east - west, north - south, _SMALLEST_SPAN)))
    step = min(step, 4 + step / 8)
    if earlier and earlier.east - earlier.west <= _WIDEST_KEPT_STEPS * step:
        margins = (
            west - earlier.west,
            south - earlier.south,
            earlier.east - east,
            earlier.north - north,
        )
        if min(margins) > 0:
            return earlier
    return Box(
        max(-180, (math.floor(west / step) - 1) * step),
        max(-85, (math.floor(south / step) - 1) * step),
        min(180, (math.ceil(east / step) + 1) * step),
        min(85, (math.ceil(north / step) + 1) * step),
    )


class ScriptCall(MacroElement):
    """Calls a function of the map's scripts on its parent.

    The data travels as base64, because folium and streamlit-folium both run templates and
    replacements over a map's script, which must never touch a site's name.
    """

    _template = Template(
        "{% macro script(this, kwargs) %}"
        'cashroute.{{ this.function }}({{ this._parent.get_name() }}, "{{ this.data }}");'
        "{% endmacro %}"
    )

    def __init__(self, function: str, data: dict[str, Any]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.function = function
        self.data = base64.b64encode(json.dumps(data, separators=(",", ":")).encode()).decode()

    def render(self, **kwargs: Any) -> str:
        """Adds nothing. streamlit-folium takes the script itself, and compiling it is slow."""
        return ""


class Assets(JSCSSMixin):
    """Scripts and style sheets that come with a map, in this order."""

    def __init__(self, *paths: Path) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.default_js = [_inline(path) for path in paths if path.suffix == ".js"]
        self.default_css = [_inline(path) for path in paths if path.suffix == ".css"]

    def render(self, **kwargs: Any) -> str:
        """Adds nothing. streamlit-folium takes the links itself, and would cut them out again."""
        return ""


@cache
def _inline(path: Path) -> tuple[str, str]:
    """A script or style sheet as folium links it: its name and a data URL."""
    media_type = "text/css" if path.suffix == ".css" else "text/javascript"
    encoded = base64.b64encode(path.read_bytes()).decode()
    return path.name, f"data:{media_type};charset=utf-8;base64,{encoded}"


def _bounds(points: list[Point]) -> Box:
    return Box(*np.min(points, axis=0).tolist(), *np.max(points, axis=0).tolist())


@lru_cache(maxsize=4)
def _roads(travel: Travel, centre: Point) -> list[list[list[int]]]:
    """The road lines, delta-encoded in whole steps, which takes a third of the size."""
    return [
        [
            np.diff(np.round(line * _STEPS_PER_DEGREE), axis=0, prepend=0)
            .astype(int)
            .ravel()
            .tolist()
            for line in lines
        ]
        for lines in travel.backdrop(centre, _MOST_ROAD_POINTS)
    ]


@lru_cache(maxsize=16)
def _backdrop(region: Box) -> dict[str, Any]:
    tolerance = (region.east - region.west) / 6000
    return {
        "region": region,
        "shores": [ring.round(4).tolist() for ring in shores_in(region, tolerance)],
        "borders": [line.round(4).tolist() for line in borders_in(region, tolerance)],
        "towns": [(town.name, town.lon, town.lat) for town in towns_in(region, _MOST_TOWNS)],
    }
