"""The time limit for planning a week, with its progress reports and its stop signal."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.solvers.runner import run_methods
from engine.week.model import PlannedDay

_REPORT_EVERY_S = 0.3
_LEAST_SECONDS = 0.02


class WeekProgress(NamedTuple):
    """A progress report: the fraction of the time that is spent, and the present step in words."""

    fraction: float
    doing: str


@dataclass
class TimeBudget:
    """The seconds allowed for planning a week. Moments in it are fractions from 0 to 1."""

    seconds: float
    on_progress: Callable[[WeekProgress], None]
    should_stop: Callable[[], bool]
    _started: float = field(default_factory=time.perf_counter)
    _reported: float = 0.0

    @property
    def fraction(self) -> float:
        """The fraction of the time that is spent. It passes 1 when the time is overrun."""
        return (time.perf_counter() - self._started) / self.seconds

    def after(self, share: float) -> float:
        """The fraction at which this share of the time that is left will be spent."""
        return self.fraction + share * (1 - self.fraction)

    def has_time(self, until: float, doing: str) -> bool:
        """Reports progress, and says whether work may go on: before `until`, and not stopped."""
        if time.perf_counter() - self._reported > _REPORT_EVERY_S:
            self._reported = time.perf_counter()
            self.on_progress(WeekProgress(min(1.0, self.fraction), doing))
        return self.fraction < until and not self.should_stop()

    def route_days(
        self, days: Sequence[PlannedDay], until: float, doing: str, seed: int
    ) -> list[PlannedDay]:
        """Routes each day with `best`, from its plan if it has one.

        The days share the time up to `until` in proportion to their stops. Ties in cost are left as
        they fall; see `PlannedDay.at_its_safest`.
        """
        routed, left = [], sum(len(day.problem.stops) for day in days)
        for day in days:
            self.has_time(until, doing)
            share = len(day.problem.stops) / max(1, left)
            seconds = max(_LEAST_SECONDS, (until - self.fraction) * self.seconds * share)
            start = day.plan if day.plan.routes else None
            plan = run_methods(
                day.problem, seconds=seconds, seed=seed, start=start, should_stop=self.should_stop
            )
            routed.append(replace(day, plan=plan))
            left -= len(day.problem.stops)
        return routed
