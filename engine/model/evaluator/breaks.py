"""The crew's break: whether a day owes one, and when it is taken.

The rule is worked out here and in the search's `kernel/timing.py`, which the evaluator checks.
Any other code that has to allow for a break calls this module or `scheduling`.
"""

import math
from typing import NamedTuple

from engine.model.problem import Problem
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import BREAK_FROM_MIN, VehicleType

_FAR_FUTURE_MIN = 1e6  # stands for the end of a shift that has none


class CommonBreak(NamedTuple):
    """One break that suits every crew. It may fall due from `from_min` to `until_min`."""

    from_min: float
    until_min: float
    duration_min: float


def owes_break(vehicle: VehicleType, start_min: float, end_min: float) -> bool:
    """A crew owes its break if it would be out when its break window closes."""
    closes = vehicle.break_window_from(start_min)[1]
    return vehicle.break_min > 0 and start_min + TOLERANCE_MIN < closes < end_min - TOLERANCE_MIN


def unavoidable_break_min(vehicle: VehicleType, work_min: float) -> float:
    """The break's length if so much work owes one wherever it lies in the shift, or else 0."""
    starts = vehicle.start_min, min(vehicle.end_min - work_min, _FAR_FUTURE_MIN)
    is_owed = all(owes_break(vehicle, start, start + work_min) for start in starts)
    return vehicle.break_min if is_owed else 0.0


def common_break(problem: Problem) -> CommonBreak | None:
    """For a solver that has one clock for all crews. None if their windows share too little time.

    A crew that is called to its break first finishes the service in hand. A crew whose break goes
    by its own day has to set out by `latest_start_for`, so all cash must be ready by then.
    """
    has_several_turns, problem = problem.has_several_turns, problem.in_absolute_time()
    openings = (max(site.open_min, site.release_min) for site in problem.sites)
    last_opening = math.inf if has_several_turns else max(openings)
    crews = [v for v in problem.fleet if v.count != 0 and _may_owe_break(v, last_opening)]
    windows = [
        crew.break_window_from(max(crew.start_min, depot.open_min))
        for crew in crews
        for depot, _ in problem.depot_pairs(crew)
    ]
    services = [site.service_min for site in problem.sites]
    services += map(problem.reload_min_at, problem.reload_sites)
    opens = max((opens for opens, _ in windows), default=0.0)
    closes = min((closes for _, closes in windows), default=math.inf) - max(services)
    if not all(crew.has_fixed_break for crew in crews):
        opens = max(opens, BREAK_FROM_MIN + max(site.release_min for site in problem.sites))
    duration_min = max((crew.break_min for crew in crews), default=0.0)
    return CommonBreak(opens, closes, duration_min) if opens <= closes else None


def latest_start_for(vehicle: VehicleType, break_at_min: float) -> float:
    """The latest that a crew may set out, if it is to have its break at this time."""
    is_tied = not vehicle.has_fixed_break and _may_owe_break(vehicle, 0.0)
    return break_at_min - BREAK_FROM_MIN if is_tied else math.inf


def _may_owe_break(vehicle: VehicleType, last_opening_min: float) -> bool:
    """False if its day is sure to end first. No day starts after the last opening of a site."""
    if not vehicle.has_fixed_break:
        longest_min = min(vehicle.end_min - vehicle.start_min, vehicle.max_duration_min)
        return owes_break(vehicle, 0.0, longest_min)
    latest_start_min = max(vehicle.start_min, last_opening_min)
    latest_end_min = min(vehicle.end_min, latest_start_min + vehicle.max_duration_min)
    return owes_break(vehicle, -math.inf, latest_end_min)
