"""A route's schedule: arrival, start and departure times, and the break."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.model.times import TOLERANCE_MIN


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
