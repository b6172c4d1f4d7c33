"""A solve as a job: the evaluated cost of each better plan, and the best one at the end."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from engine.jobs.job import Job
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Progress
from engine.solvers.runner import choose_methods, solve
from engine.solvers.safety import safest
from engine.solvers.stages import Stage, stages_of

_EVALUATING_SHARE = 0.1  # of the time, at most, goes into pricing plans for the cost curve


@dataclass(frozen=True)
class SolveUpdate:
    """A solve's progress message. With a plan, it has its evaluated cost and unserved count."""

    progress: Progress
    cost: float | None = None
    unserved: int = 0


class SolveJob(Job[SolveUpdate, Plan]):
    """A solve in the background. Raises `InputError` at once if a method cannot be used."""

    def __init__(
        self, problem: Problem, method: str, improve: Sequence[str] = (), **settings: object
    ) -> None:
        self.problem = problem
        self.methods = choose_methods(problem, method, improve)  # refuses before a worker starts
        super().__init__(
            partial(_solve_with_costs, problem, method, {**settings, "improve": improve})
        )

    @property
    def fraction(self) -> float:
        """How much of the solve is done, from 0 to 1."""
        return self.messages[-1].progress.fraction if self.messages else 0.0

    @property
    def seconds_left(self) -> float:
        """An estimate from the pace so far; infinite before there is any progress."""
        if not (done := self.fraction):
            return math.inf
        return self.messages[-1].progress.elapsed_s * (1 - done) / done

    @property
    def note(self) -> str:
        """The method's latest note, such as that it is compiling."""
        return next((m.progress.note for m in reversed(self.messages) if m.progress.note), "")

    @cached_property
    def stages(self) -> list[Stage]:
        """The solve's stages. They are cached, so read them only once the job has ended."""
        return stages_of(self.problem, [update.progress for update in self.messages])

    @property
    def title(self) -> str:
        """The method, with the setting that a sweep chose, and its improvers."""
        swept = [m.progress.stage for m in self.messages if m.progress.trials]
        return " + ".join([*swept, *(method.label for method in self.methods[len(swept) :])])

    @property
    def caveats(self) -> list[str]:
        """The notes with which stages ended."""
        return [m.progress.note for m in self.messages if m.progress.stage and m.progress.note]

    @property
    def priced(self) -> list[SolveUpdate]:
        """The updates that have an evaluated plan, apart from those that report a clustering."""
        return [
            update
            for update in self.messages
            if update.cost is not None and not update.progress.clustering
        ]

    @property
    def best_plan(self) -> Plan | None:
        """The result or, if the worker had to be ended, the safest form of its last plan."""
        if self.result is not None:
            return self.result
        plan = self.priced[-1].progress.plan if self.priced else None
        return plan and safest(self.problem, plan)

    @cached_property
    def evaluation(self) -> Evaluation:
        """`best_plan`, evaluated. It is cached, so read it only once the job has ended."""
        return evaluate(self.problem, self.best_plan or Plan())

    def for_adoption(self, stage: Stage) -> Stage | None:
        """The stage with the safest form of its plan. None for the last, which is the result's."""
        if stage is self.stages[-1]:
            return None
        plan = safest(self.problem, stage.evaluation.plan)
        return replace(stage, evaluation=evaluate(self.problem, plan))


def _solve_with_costs(
    problem: Problem,
    method: str,
    settings: Mapping[str, Any],
    on_progress: Callable[[SolveUpdate], None],
    should_stop: Callable[[], bool],
) -> Plan:
    spent_s, unpriced = 0.0, None

    def price(progress: Progress) -> None:
        nonlocal spent_s, unpriced
        unpriced = progress.plan or unpriced
        can_wait = not progress.stage and spent_s > _EVALUATING_SHARE * progress.elapsed_s
        if unpriced is None or can_wait:
            on_progress(SolveUpdate(replace(progress, plan=None)))
            return
        began = time.perf_counter()
        result = evaluate(problem, unpriced)
        on_progress(
            SolveUpdate(replace(progress, plan=unpriced), result.cost, len(result.unserved))
        )
        spent_s, unpriced = spent_s + time.perf_counter() - began, None

    return solve(problem, method, on_progress=price, should_stop=should_stop, **settings)
