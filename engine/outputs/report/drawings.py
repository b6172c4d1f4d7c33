"""The map and the Gantt chart in a page's coordinates, for the template to draw as SVG."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats
from engine.geography.coast import shores_in
from engine.geography.towns import Box, towns_in
from engine.model.evaluator.evaluation import Evaluation
from engine.model.travel.source import Point
from engine.outputs.figure import clock_axis
from engine.outputs.gantt import STYLES, style_of
from engine.outputs.palette import NEUTRAL, van_colours
from engine.outputs.scene import Scene

WIDTH, MAP_HEIGHT = 700, 400
_MARGIN = 1.1
_SMALLEST_SPAN = 0.01
_MOST_ROAD_POINTS, _MOST_TOWNS, _MOST_NUMBERED = 40_000, 60, 150
_LABEL_WIDTH, _ROOM_FOR_A_TIME, _ROW_HEIGHT, _TALLEST_GANTT = 90, 16, 24, 850


class _View:
    """Fits some points onto the page, north up and undistorted."""

    def __init__(self, points: list[Point], *, is_geographic: bool) -> None:
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        self.centre = (low + high) / 2
        stretch = np.array([math.cos(math.radians(self.centre[1])) if is_geographic else 1, 1])
        spans = np.maximum(high - low, _SMALLEST_SPAN) * stretch * _MARGIN
        self._scale = stretch * min(WIDTH / spans[0], MAP_HEIGHT / spans[1])
        half = np.array([WIDTH, MAP_HEIGHT]) / 2 / self._scale
        self.box = Box(*(self.centre - half).tolist(), *(self.centre + half).tolist())

    def place(self, points: ArrayLike) -> Floats:
        moved = (np.asarray(points) - self.centre) * self._scale * (1, -1)
        return np.asarray(np.round(moved + np.array([WIDTH, MAP_HEIGHT]) / 2, 1))

    def path(self, lines: Iterable[ArrayLike]) -> str:
        placed = (self.place(line).tolist() for line in lines)
        return "".join("M" + " ".join(f"{x:g},{y:g}" for x, y in line) for line in placed)


def map_drawing(scene: Scene) -> dict[str, Any]:
    """The map's SVG paths and positions, by the names that the template uses."""
    driven = [point for path in scene.paths for leg in path.legs for point in leg]
    view = _View([*scene.focus, *driven], is_geographic=scene.is_geographic)
    centre = float(view.centre[0]), float(view.centre[1])
    roads = scene.travel.backdrop(centre, _MOST_ROAD_POINTS) if scene.travel else []
    shores = (
        shores_in(view.box, (view.box.east - view.box.west) / WIDTH / 2)
        if scene.is_geographic
        else []
    )
    return {
        "size": (WIDTH, MAP_HEIGHT),
        "is_geographic": scene.is_geographic,
        "land": view.path(shores),
        "roads": [view.path(lines) for lines in roads],
        "towns": list(_towns(view)) if scene.is_geographic else [],
        "routes": [(view.path(path.legs), path.colour) for path in scene.paths],
        "sites": [(marker, *view.place(marker.point)) for marker in scene.markers],
        "is_numbered": len(scene.markers) <= _MOST_NUMBERED,
        "credit": _credit(scene),
    }


def gantt_drawing(evaluation: Evaluation) -> dict[str, Any]:
    """The Gantt chart's bars, van names and ticks, by the names that the template uses."""
    journeys, colours = evaluation.journeys, van_colours(evaluation)
    axis = clock_axis(journeys)
    first, last = axis["range"]
    pace = (WIDTH - _LABEL_WIDTH - _ROOM_FOR_A_TIME) / (last - first)
    height = min(_ROW_HEIGHT, _TALLEST_GANTT / max(1, len(journeys)))
    bars = []
    for row, journey in enumerate(journeys):
        for span in journey.timetable.spans():
            style = style_of(journey, span)
            thickness = STYLES[style][0] * height
            x, width = (span.start_min - first) * pace, (span.end_min - span.start_min) * pace
            box = (_LABEL_WIDTH + x, (row + 0.5) * height - thickness / 2, width, thickness)
            colour = NEUTRAL if style == "Break" else colours[journey.vehicle]
            bars.append((style, colour, *(round(value, 1) for value in box)))
    ticks = zip(axis["tickvals"], axis["ticktext"], strict=True)
    return {
        "size": (WIDTH, height * len(journeys)),
        "font": min(11, height * 0.9),
        "vans": [
            (journey.vehicle[-16:], (row + 0.5) * height) for row, journey in enumerate(journeys)
        ],
        "ticks": [
            (text, _LABEL_WIDTH + (at - first) * pace) for at, text in ticks if first <= at <= last
        ],
        "bars": bars,
    }


def _towns(view: _View) -> Iterator[tuple[str, float, float]]:
    """Town names with their positions, the largest first, leaving out any that would overlap."""
    written: list[Floats] = []
    for town in towns_in(view.box, _MOST_TOWNS):
        at = view.place((town.lon, town.lat))
        if all((np.abs(at - other) > (90, 30)).any() for other in written):
            written.append(at)
            yield town.name, at[0], at[1]


def _credit(scene: Scene) -> str:
    roads = getattr(scene.travel, "roads", None)
    is_open_data = roads and roads.kind in ("extract", "server")
    credit = "Coast: GSHHG. Towns: GeoNames." if scene.is_geographic else ""
    return f"{credit} Roads: © OpenStreetMap contributors." if is_open_data else credit
