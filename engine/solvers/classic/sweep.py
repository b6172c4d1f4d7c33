"""The sweep of Gillett and Miller (1974), as Fenerci (2013) describes it in section 5.2.1.2.

A ray turns anticlockwise round the depot, and a van takes stops until one does not fit. Each stop
is inserted as it comes, so that windows and shifts count too, and 2-opt finishes the route.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Area, Construction
from engine.solvers.classic.enhanced_two_opt import enhanced_two_opt
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.insertion import inserted
from engine.solvers.classic.network import Tour
from engine.solvers.classic.trials import Setting, best_setting
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)

    def build(setting: Setting) -> list[Tour]:
        tours = construction.build(partial(_sectors, setting["start_angle"]))
        return enhanced_two_opt(construction.judge, tours, run)

    return best_setting(construction, run, "Sweep", build)


def _sectors(start_angle: float, area: Area, garage: Garage) -> Iterator[Tour]:
    judge, points = area.judge, area.judge.network.points
    east, north = (points[area.jobs] - points[area.van.start]).T
    angles = (np.degrees(np.arctan2(north, east)) - start_angle) % 360
    tour = None
    for job in np.take(area.jobs, np.lexsort((np.hypot(east, north), angles))).tolist():
        if tour and (longer := inserted(judge, [tour], [job], may_reload=False)[0]) != tour:
            tour = longer
            continue
        fresh = (Tour(van, (job,)) for van in garage.largest_first(area.van.start))
        if following := next(filter(judge.fits, fresh), None):
            garage.take(following.van)
            yield from [tour] if tour else []
            tour = following
    yield from [tour] if tour else []
