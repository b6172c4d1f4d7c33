"""Parallel savings with directed pairs and a limited mixed fleet: Akyüz (1991), section 3.2.1.

His example has any number of the smallest van. So that the first pairs do not use up a short
fleet, the smallest are counted only at the end, when the fullest routes get theirs first.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Construction, DepotArea
from engine.solvers.classic.network import Tour
from engine.solvers.classic.savings_pairs import SavingsPairs
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)
    return construction.network.plan(construction.build(parallel_savings))


def parallel_savings(area: DepotArea, fleet: SpareVehicles) -> Iterator[Tour]:
    """Merges one depot's routes in order of saving, each on the smallest van that fits.

    Yields the tours, the fullest first, and takes their vans from `fleet`.
    """
    checker, spare_vehicles = area.checker, fleet.after()
    vans = spare_vehicles.largest_first(area.van.start)
    vans.sort(key=lambda van: van.vehicle.cash_limit)
    spare_vehicles.stop_counting(
        van for van in vans if van.vehicle.cash_limit == vans[0].vehicle.cash_limit
    )

    def on_smallest_van(nodes: tuple[int, ...]) -> Tour | None:
        return next(
            filter(checker.fits, (Tour(van, nodes) for van in vans if spare_vehicles.has(van))),
            None,
        )

    pairs = SavingsPairs(checker.network, area.clients, area.van, is_directed=True)
    clients, order = pairs.clients.tolist(), pairs.best_first(pairs.savings)
    is_first, is_last = np.ones((2, len(clients)), bool)
    tours: dict[int, Tour] = {}  # by their end clients; a lone stop has none yet
    for i, j in pairs.walk(order[pairs.savings[order] > 0], lambda i, j: is_last[i] & is_first[j]):
        front, back = tours.get(clients[i]), tours.get(clients[j])
        if not (is_last[i] and is_first[j]) or (front and front is back):
            continue
        for old in filter(None, (front, back)):
            spare_vehicles.give_back(old.van)
        nodes = (front.nodes if front else (clients[i],)) + (back.nodes if back else (clients[j],))
        if joined := on_smallest_van(nodes):
            is_last[i] = is_first[j] = False
            tours.pop(clients[i], None)
            tours.pop(clients[j], None)
            tours[nodes[0]] = tours[nodes[-1]] = joined
        for tour in [joined] if joined else filter(None, (front, back)):
            spare_vehicles.take(tour.van)

    lone = (on_smallest_van((clients[stop],)) for stop in np.flatnonzero(is_first & is_last))
    found = dict.fromkeys(chain(tours.values(), filter(None, lone)))
    for tour in sorted(found, key=lambda tour: -checker.network.loads[list(tour.nodes)].sum()):
        fleet.take(tour.van)
        yield tour
