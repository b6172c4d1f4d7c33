"""The map and the Gantt chart in a page's coordinates, for the template to draw as SVG."""

from collections.abc import Iterable
from typing import Any

from engine.base.array_types import Floats
from engine.model.evaluator.evaluation import Evaluation
from engine.model.travel.source import Travel
from engine.outputs.figure import clock_axis
from engine.outputs.gantt import STYLES, style_of
from engine.outputs.map_view import MapView
from engine.outputs.palette import NEUTRAL, van_colours
from engine.outputs.scene import Scene

WIDTH, MAP_HEIGHT = 700, 400
_MARGIN = 1.1
_ROOM_FOR_A_TOWN = 90, 30
_MOST_ROAD_POINTS, _MOST_NUMBERED = 40_000, 150
_LABEL_WIDTH, _ROOM_FOR_A_TIME, _ROW_HEIGHT, _TALLEST_GANTT = 90, 16, 24, 850


def map_drawing(scene: Scene, travel: Travel) -> dict[str, Any]:
    """The map's SVG paths and positions, by the names that the template uses."""
    driven = [point for path in scene.paths for leg in path.legs for point in leg]
    view = MapView([*scene.focus, *driven], (WIDTH, MAP_HEIGHT), travel, _MARGIN)
    return {
        "size": view.size,
        "is_geographic": scene.is_geographic,
        "land": _path(view.shores()),
        "roads": [_path(lines) for lines in view.roads(_MOST_ROAD_POINTS)],
        "towns": list(view.towns(_ROOM_FOR_A_TOWN)),
        "routes": [(_path(map(view.place, path.legs)), path.colour) for path in scene.paths],
        "sites": [(marker, *view.place(marker.point)) for marker in scene.markers],
        "is_numbered": len(scene.markers) <= _MOST_NUMBERED,
        "credit": view.credit(),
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


def _path(lines: Iterable[Floats]) -> str:
    return "".join("M" + " ".join(f"{x:g},{y:g}" for x, y in line.tolist()) for line in lines)
