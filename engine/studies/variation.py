"""How scattered a day's stops are."""

from typing import Literal

import numpy as np

from engine.model.problem import Problem
from engine.model.travel.straight import great_circle_km

Measure = Literal["origin", "pairs"]
MEASURES: dict[Measure, str] = {
    "origin": "Variance of the distances from the origin",
    "pairs": "Variance of the distances between stops",
}


def variation(problem: Problem, measure: Measure) -> float:
    """The variance of the stops' distances, in km². It is 0 with fewer than two stops.

    Fenerci's text describes `pairs`, and her Table 5.15 holds `origin`. On a map, the origin is the
    south-west corner of the stops, as it is on her grids.
    """
    stops = problem.stops
    if len(stops) < 2:
        return 0.0
    x, y = np.array([(stop.x, stop.y) for stop in stops], float).T
    if measure == "pairs":
        km = problem.travel.matrix(stops).km[~np.eye(len(stops), dtype=bool)]
        return float(km.var())
    is_on_a_map = problem.travel.is_geographic
    km = great_circle_km(y.min(), x.min(), y, x) if is_on_a_map else np.hypot(x, y)
    return float(km.var(ddof=1))
