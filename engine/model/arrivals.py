"""The times at which service at a stop may not start, as they are too near its past arrivals.

After Hoogeboom and Dullaert (2019). An arrival is the start of work, when the crew gets out.
"""

from collections.abc import Iterable
from typing import NamedTuple

from engine.base.wording import MINUTES_PER_DAY
from engine.model.direct_trips import DirectTrip, direct_trips
from engine.model.problem_data import ProblemData
from engine.model.times import TOLERANCE_MIN, Interval


class ArrivalMemory(NamedTuple):
    """A stop's past arrivals, and the times that they bar. All are minutes from midnight.

    Attributes:
        kept: The arrivals to keep away from, the latest first.
        waived: The older arrivals that are ignored, as they would leave no time for a visit.
        barred: The intervals around the kept arrivals, in which service should not start.
    """

    kept: tuple[float, ...] = ()
    waived: tuple[float, ...] = ()
    barred: tuple[Interval, ...] = ()


def memories_of(problem: ProblemData) -> dict[str, ArrivalMemory]:
    """The memory of each stop that has past arrivals, by id.

    The oldest arrivals are waived until a direct trip could come at a time that is not barred.
    """
    security, memories = problem.rules.security, {}
    stops = [stop for stop in problem.stops if security.remembered(stop)]
    for stop, trip in zip(stops, direct_trips(problem, stops), strict=True):
        past = kept = security.remembered(stop)
        while kept and _covers(_barred(kept, security.arrival_gap_min), trip):
            kept = kept[:-1]
        memories[stop.id] = ArrivalMemory(
            kept, past[len(kept) :], _barred(kept, security.arrival_gap_min)
        )
    return memories


def minutes_apart(one: float, other: float) -> float:
    """The minutes between two times of day, the shorter way round the clock."""
    return abs((one - other + MINUTES_PER_DAY / 2) % MINUTES_PER_DAY - MINUTES_PER_DAY / 2)


def _barred(times: Iterable[float], gap_min: float) -> tuple[Interval, ...]:
    """The intervals within `gap_min` of the times, today and for a night shift tomorrow, merged."""
    repeats = (
        time % MINUTES_PER_DAY + day * MINUTES_PER_DAY for time in times for day in (-1, 0, 1)
    )
    joined: list[Interval] = []
    for time in sorted(time for time in repeats if time + gap_min > 0):
        if joined and time - gap_min < joined[-1][1] - 2 * TOLERANCE_MIN:
            joined[-1] = joined[-1][0], time + gap_min
        else:
            joined.append((time - gap_min, time + gap_min))
    return tuple(joined)


def _covers(barred: Iterable[Interval], trip: DirectTrip) -> bool:
    """Whether one barred interval covers every time at which the trip could start service."""
    first, last = trip.first_min, trip.last_min
    return any(a + TOLERANCE_MIN < first <= last < b - TOLERANCE_MIN for a, b in barred)
