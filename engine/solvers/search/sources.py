"""What each loading can draw on: a site's stock, or what a past loading took on."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.model.evaluator.journey import evaluate_route
from engine.model.pruning import is_delivery
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel.arrays import Array
from engine.solvers.search.records import with_margin


class Sources(NamedTuple):
    """Each visit's source, with `Instance.stocks` and `Instance.loaded`. Source 0 has no limit."""

    by_visit: Array
    stocks: Array
    loaded: Array


def sources_of(encoding: Encoding) -> Sources:
    dimensions, visited = encoding.problem.dimensions, encoding.visited
    loaded = np.zeros((len(visited), len(dimensions)))
    for visit_id, loading in encoding.past_loadings.items():
        loaded[visit_id] = [loading.loads.get(name, 0.0) for name in dimensions]

    taken = _already_taken(encoding)
    by_visit, stocks = np.zeros(len(visited), np.int32), [[math.inf] * len(dimensions)]
    by_site: dict[str, int] = {}
    for visit_id in range(len(encoding.orders), len(visited)):
        site = visited[visit_id]
        left = [max(0.0, site.supply_in(name) - taken[site.id, name]) for name in dimensions]
        if visit_id in encoding.past_loadings:
            by_visit[visit_id] = len(stocks)
            stocks.append(loaded[visit_id].tolist())
        elif min(left) < math.inf:
            if site.id not in by_site:
                by_site[site.id] = len(stocks)
                stocks.append(left)
            by_visit[visit_id] = by_site[site.id]
    return Sources(by_visit, np.vectorize(with_margin)(stocks), loaded)


def _already_taken(encoding: Encoding) -> dict[tuple[str, str], float]:
    """By site id and dimension, what the locked routes load and the vehicles out have loaded."""
    problem, subproblem = encoding.problem, encoding.subproblem
    journeys = (evaluate_route(problem, route) for route in subproblem.kept)
    loadings = [(h.site.id, h.loaded) for j in journeys if j.stops for h in j.halts]
    for departure in subproblem.departures.values():
        visits = (visit for visit in departure.driven.visits if not is_delivery(problem, visit))
        pasts = zip(visits, departure.loadings, strict=False)
        loadings += [(visit.id, dict(past.loads)) for visit, past in pasts]
    taken: dict[tuple[str, str], float] = defaultdict(float)
    for site_id, loads in loadings:
        for dimension, load in loads.items():
            taken[site_id, dimension] += load
    return taken
