"""When a vehicle is where.

A crew finishes as early as it can, and leaves as late as that allows, so that a loaded van
waits as little as possible. It owes a break if it would be out when its break window closes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.model.vehicle import VehicleType

TOLERANCE_MIN = 1e-6


class Call(NamedTuple):
    """One call as the clock sees it: the drive to it, its window, and the work there."""

    driving_min: float
    open_min: float
    close_min: float
    service_min: float


class Times(NamedTuple):
    arrival_min: float
    start_min: float
    departure_min: float


Activity = Literal["driving", "waiting", "service", "break"]


class Span(NamedTuple):
    """A stretch of the day, at or on the way to the call with this index."""

    activity: Activity
    start_min: float
    end_min: float
    call: int


@dataclass(frozen=True)
class Timetable:
    times: tuple[Times, ...]
    crew_break: Span | None = None

    @property
    def start_min(self) -> float:
        return self.times[0].start_min

    @property
    def end_min(self) -> float:
        return self.times[-1].start_min

    @property
    def duration_min(self) -> float:
        return self.end_min - self.start_min

    def spans(self) -> list[Span]:
        """The whole day in order, without gaps."""
        spans = []
        left_min = self.start_min
        for call, times in enumerate(self.times):
            pause = self.crew_break
            if pause is not None and pause.call == call:
                # A van that is early for its break has it at the site, and waits until then.
                reached_min = min(pause.start_min, times.arrival_min)
                spans += [
                    Span("driving", left_min, reached_min, call),
                    Span("waiting", reached_min, pause.start_min, call),
                    pause,
                ]
                left_min = pause.end_min
            ready_min = max(left_min, times.arrival_min)
            spans += [
                Span("driving", left_min, ready_min, call),
                Span("waiting", ready_min, times.start_min, call),
                Span("service", times.start_min, times.departure_min, call),
            ]
            left_min = times.departure_min
        return [span for span in spans if span.end_min - span.start_min > TOLERANCE_MIN]


def make_timetable(calls: Sequence[Call], vehicle: VehicleType) -> Timetable:
    """The timetable that is least late and, among those, the shortest."""
    unbroken = _Day(calls, vehicle, break_before=None).shortest()
    opens, closes = vehicle.break_window
    is_out = unbroken.start_min + TOLERANCE_MIN < closes < unbroken.end_min - TOLERANCE_MIN
    if not (vehicle.break_min and is_out):
        return unbroken

    def preference(timetable: Timetable) -> tuple[float, ...]:
        assert timetable.crew_break is not None
        pause = timetable.crew_break
        lateness = max(0.0, pause.start_min - closes) + sum(
            max(0.0, times.start_min - call.close_min)
            for call, times in zip(calls, timetable.times, strict=True)
        )
        left_min = timetable.times[pause.call - 1].departure_min
        is_roadside = left_min < pause.start_min < timetable.times[pause.call].arrival_min
        off_centre = abs(pause.start_min - (opens + closes) / 2)
        is_late = lateness > TOLERANCE_MIN
        length = round(timetable.duration_min, 7)
        return (lateness if is_late else 0.0, length, is_roadside, off_centre)

    earliest = _Day(calls, vehicle, break_before=None).starting_at(calls[0].open_min)[0].times
    legs = [
        call
        for call in range(1, len(calls))
        if call == 1 or earliest[call - 1].departure_min <= closes + TOLERANCE_MIN
    ]
    return min((_Day(calls, vehicle, call).shortest() for call in legs), key=preference)


@dataclass(frozen=True)
class _Day:
    """A route with its break, if any, fixed on the leg before one call."""

    calls: Sequence[Call]
    vehicle: VehicleType
    break_before: int | None

    def shortest(self) -> Timetable:
        earliest, useful_delay = self.starting_at(self.calls[0].open_min)
        return self.starting_at(earliest.start_min + useful_delay)[0] if useful_delay else earliest

    def starting_at(self, start_min: float) -> tuple[Timetable, float]:
        """The timetable, and how much later it could start with nothing ending up later."""
        times, pause = [], None
        now, waited, slack = start_min, 0.0, math.inf
        for index, call in enumerate(self.calls):
            arrival = ready = now + call.driving_min
            if index == self.break_before:
                opens, closes = self.vehicle.break_window
                slack = min(slack, waited + max(0.0, closes - now))
                pause_start = max(now, opens)
                pause = Span("break", pause_start, pause_start + self.vehicle.break_min, index)
                waited += max(0.0, opens - arrival)
                ready = max(arrival, opens) + self.vehicle.break_min
                arrival = arrival if arrival <= opens else ready
            start = max(ready, call.open_min)
            waited += start - ready
            slack = min(slack, waited + max(0.0, call.close_min - start))
            now = start + call.service_min
            times.append(Times(arrival, start, now))
        return Timetable(tuple(times), pause), min(waited, slack)
