"""Clock times as PyVRP's integers, rounded so that a plan on time there is on time here.

PyVRP has no breaks. Instead its clock stands still for the length of one, at a time inside every
crew's break window. A crew breaks then, or as soon as it has finished the service in hand. A crew
whose break goes by its own day sets out at least three hours before that time.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.model.evaluator.breaks import common_break
from engine.model.problem import Problem

NEVER = 2**60
_NOISE = 1e-7


def round_up(value: float) -> int:
    """The ceiling, ignoring floating-point noise."""
    return math.ceil(value - _NOISE)


def round_down(limit: float) -> int:
    """The floor, ignoring floating-point noise. An infinite limit becomes `NEVER`."""
    return NEVER if limit >= NEVER else math.floor(limit + _NOISE)


@dataclass(frozen=True)
class TimeScale:
    """Converts minutes to PyVRP's ticks, with `pause_min` for the break cut out of the day."""

    ticks_per_min: float
    pause_at_min: float = math.inf
    pause_min: float = 0.0

    @classmethod
    def of(cls, problem: Problem, ticks_per_min: float) -> "TimeScale":
        """The scale whose pause hides the fewest stops' windows, and is the latest among those."""
        pause = common_break(problem)
        if pause is None or not pause.duration_min:
            return cls(ticks_per_min)

        stops = problem.in_absolute_time().stops

        def windows_hidden(at_min: float) -> int:
            return sum(
                at_min < stop.open_min and stop.close_min <= at_min + pause.duration_min
                for stop in stops
            )

        latest_first = np.linspace(pause.until_min, pause.from_min, 25).tolist()
        return cls(ticks_per_min, min(latest_first, key=windows_hidden), pause.duration_min)

    def opening(self, minutes: float) -> int:
        """An earliest time in ticks, rounded up."""
        if minutes <= self.pause_at_min:
            return round_up(minutes * self.ticks_per_min)
        just_after = round_down(self.pause_at_min * self.ticks_per_min) + 1
        return max(just_after, round_up((minutes - self.pause_min) * self.ticks_per_min))

    def closing(self, minutes: float) -> int:
        """A latest time in ticks, rounded down."""
        if minutes > self.pause_at_min:
            minutes = max(self.pause_at_min, minutes - self.pause_min)
        return round_down(minutes * self.ticks_per_min)

    def length(self, minutes: float) -> int:
        """A duration in ticks, rounded up."""
        return round_up(minutes * self.ticks_per_min)

    def longest_day(self, minutes: float) -> int:
        """A limit on a route's duration in ticks, less the break and rounded down."""
        return max(0, round_down((minutes - self.pause_min) * self.ticks_per_min))
