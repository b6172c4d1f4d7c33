"""The crew's break: whether a day owes one, and when it is taken.

The rule is worked out here and in the search's `kernel/timing.py`, which the evaluator checks.
Any other code that has to allow for a break calls this module or `timetable`.
"""

import math
from typing import NamedTuple

from engine.model.problem import Problem
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import VehicleType


class CommonBreak(NamedTuple):
    """One break that suits every crew. It may fall due from `from_min` to `until_min`."""

    from_min: float
    until_min: float
    duration_min: float


def owes_break(vehicle: VehicleType, start_min: float, end_min: float) -> bool:
    """Whether a day with this start and end owes a break: it is out when the break window closes.

    So every day that spans these times owes one if this does, and no day within them owes one if
    this does not.
    """
    closes = vehicle.break_window[1]
    return vehicle.break_min > 0 and start_min + TOLERANCE_MIN < closes < end_min - TOLERANCE_MIN


def unavoidable_break_min(vehicle: VehicleType, work_min: float) -> float:
    """The break's length if so much work owes one wherever it lies in the shift, or else 0."""
    is_owed = owes_break(vehicle, vehicle.end_min - work_min, vehicle.start_min + work_min)
    return vehicle.break_min if is_owed else 0.0


def common_break(problem: Problem) -> CommonBreak | None:
    """A break for a solver with one clock for all crews. None if their windows overlap too little.

    A crew whose break falls due first finishes the service in hand, so the window closes earlier
    by the longest service.
    """
    last_opening = max(max(site.open_min, site.release_min) for site in problem.sites)

    def latest_end(vehicle: VehicleType) -> float:
        return min(vehicle.end_min, max(vehicle.start_min, last_opening) + vehicle.max_duration_min)

    crews = [v for v in problem.fleet if v.count != 0 and owes_break(v, -math.inf, latest_end(v))]
    services = [site.service_min for site in problem.sites]
    services += map(problem.reload_min_at, problem.reload_sites)
    opens = max((crew.break_window[0] for crew in crews), default=0.0)
    closes = min((crew.break_window[1] for crew in crews), default=math.inf) - max(services)
    duration_min = max((crew.break_min for crew in crews), default=0.0)
    return CommonBreak(opens, closes, duration_min) if opens <= closes else None
