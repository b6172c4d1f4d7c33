"""Parallel savings with directed pairs and a limited mixed fleet: Akyüz (1991), section 3.2.1.

His example has any number of the smallest van. So that the first pairs do not use up a short
fleet, the smallest are counted only at the end, when the fullest routes get theirs first.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Area, Construction
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.network import Tour
from engine.solvers.classic.pairs import Pairs
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)
    return construction.network.plan(construction.build(parallel_savings))


def parallel_savings(area: Area, fleet: Garage) -> Iterator[Tour]:
    judge, garage = area.judge, fleet.after()
    vans = garage.largest_first(area.van.start)
    vans.sort(key=lambda van: van.vehicle.cash_limit)
    garage.stop_counting(
        van for van in vans if van.vehicle.cash_limit == vans[0].vehicle.cash_limit
    )

    def on_smallest_van(nodes: tuple[int, ...]) -> Tour | None:
        return next(filter(judge.fits, (Tour(van, nodes) for van in vans if garage.has(van))), None)

    pairs = Pairs(judge.network, area.jobs, area.van, is_directed=True)
    jobs, order = pairs.jobs.tolist(), pairs.best_first(pairs.savings)
    is_first, is_last = np.ones((2, len(jobs)), bool)
    tours: dict[int, Tour] = {}  # by their first and last jobs; a lone stop has none yet
    for i, j in pairs.walk(order[pairs.savings[order] > 0], lambda i, j: is_last[i] & is_first[j]):
        front, back = tours.get(jobs[i]), tours.get(jobs[j])
        if not (is_last[i] and is_first[j]) or (front and front is back):
            continue
        for old in filter(None, (front, back)):
            garage.give_back(old.van)
        nodes = (front.nodes if front else (jobs[i],)) + (back.nodes if back else (jobs[j],))
        if joined := on_smallest_van(nodes):
            is_last[i] = is_first[j] = False
            tours.pop(jobs[i], None), tours.pop(jobs[j], None)
            tours[nodes[0]] = tours[nodes[-1]] = joined
        for tour in [joined] if joined else filter(None, (front, back)):
            garage.take(tour.van)

    lone = (on_smallest_van((jobs[stop],)) for stop in np.flatnonzero(is_first & is_last))
    found = dict.fromkeys(chain(tours.values(), filter(None, lone)))
    for tour in sorted(found, key=lambda tour: -judge.network.loads[list(tour.nodes)].sum()):
        fleet.take(tour.van)
        yield tour
