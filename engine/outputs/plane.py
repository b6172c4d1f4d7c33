"""A scene with planar coordinates, as a plain x-y plot."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.outputs.figure import hover_text, new_figure
from engine.outputs.scene import Marker, Path, Scene

_SYMBOLS = {"atm": "circle", "branch": "diamond", "hospital": "cross", "depot": "square"}
_MOST_NUMBERED = 200


def plane_plot(scene: Scene, height: int) -> go.Figure:
    is_crowded = sum(not marker.is_faded for marker in scene.markers) > _MOST_NUMBERED
    traces = [trace for path in scene.paths for trace in _path_traces(path, is_crowded)]
    traces.append(_marker_trace(scene.markers, is_crowded))
    low, high = np.min(scene.focus, axis=0), np.max(scene.focus, axis=0)
    margin = max((high - low).max() / 20, 0.01)
    x_range, y_range = np.column_stack([low - margin, high + margin]).tolist()
    return new_figure(
        traces,
        height,
        xaxis={"range": x_range, "title": "x (km)", "showgrid": True, "zeroline": False},
        yaxis={"range": y_range, "title": "y (km)", "scaleanchor": "x", "zeroline": False},
        dragmode="pan",
    )


def _path_traces(path: Path, is_crowded: bool) -> list[dict[str, Any]]:
    points = np.array(path.points)
    style = {"type": "scatter", "opacity": 0.2 if path.is_faded else 0.9, "hoverinfo": "skip"}
    line = {"mode": "lines", "line": {"color": path.colour, "width": 1 if is_crowded else 2}}
    traces = [{**style, **line, "x": points[:, 0].tolist(), "y": points[:, 1].tolist()}]
    if not is_crowded:
        middles, (east, north) = (points[1:] + points[:-1]) / 2, np.diff(points, axis=0).T
        angles = np.degrees(np.arctan2(east, north)).tolist()
        arrows = {"symbol": "triangle-up", "angle": angles, "size": 8, "color": path.colour}
        x, y = middles.T.tolist()
        traces.append({**style, "mode": "markers", "marker": arrows, "x": x, "y": y})
    return traces


def _marker_trace(markers: list[Marker], is_crowded: bool) -> dict[str, Any]:
    is_full = [m.kind == "depot" or not (is_crowded or m.is_faded or m.is_minor) for m in markers]
    labels = ["D" if m.kind == "depot" else m.number or "!" * m.is_flagged for m in markers]
    return {
        "type": "scatter",
        "name": "Sites",
        "mode": "markers+text",
        "x": [marker.point[0] for marker in markers],
        "y": [marker.point[1] for marker in markers],
        "text": [str(label) * full for label, full in zip(labels, is_full, strict=True)],
        "textfont": {"color": "white", "size": 10},
        "marker": {
            "symbol": [_SYMBOLS[marker.kind] for marker in markers],
            "color": [marker.colour for marker in markers],
            "size": [17 if full else 5 for full in is_full],
            "opacity": [0.4 if marker.is_faded else 1 for marker in markers],
            "line": {"color": "white", "width": 0 if is_crowded else 1},
        },
        "hovertext": [hover_text(marker.title, marker.details) for marker in markers],
        "hoverinfo": "text",
    }
