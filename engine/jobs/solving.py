"""A solve as a job: the evaluated cost of each better plan, and the best one at the end."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from engine.jobs.job import Job
from engine.model.evaluation import evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Progress
from engine.solvers.registry import choose_method, solve

_EVALUATING_SHARE = 0.1  # of the time, at most, goes into pricing plans for the cost curve


@dataclass(frozen=True)
class Milestone:
    progress: Progress
    cost: float | None = None
    unserved: int = 0


class SolveJob(Job[Milestone, Plan]):
    def __init__(self, problem: Problem, method: str, **settings: object) -> None:
        choose_method(method, problem)  # refuses at once, not after a worker has started
        self.problem, self.method = problem, method
        super().__init__(partial(_solve_with_costs, problem, method, settings))

    @property
    def fraction(self) -> float:
        return self.news[-1].progress.fraction if self.news else 0.0

    @property
    def note(self) -> str:
        """What the method last had to say, such as that it is compiling."""
        return next((m.progress.note for m in reversed(self.news) if m.progress.note), "")

    @property
    def priced(self) -> list[Milestone]:
        return [milestone for milestone in self.news if milestone.cost is not None]

    @property
    def best_plan(self) -> Plan | None:
        """The result or, if the worker had to be ended, the last plan that it sent."""
        if self.result is not None:
            return self.result
        return self.priced[-1].progress.plan if self.priced else None


def _solve_with_costs(
    problem: Problem,
    method: str,
    settings: Mapping[str, Any],
    on_progress: Callable[[Milestone], None],
    should_stop: Callable[[], bool],
) -> Plan:
    spent_s, unpriced = 0.0, None

    def price(progress: Progress) -> None:
        nonlocal spent_s, unpriced
        unpriced = progress.plan or unpriced
        if unpriced is None or spent_s > _EVALUATING_SHARE * progress.elapsed_s:
            on_progress(Milestone(replace(progress, plan=None)))
            return
        began = time.perf_counter()
        result = evaluate(problem, unpriced)
        on_progress(Milestone(replace(progress, plan=unpriced), result.cost, len(result.unserved)))
        spent_s, unpriced = spent_s + time.perf_counter() - began, None

    return solve(problem, method, on_progress=price, should_stop=should_stop, **settings)
