"""A week's time limit, its progress, and Stop."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.solvers.runner import solve
from engine.week.model import PlannedDay

_REPORT_EVERY_S = 0.3
_LEAST_SECONDS = 0.02


class WeekProgress(NamedTuple):
    fraction: float
    doing: str


@dataclass
class TimeBudget:
    seconds: float
    on_progress: Callable[[WeekProgress], None]
    should_stop: Callable[[], bool]
    _started: float = field(default_factory=time.perf_counter)
    _reported: float = 0.0

    @property
    def fraction(self) -> float:
        return (time.perf_counter() - self._started) / self.seconds

    def after(self, share: float) -> float:
        """The fraction at which this share of the time that is left will be spent."""
        return self.fraction + share * (1 - self.fraction)

    def has_time(self, until: float, doing: str) -> bool:
        """Whether less than this fraction of the time is spent."""
        if time.perf_counter() - self._reported > _REPORT_EVERY_S:
            self._reported = time.perf_counter()
            self.on_progress(WeekProgress(min(1.0, self.fraction), doing))
        return self.fraction < until and not self.should_stop()

    def searched(
        self, days: Sequence[PlannedDay], until: float, doing: str, seed: int
    ) -> list[PlannedDay]:
        """Each day routed by `best`, from its plan if it has one, in a time that suits its size."""
        routed, left = [], sum(len(day.problem.stops) for day in days)
        for day in days:
            self.has_time(until, doing)
            share = len(day.problem.stops) / max(1, left)
            seconds = max(_LEAST_SECONDS, (until - self.fraction) * self.seconds * share)
            start = day.plan if day.plan.routes else None
            plan = solve(
                day.problem, seconds=seconds, seed=seed, start=start, should_stop=self.should_stop
            )
            routed.append(replace(day, plan=plan))
            left -= len(day.problem.stops)
        return routed
