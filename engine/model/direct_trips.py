"""The best that a van of its own could do for each stop, worked out for many stops at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.model.problem_data import ProblemData
from engine.model.site import Site


class DirectTrip(NamedTuple):
    """`first_min` and `last_min` bound the start of work. `exposure` is for all of its cash."""

    first_min: float
    last_min: float
    exposure: float


def direct_trips(problem: ProblemData, stops: Sequence[Site]) -> list[DirectTrip]:
    if not stops:
        return []
    security, travel = problem.rules.security, problem.travel
    vaults = list(dict.fromkeys([*problem.depots, *problem.reload_sites]))
    sites, every = [*vaults, *stops], len(vaults) + np.arange(len(stops))
    rows, row_of = np.arange(len(vaults))[:, np.newaxis], {v.id: n for n, v in enumerate(vaults)}
    there, back = travel.between(sites, rows, every), travel.between(sites, every, rows)
    delivered, collected, released = np.array(
        [(s.demand, s.pickup, s.release_min) for s in stops]
    ).T
    reloads = [row_of[site.id] for site in problem.reload_sites]

    arrives, exposure = np.full((2, len(stops)), math.inf)
    leaves = np.full(len(stops), -math.inf)
    for van in (van for van in problem.fleet if van.count != 0):
        may_call = np.array([not van.lacks_for(stop) for stop in stops])
        for start, end in problem.depot_pairs(van):
            first, last = row_of[start.id], row_of[end.id]
            loaded = np.maximum(max(van.start_min, start.open_min), released) + start.service_min
            arrival = loaded + travel.driving_min(there[first], van.speed_kmh)
            leaving = min(van.end_min, end.close_min) - travel.driving_min(
                back[last], van.speed_kmh
            )
            risk = delivered * there.km[[first, *reloads]].min(axis=0)
            risk += collected * back.km[[last, *reloads]].min(axis=0)
            np.minimum(arrives, arrival, out=arrives, where=may_call)
            np.maximum(leaves, leaving, out=leaves, where=may_call)
            np.minimum(exposure, risk, out=exposure, where=may_call)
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
