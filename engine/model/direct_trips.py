"""Bounds on each stop's times and exposure, from a trip that serves that stop alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.model.problem_data import ProblemData
from engine.model.site import MAIN, Site


class DirectTrip(NamedTuple):
    """The best figures, over all vehicle types and depots, of a trip that serves only one stop.

    The vehicle loads at its depot or, with reloading, drives out empty and loads elsewhere.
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
    vaults = [row_of[site.id] for site in problem.reload_sites if site.kind == "depot"]
    sources = [row for row in reloads if row in vaults or loading_sites[row].supply_in(MAIN)]
    out = travel.between(loading_sites, rows[: len(problem.depots)], rows.T)
    opens, reload_min = np.array([(s.open_min, problem.reload_min_at(s)) for s in loading_sites]).T
    # No branch fills its own order, so for its stop it lies as far off as any other site.
    is_own = np.equal.outer([s.id for s in loading_sites], [s.id for s in stops])
    from_source = np.where(is_own, there.km.max(axis=0), there.km)

    arrives, exposure = np.full((2, len(stops)), math.inf)
    leaves = np.full(len(stops), -math.inf)
    for vehicle in (vehicle for vehicle in problem.fleet if vehicle.count != 0):
        may_visit = np.array([not vehicle.lacks_for(stop) for stop in stops])
        speed_kmh = vehicle.speed_kmh
        driving_min = travel.driving_min(there, speed_kmh)
        for start, end in problem.depot_pairs(vehicle):
            first, last = row_of[start.id], row_of[end.id]
            ready_min = max(vehicle.start_min, start.open_min)
            loaded = np.maximum(ready_min, released) + start.service_min
            arrival = loaded + driving_min[first]
            reached = ready_min + start.service_min + travel.driving_min(out[first], speed_kmh)
            for row in reloads:
                loaded = np.maximum(max(reached[row], opens[row]), released) + reload_min[row]
                arrival = np.minimum(arrival, loaded + driving_min[row])
            due_min = min(vehicle.end_min, end.close_min if vehicle.returns else math.inf)
            home = back[last].only_where(vehicle.returns)
            leaving = due_min - travel.driving_min(home, speed_kmh)
            risk = delivered * from_source[[first, *sources]].min(axis=0)
            risk += collected * back.km[[last, *vaults]].min(axis=0)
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
