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
from folium.template import Template
from xstatic.pkg import leaflet

from engine.geography.coast import borders_in, shores_in
from engine.geography.towns import Box, towns_in
from engine.outputs.scene import Point, Scene

_ASSETS = Path(__file__).parent / "assets"
_MOST_TOWNS = 600
_SMALLEST_SPAN = 0.25  # degrees


def base_map(scene: Scene, tiles_url: str | None, *, is_dark: bool = False) -> folium.Map:
    """The backdrop. While the sites stay in their region it stays too, and so does the zoom."""
    base = folium.Map(tiles=None, prefer_canvas=True, zoom_snap=0.25, max_zoom=18)
    library = Path(leaflet.BASE_DIR)
    base.default_js = [_inline(library / "leaflet.js"), _inline(_ASSETS / "map.js")]
    base.default_css = [_inline(library / "leaflet.css"), _inline(_ASSETS / "map.css")]
    base.glyphicons_css = ""
    backdrop = _backdrop(_region([marker.point for marker in scene.markers]))
    _Call("drawBackdrop", {**backdrop, "tiles": tiles_url, "dark": is_dark}).add_to(base)
    return base


def scene_layer(scene: Scene) -> folium.FeatureGroup:
    layer = folium.FeatureGroup()
    content = {
        "markers": [vars(marker) for marker in scene.markers],
        "paths": [vars(path) for path in scene.paths],
        "focus": _bounds(scene.focus),
    }
    _Call("drawScene", content).add_to(layer)
    return layer


class _Call(MacroElement):
    """Calls a function of map.js on its parent.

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


@cache
def _inline(path: Path) -> tuple[str, str]:
    media_type = "text/css" if path.suffix == ".css" else "text/javascript"
    encoded = base64.b64encode(path.read_bytes()).decode()
    return path.name, f"data:{media_type};charset=utf-8;base64,{encoded}"


def _bounds(points: list[Point]) -> Box:
    return Box(*np.min(points, axis=0).tolist(), *np.max(points, axis=0).tolist())


def _region(points: list[Point]) -> Box:
    """Room around the sites, on a grid so coarse that an edit seldom changes it."""
    west, south, east, north = _bounds(points)
    step = 2.0 ** math.ceil(math.log2(max(east - west, north - south, _SMALLEST_SPAN)))
    step = min(step, 4 + step / 8)
    return Box(
        max(-180, (math.floor(west / step) - 1) * step),
        max(-85, (math.floor(south / step) - 1) * step),
        min(180, (math.ceil(east / step) + 1) * step),
        min(85, (math.ceil(north / step) + 1) * step),
    )


@lru_cache(maxsize=16)
def _backdrop(region: Box) -> dict[str, Any]:
    tolerance = (region.east - region.west) / 6000
    return {
        "region": region,
        "shores": [ring.round(4).tolist() for ring in shores_in(region, tolerance)],
        "borders": [line.round(4).tolist() for line in borders_in(region, tolerance)],
        "towns": [(town.name, town.lon, town.lat) for town in towns_in(region, _MOST_TOWNS)],
    }
