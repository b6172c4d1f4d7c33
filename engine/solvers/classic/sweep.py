"""The sweep of Gillett and Miller (1974), as Fenerci (2013) describes it in section 5.2.1.2.

A ray turns anticlockwise round the depot, and a van takes stops until one does not fit. Each stop
is inserted as it comes, so that windows and shifts count too, and 2-opt finishes the route.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Construction, DepotArea
from engine.solvers.classic.enhanced_two_opt import enhanced_two_opt
from engine.solvers.classic.insertion import inserted
from engine.solvers.classic.network import Tour
from engine.solvers.classic.parameter_sweep import ParameterValues, best_setting
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)

    def build(setting: ParameterValues) -> list[Tour]:
        tours = construction.build(partial(_sectors, setting["start_angle"]))
        return enhanced_two_opt(construction.checker, tours, run)

    return best_setting(construction, run, "Sweep", build)


def _sectors(start_angle: float, area: DepotArea, spare_vehicles: SpareVehicles) -> Iterator[Tour]:
    """One tour for each sector round the depot, from `start_angle` degrees north of east."""
    checker, coordinates = area.checker, area.checker.network.coordinates
    east, north = (coordinates[area.clients] - coordinates[area.van.start]).T
    angles = (np.degrees(np.arctan2(north, east)) - start_angle) % 360
    tour = None
    for client in np.take(area.clients, np.lexsort((np.hypot(east, north), angles))).tolist():
        if tour and (longer := inserted(checker, [tour], [client], may_reload=False)[0]) != tour:
            tour = longer
            continue
        fresh = (Tour(van, (client,)) for van in spare_vehicles.largest_first(area.van.start))
        if following := next(filter(checker.fits, fresh), None):
            spare_vehicles.take(following.van)
            if tour:
                yield tour
            tour = following
    if tour:
        yield tour
