"""Schedules a route: arrival, start and departure times, and the break.

A crew finishes as early as it can, and leaves as late as that allows, so that a loaded van
waits as little as possible. It owes a break if it would be out when its break window closes.
To keep away from past arrivals it may leave later still, or have its break on another leg, but its
day grows no longer for that.
"""

import math
from bisect import bisect, bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.model.evaluator.breaks import owes_break
from engine.model.times import TOLERANCE_MIN, Interval, is_barred
from engine.model.vehicle import VehicleType


class TimedVisit(NamedTuple):
    """A visit as the scheduler takes it: the drive to it, its time window, and its service time.

    Service should not start inside one of the `barred` intervals.
    """

    driving_min: float
    open_min: float
    close_min: float
    service_min: float
    barred: tuple[Interval, ...] = ()


class VisitTimes(NamedTuple):
    """A visit's arrival, start of service and departure, in minutes from midnight."""

    arrival_min: float
    start_min: float
    departure_min: float


Activity = Literal["driving", "waiting", "service", "break"]


class Span(NamedTuple):
    """A stretch of the day that is spent on one activity, in minutes from midnight.

    `call` is the index in the route of the visit that the vehicle is at, or on the way to.
    """

    activity: Activity
    start_min: float
    end_min: float
    call: int


@dataclass(frozen=True)
class Timetable:
    """The schedule of one route.

    Attributes:
        times: The times of each visit, in the route's order.
        crew_break: The break, or None if the crew owes none.
    """

    times: tuple[VisitTimes, ...]
    crew_break: Span | None = None

    @property
    def start_min(self) -> float:
        """When loading starts at the start depot, in minutes from midnight."""
        return self.times[0].start_min

    @property
    def end_min(self) -> float:
        """When the day ends at the end depot, in minutes from midnight."""
        return self.times[-1].start_min

    @property
    def duration_min(self) -> float:
        """The minutes from the start of loading to the end of the day."""
        return self.end_min - self.start_min

    def spans(self) -> list[Span]:
        """The whole day as driving, waiting, service and break, in order and without gaps."""
        spans = []
        left_min = self.start_min
        for index, times in enumerate(self.times):
            pause = self.crew_break
            if pause is not None and pause.call == index:
                # A van that is early for its break has it at the site, and waits until then.
                reached_min = min(pause.start_min, times.arrival_min)
                spans += [
                    Span("driving", left_min, reached_min, index),
                    Span("waiting", reached_min, pause.start_min, index),
                    pause,
                ]
                left_min = pause.end_min
            ready_min = max(left_min, times.arrival_min)
            spans += [
                Span("driving", left_min, ready_min, index),
                Span("waiting", ready_min, times.start_min, index),
                Span("service", times.start_min, times.departure_min, index),
            ]
            left_min = times.departure_min
        return [span for span in spans if span.end_min - span.start_min > TOLERANCE_MIN]


def make_timetable(visits: Sequence[TimedVisit], vehicle: VehicleType) -> Timetable:
    """Schedules the visits in their order, with the break if one is owed.

    It takes the least late schedule; among those, the shortest; and then the one with the fewest
    barred starts. Ties go to a break at a site, and then to one near the middle of its window.
    """
    no_break = _Scheduler(visits, vehicle, break_before=None).shortest()
    if not owes_break(vehicle, no_break.start_min, no_break.end_min):
        return _Scheduler(visits, vehicle, break_before=None).least_barred(no_break)
    opens, closes = vehicle.break_window

    def preference(timetable: Timetable) -> tuple[float, ...]:
        assert timetable.crew_break is not None
        pause = timetable.crew_break
        lateness = max(0.0, pause.start_min - closes) + sum(
            max(0.0, times.start_min - visit.close_min)
            for visit, times in zip(visits, timetable.times, strict=True)
        )
        left_min = timetable.times[pause.call - 1].departure_min
        is_roadside = left_min < pause.start_min < timetable.times[pause.call].arrival_min
        off_centre = abs(pause.start_min - (opens + closes) / 2)
        is_late = lateness > TOLERANCE_MIN
        length = round(timetable.duration_min, 7)
        barred = _barred_count(visits, timetable)
        return (lateness if is_late else 0.0, length, barred, is_roadside, off_centre)

    earliest = (
        _Scheduler(visits, vehicle, break_before=None).starting_at(visits[0].open_min)[0].times
    )
    legs = [
        index
        for index in range(1, len(visits))
        if index == 1 or earliest[index - 1].departure_min <= closes + TOLERANCE_MIN
    ]
    schedulers = (_Scheduler(visits, vehicle, index) for index in legs)
    return min((each.least_barred(each.shortest()) for each in schedulers), key=preference)


