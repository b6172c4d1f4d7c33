"""Charts of how the trucks are filled and where their loads go.

A demand point has the same colour in all of them.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from engine.base.wording import percent
from engine.carrier.loading import Loading
from engine.carrier.shipment import Shipment
from engine.carrier.tables import DemandPoint
from engine.outputs.carrier_tables import stops_in_order, truck_name
from engine.outputs.figure import as_text, hover_text, new_figure, percent_axis
from engine.outputs.palette import NEUTRAL, nth_colour
from engine.outputs.scene import Marker, RouteLine, Scene


def fill_chart(shipment: Shipment, loading: Loading, height: int) -> go.Figure:
    """A stacked bar for each truck, showing the share of it that each point takes."""
    colours, parts = _colours(shipment), _parts(shipment, loading)
    labels = [as_text(truck_name(n, truck)) for n, truck in enumerate(loading.trucks, start=1)]
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": [row for row, _, _ in parts],
        "x": [share for _, _, share in parts],
        "text": [as_text(point) for _, point, _ in parts],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "marker": {
            "color": [colours[p] for _, p, _ in parts],
            "line": {"color": "white", "width": 1},
        },
        "hovertext": _hovers(loading, parts),
        "hoverinfo": "text",
    }
    return new_figure(
        [trace],
        height,
        barmode="stack",
        uniformtext={"minsize": 10, "mode": "hide"},
        xaxis={"range": [0, 1.02], **percent_axis(), "title": {"text": "Fill, by point"}},
        yaxis={"tickvals": list(range(len(labels))), "ticktext": labels, "autorange": "reversed"},
    )


def flow_chart(shipment: Shipment, loading: Loading, height: int) -> go.Figure:
    """A Sankey diagram from the trucks to the points, in truckloads."""
    colours, parts, count = _colours(shipment), _parts(shipment, loading), len(loading.trucks)
    points = list(shipment.orders)
    nodes: dict[str, Any] = {
        "label": [*(f"Truck {n + 1}" for n in range(count)), *map(as_text, points)],
        "color": [NEUTRAL] * count + [colours[point] for point in points],
        "line": {"width": 0},
        "pad": 6,
        "thickness": 12,
        "hoverinfo": "skip",
    }
    links = {
        "source": [row for row, _, _ in parts],
        "target": [count + points.index(point) for _, point, _ in parts],
        "value": [share for _, _, share in parts],
        "color": [_pale(colours[point]) for _, point, _ in parts],
        "customdata": _hovers(loading, parts),
        "hovertemplate": "%{customdata}<extra></extra>",
    }
    trace = {"type": "sankey", "node": nodes, "link": links, "textfont": {"shadow": "none"}}
    return new_figure([trace], height, margin={"l": 0, "r": 8, "t": 8, "b": 8})


def flow_scene(shipment: Shipment, loading: Loading, points: Sequence[DemandPoint]) -> Scene | None:
    """A map with a line through each truck's stops.

    It is None unless every point with an order has a position.
    """
    at = {
        p.point: (p.lon, p.lat)
        for p in points
        if p.lon is not None and p.lat is not None and abs(p.lon) <= 180 and abs(p.lat) <= 90
    }
    if not shipment.orders.keys() <= at.keys():
        return None
    colours, paths = _colours(shipment), []
    arrivals: dict[str, list[str]] = {point: [] for point in shipment.orders}
    for number, truck in enumerate(loading.trucks, start=1):
        name = truck_name(number, truck)
        stops = [at[point] for point in stops_in_order(shipment, truck) if point in at]
        paths.append(
            RouteLine(name, list(pairwise(stops)), colours.get(truck.destination, NEUTRAL), [])
        )
        for point in truck.points:
            arrivals[point].append(f"{name} leaves {percent(float(truck.fill(shipment, point)))}")
    markers = [
        Marker(point, at[point], "branch", point, lines, colours[point], number=len(lines))
        for point, lines in arrivals.items()
    ]
    return Scene(markers, paths, [marker.point for marker in markers], is_geographic=True)


def _colours(shipment: Shipment) -> dict[str, str]:
    return {point: nth_colour(number) for number, point in enumerate(shipment.orders)}


def _pale(colour: str) -> str:
    return "rgba({}, {}, {}, 0.45)".format(*bytes.fromhex(colour[1:]))


def _parts(shipment: Shipment, loading: Loading) -> list[tuple[int, str, float]]:
    """(truck's index, point, share of the truck) for each delivery, the last stop first."""
    return [
        (row, point, float(truck.fill(shipment, point)))
        for row, truck in enumerate(loading.trucks)
        for point in stops_in_order(shipment, truck)[::-1]
        if point in truck.points
    ]


def _hovers(loading: Loading, parts: Sequence[tuple[int, str, float]]) -> list[str]:
    return [
        hover_text(truck_name(row + 1, loading.trucks[row]), [f"{percent(share, 1)} for {point}"])
        for row, point, share in parts
    ]
