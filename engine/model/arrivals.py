"""The times at which a stop may not be reached, for being too like its last ones.

After Hoogeboom and Dullaert (2019). An arrival is the start of work, when the crew gets out.
"""

from collections.abc import Iterable
from typing import NamedTuple

from engine.base.wording import MINUTES_PER_DAY
from engine.model.direct_trips import DirectTrip, direct_trips
from engine.model.problem_data import ProblemData
from engine.model.times import TOLERANCE_MIN, Interval


class ArrivalMemory(NamedTuple):
    """The past arrivals to keep away from, and the older ones for which there is no room."""

    kept: tuple[float, ...] = ()
    waived: tuple[float, ...] = ()
    barred: tuple[Interval, ...] = ()


def memories_of(problem: ProblemData) -> dict[str, ArrivalMemory]:
    """Where no van could come at a time that is away from them all, the oldest are let go."""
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
    """As times of day."""
    return abs((one - other + MINUTES_PER_DAY / 2) % MINUTES_PER_DAY - MINUTES_PER_DAY / 2)


def _barred(times: Iterable[float], gap_min: float) -> tuple[Interval, ...]:
    """Today, and tomorrow for a night shift. Those that overlap are joined."""
    turns = (time % MINUTES_PER_DAY + day * MINUTES_PER_DAY for time in times for day in (-1, 0, 1))
    joined: list[Interval] = []
    for time in sorted(time for time in turns if time + gap_min > 0):
        if joined and time - gap_min < joined[-1][1] - 2 * TOLERANCE_MIN:
            joined[-1] = joined[-1][0], time + gap_min
        else:
            joined.append((time - gap_min, time + gap_min))
    return tuple(joined)


def _covers(barred: Iterable[Interval], trip: DirectTrip) -> bool:
    first, last = trip.first_min, trip.last_min
    return any(a + TOLERANCE_MIN < first <= last < b - TOLERANCE_MIN for a, b in barred)
