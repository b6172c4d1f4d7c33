"""Bounds on each stop's times and exposure, from a trip that serves that stop alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.model.problem_data import ProblemData
from engine.model.site import Site


class DirectTrip(NamedTuple):
    """The best figures, over all vehicle types and depots, of a trip that serves only one stop.

    `first_min` and `last_min` bound the start of service. `exposure` is cash times km, for all of
    the stop's cash.
    """

    first_min: float
    last_min: float
    exposure: float


def direct_trips(problem: ProblemData, stops: Sequence[Site]) -> list[DirectTrip]:
    """The direct trip of each stop, in order. They are worked out together, for speed."""
    if not stops:
        return []
    problem = problem.in_absolute_time()
    stops = [problem.site(stop.id) for stop in stops]
    security, travel = problem.rules.security, problem.travel
    loading_sites = list(dict.fromkeys([*problem.depots, *problem.reload_sites]))
    sites, every = [*loading_sites, *stops], len(loading_sites) + np.arange(len(stops))
    rows, row_of = (
        np.arange(len(loading_sites))[:, np.newaxis],
        {v.id: n for n, v in enumerate(loading_sites)},
    )
    there, back = travel.between(sites, rows, every), travel.between(sites, every, rows)
    delivered, collected, released = np.array(
        [(s.demand, s.pickup, s.release_min) for s in stops]
    ).T
    reloads = [row_of[site.id] for site in problem.reload_sites]

    arrives, exposure = np.full((2, len(stops)), math.inf)
    leaves = np.full(len(stops), -math.inf)
    for vehicle in (vehicle for vehicle in problem.fleet if vehicle.count != 0):
        may_visit = np.array([not vehicle.lacks_for(stop) for stop in stops])
        for start, end in problem.depot_pairs(vehicle):
            first, last = row_of[start.id], row_of[end.id]
            loaded = (
                np.maximum(max(vehicle.start_min, start.open_min), released) + start.service_min
            )
            arrival = loaded + travel.driving_min(there[first], vehicle.speed_kmh)
            leaving = min(vehicle.end_min, end.close_min) - travel.driving_min(
                back[last], vehicle.speed_kmh
            )
            risk = delivered * there.km[[first, *reloads]].min(axis=0)
            risk += collected * back.km[[last, *reloads]].min(axis=0)
            np.minimum(arrives, arrival, out=arrives, where=may_visit)
            np.maximum(leaves, leaving, out=leaves, where=may_visit)
            np.minimum(exposure, risk, out=exposure, where=may_visit)
    return [
        DirectTrip(
            max(arrival, stop.open_min),
            min(min(leaving, security.curfew_min) - security.service_min(stop), stop.close_min),
            risk,
        )
        for stop, arrival, leaving, risk in zip(
            stops, arrives.tolist(), leaves.tolist(), exposure.tolist(), strict=True
        )
    ]