def earliest_end_with_break(visits: Sequence[TimedVisit], vehicle: VehicleType) -> float:
    """The earliest end of a day that starts at once and takes its break. Infinite if it is late.

    It takes linear time, where `make_timetable` takes quadratic, and ignores barred times.
    """
    opens, closes = vehicle.break_window
    break_min, closes = vehicle.break_min, closes + TOLERANCE_MIN
    before_break, after_break = visits[0].open_min + visits[0].service_min, math.inf
    for driving_min, open_min, close_min, service_min, _ in visits[1:]:
        after_break += driving_min
        if before_break <= closes:
            after_break = min(
                after_break, _ready_after_break(before_break + driving_min, opens, break_min)
            )
        is_on_time = after_break <= close_min + TOLERANCE_MIN
        after_break = max(after_break, open_min) + service_min if is_on_time else math.inf
        before_break = max(before_break + driving_min, open_min) + service_min
    return after_break


def _ready_after_break(arrival_min: float, opens_min: float, break_min: float) -> float:
    """When service can start, after a leg that would end at `arrival_min` but holds the break."""
    return max(arrival_min, opens_min) + break_min


def _barred_count(visits: Sequence[TimedVisit], timetable: Timetable) -> int:
    starts = zip(visits, timetable.times, strict=True)
    return sum(is_barred(times.start_min, visit.barred) for visit, times in starts if visit.barred)


@dataclass(frozen=True)
class _Scheduler:
    """Schedules a route with its break, if any, fixed on the leg to the visit `break_before`."""

    visits: Sequence[TimedVisit]
    vehicle: VehicleType
    break_before: int | None

    def shortest(self) -> Timetable:
        """The timetable that ends earliest, and starts as late as that allows."""
        earliest, useful_delay = self.starting_at(self.visits[0].open_min)
        return self.starting_at(earliest.start_min + useful_delay)[0] if useful_delay else earliest

    def least_barred(self, shortest: Timetable) -> Timetable:
        """Delays the shortest timetable so that the fewest services start at a barred time.

        A day that can start later has no waiting left in it, so all its times move alike.
        """
        if not _barred_count(self.visits, shortest):
            return shortest
        starts = list(zip(self.visits, (times.start_min for times in shortest.times), strict=True))
        slack = min(visit.close_min - start for visit, start in starts)
        closes = self.vehicle.break_window[1]
        delays = [(a - start, b - start) for visit, start in starts for a, b in visit.barred]
        if self.break_before is not None:
            slack = min(slack, closes - shortest.times[self.break_before - 1].departure_min)
        elif self.vehicle.break_min:  # being out when a break falls due outweighs all else
            delays += [(closes - shortest.end_min, closes - shortest.start_min)] * len(starts)
        delay = _least_covered(delays, slack)
        return self.starting_at(shortest.start_min + delay)[0] if delay else shortest

    def starting_at(self, start_min: float) -> tuple[Timetable, float]:
        """The timetable, and how much later it could start with nothing ending up later."""
        times, pause = [], None
        now, waited, slack = start_min, 0.0, math.inf
        for index, visit in enumerate(self.visits):
            arrival = ready = now + visit.driving_min
            if index == self.break_before:
                opens, closes = self.vehicle.break_window
                slack = min(slack, waited + max(0.0, closes - now))
                pause_start = max(now, opens)
                pause = Span("break", pause_start, pause_start + self.vehicle.break_min, index)
                waited += max(0.0, opens - arrival)
                ready = _ready_after_break(arrival, opens, self.vehicle.break_min)
                arrival = arrival if arrival <= opens else ready
            start = max(ready, visit.open_min)
            waited += start - ready
            slack = min(slack, waited + max(0.0, visit.close_min - start))
            now = start + visit.service_min
            times.append(VisitTimes(arrival, start, now))
        return Timetable(tuple(times), pause), min(waited, slack)


def _least_covered(intervals: Sequence[Interval], most: float) -> float:
    """The first point from 0 to `most` that is inside the fewest of the intervals."""
    firsts = sorted(first + TOLERANCE_MIN for first, _ in intervals)
    lasts = sorted(last - TOLERANCE_MIN for _, last in intervals)
    ends = (min(last, most) for _, last in intervals if 0 < min(last, most) > last - TOLERANCE_MIN)
    return min([0.0, *sorted(ends)], key=lambda at: bisect_left(firsts, at) - bisect(lasts, at))
