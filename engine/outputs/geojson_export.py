"""A plan as GeoJSON: a line for each route and a point for each visit."""

import json
from collections.abc import Iterator
from typing import Any

from engine.base import notation
from engine.base.wording import clock
from engine.model.evaluator.evaluation import Evaluation
from engine.model.site import MAIN, Site
from engine.outputs.palette import van_colours


def plan_geojson(evaluation: Evaluation) -> bytes:
    """A FeatureCollection of the routes, visits, depots and unserved stops, in UTF-8."""
    with notation.for_programs():
        features = list(_features(evaluation.for_the_reader()))
    collection = {"type": "FeatureCollection", "features": features}
    if not evaluation.problem.travel.is_geographic:
        collection["note"] = "The coordinates are planar km, not longitude and latitude."
    return json.dumps(collection, ensure_ascii=False).encode()


def _features(evaluation: Evaluation) -> Iterator[dict[str, Any]]:
    colours = van_colours(evaluation)
    for journey in evaluation.journeys:
        traces = evaluation.problem.travel.traces(journey.legs)
        failures = [trace.failure for trace in traces if trace.failure]
        yield _feature(
            "LineString",
            [traces[0].points[0], *(point for trace in traces for point in trace.points[1:])],
            vehicle=journey.vehicle,
            vehicle_type=journey.vehicle_type.name,
            distance_km=round(journey.distance_km, 3),
            cost=round(journey.cost, 2),
            stroke=colours[journey.vehicle],
            **({"drawn_straight": failures[0]} if failures else {}),
        )
        for halt in journey.halts:
            if halt.purpose in ("stop", "reload"):
                yield _point(
                    halt.site,
                    vehicle=journey.vehicle,
                    purpose=halt.purpose,
                    stop=halt.number,
                    quantity=halt.quantity,
                    pickup=halt.collected[MAIN],
                    loaded=halt.loaded[MAIN],
                    handed_in=halt.handed_in[MAIN],
                    start=clock(halt.start_min),
                )
    yield from map(_point, evaluation.problem.depots)
    reasons = {stop.id: stop.reason for stop in evaluation.unserved}
    for stop in evaluation.problem.stops:
        if stop.id in reasons:
            yield _point(stop, unserved=reasons[stop.id])


def _point(site: Site, **properties: object) -> dict[str, Any]:
    identity = {"id": site.id, "name": site.name, "kind": site.kind}
    return _feature("Point", [site.x, site.y], **identity, **properties)


def _feature(shape: str, coordinates: list[Any], **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
