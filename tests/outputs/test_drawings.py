from itertools import combinations

import numpy as np
import shapely

from engine import Site
from engine.geography.coast import is_on_land, shores_in
from engine.geography.towns import Box, towns_in
from engine.outputs.cash_chart import cash_chart
from engine.outputs.gantt import gantt_chart
from engine.outputs.method_tables import comparison_rows
from engine.outputs.palette import ALERT, van_colours
from engine.outputs.scene import scene_of_plan
from engine.outputs.sweep_chart import sweep_chart
from engine.solvers.method import SweepPoint
from tests.support.square import outcome, square

ISTANBUL = Box(28.5, 40.7, 29.5, 41.4)


def bars(figure, name):
    trace = next(trace for trace in figure.data if trace.name == name)
    return [(start, start + length) for start, length in zip(trace.base, trace.x, strict=True)]


def test_the_gantt_chart_shows_driving_waiting_service_and_windows():
    problem = square(A={"close_min": 30, "service_min": 10}, C={"open_min": 100, "service_min": 5})
    figure = gantt_chart(outcome(problem, "DACD"), None, 300)
    assert bars(figure, "Driving") == [(0, 30), (40, 80), (105, 155)]
    assert bars(figure, "Waiting") == [(80, 100)]
    assert bars(figure, "Service") == [(30, 40), (100, 105)]
    assert "Window: 00:00–00:30" in next(t for t in figure.data if t.name == "Service").hovertext[0]


def test_choosing_a_van_narrows_the_charts_and_the_view_and_keeps_its_colour():
    evaluation = outcome(square(), "DAD", "DBCD")
    (line,) = cash_chart(evaluation, "Van 2", 200).data
    assert (line.y, line.line.color) == ((5, 2, 0, 0), van_colours(evaluation)["Van 2"])
    assert gantt_chart(evaluation, "Van 2", 200).layout.yaxis.ticktext == ("Van 2",)
    scene = scene_of_plan(evaluation, "Van 1")
    assert set(scene.focus) == {(0, 0), (30, 0)}
    assert {marker.id for marker in scene.markers if marker.is_faded} == {"B", "C"}


def test_the_scene_numbers_the_stops_and_marks_the_unserved_and_the_broken():
    scene = scene_of_plan(outcome(square({"max_km": 100}), "DCAD"), selected=["A"])
    markers = {marker.id: marker for marker in scene.markers}
    assert {m.id: m.number for m in scene.markers} == {"D": None, "C": 1, "A": 2, "B": None}
    assert (markers["B"].colour, markers["A"].is_selected) == (ALERT, True)
    assert scene.paths[0].faults == ["Van 1 drives 120 km, and may drive 100 km."]


def test_the_bosphorus_parts_europe_from_asia():
    lands = [shapely.Polygon(ring) for ring in shores_in(ISTANBUL, 0.0003)]
    (europe,) = (land for land in lands if land.contains(shapely.Point(28.95, 41.08)))
    (asia,) = (land for land in lands if land.contains(shapely.Point(29.12, 41.02)))
    assert europe.distance(asia) > 0.002
    assert is_on_land([28.95, 28.8], [41.08, 40.85]).tolist() == [True, False]
    assert towns_in(ISTANBUL, 1)[0].name == "Istanbul"


def test_a_comparison_gives_no_gap_to_a_plan_that_is_cheaper_for_serving_less():
    plans = {"short": ["DAD"], "dear": ["DABCD"], "good": ["DACBD"]}
    rows = comparison_rows({name: (outcome(square(), *p), 1.0) for name, p in plans.items()})
    assert [(row["Method"], row["km"], row["Gap to the best"]) for row in rows] == [
        ("good", 140, "±0.00%"),
        ("dear", 160, "+14.29%"),
        ("short", 60, "serves less"),
    ]


def test_a_sweep_is_a_curve_or_a_heat_map_with_the_best_ringed():
    trials = [
        SweepPoint({"a": a, "b": b}, 10 * a + b, unserved=a * b == 1)
        for a in (2, 1)
        for b in (1, 2)
    ]
    heat, ring = sweep_chart(trials, 200).data
    assert (heat.type, heat.z, ring.x, ring.y) == ("heatmap", (None, 12, 21, 22), (2,), (1,))
    curve, ring = sweep_chart([SweepPoint({"a": a}, 5 - a, 0) for a in (2, 1)], 200).data
    assert (curve.x, curve.y, ring.x, ring.y) == ((1, 2), (4, 3), (2,), (3,))


def oklab(colour):
    """Björn Ottosson's colour space, in which equal distances look about equally different."""
    linear = ((np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255 + 0.055) / 1.055) ** 2.4
    cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]]
    axes = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
    return 100 * np.array(axes) @ np.cbrt(np.array(cones) @ linear)


def test_twenty_vans_have_colours_that_can_be_told_apart():
    sites = [Site(chr(100 + number), number, 1, demand=1) for number in range(20)]
    evaluation = outcome(square(extra=sites), *(f"D{site.id}D" for site in sites))
    colours = [oklab(colour) for colour in van_colours(evaluation).values()]
    assert min(np.linalg.norm(one - other) for one, other in combinations(colours, 2)) > 12
