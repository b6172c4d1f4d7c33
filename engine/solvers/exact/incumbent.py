"""The best plan that an exact method has so far, and where its first one comes from."""

import math
import time
from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers import runner
from engine.solvers.integer_program import Deadline
from engine.solvers.method import Run
from engine.solvers.search.best import wait_until_ready

_ITERATIONS_PER_STOP = 1000


class Incumbent:
    """The best plan so far. It begins as the run's starting plan, if that keeps the rules."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self.evaluation = evaluate(problem, Plan())
        self._has_plan = False
        if run.start is not None:
            with suppress(InputError):  # it is of another problem
                self.offer(run.start)

    def offer(self, plan: Plan, *, may_break_rules: bool = False) -> None:
        """Keeps and reports a plan if it is the first, or ranks better than the incumbent.

        One that breaks a rule is ignored, unless `may_break_rules`.
        """
        evaluation = evaluate(self._problem, plan)
        if evaluation.violations and not may_break_rules:
            return
        if not self._has_plan or rank_of(evaluation) < rank_of(self.evaluation):
            self.evaluation, self._has_plan = evaluation, True
            self._run.report(self._run.fraction(), plan)


def rank_of(evaluation: Evaluation) -> tuple[int, list[float], float]:
    """A sort key, lower is better: violations, unserved priorities from the highest down, cost."""
    left = (stop.priority for stop in evaluation.problem.stops if stop.id not in evaluation.served)
    return len(evaluation.violations), sorted(left, reverse=True), evaluation.cost


def warm_start_plan(
    problem: Problem, seed: int, deadline: Deadline, start: Plan | None = None
) -> Plan:
    """A plan from a short run of the method `best`, for an exact method to prove or to beat."""
    return runner.run_methods(
        problem,
        seed=seed,
        workers=1,
        start=start,
        parameters={"iterations": _ITERATIONS_PER_STOP * len(problem.stops)},
        should_stop=lambda: deadline.is_over,
    )


def with_the_search_ready(run: Run) -> Run:
    """Waits until the search is compiled, and returns the run with its clock restarted."""
    wait_until_ready(lambda note: run.report(0, note=note), run.should_stop)
    return replace(run, started=time.perf_counter())


def deadline_of(run: Run, share: float = 1.0, most_s: float = math.inf) -> Deadline:
    """A deadline after a share of the run's remaining time, and at most `most_s` seconds."""
    return Deadline(min(most_s, share * (run.seconds - run.elapsed_s)), run.should_stop)
