"""Lower bounds that are worked out in the background, and kept while they hold."""

import os
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.base import visitor
from engine.jobs.job import Job
from engine.jobs.queue import BACKGROUND
from engine.model.evaluator.evaluation import Evaluation
from engine.model.locks import Locks
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.bounding import lower_bound
from engine.solvers.proof import can_be_bounded

_MOST_KEPT = 6

_BoundKey = tuple[Problem, frozenset[str]]  # with the stops that are served


class BoundCache:
    """The latest lower bounds, by problem and by the set of stops that are served.

    A bound holds for any plan that serves the same stops, so moving a stop needs no new one.
    """

    def __init__(self) -> None:
        self._jobs: deque[tuple[_BoundKey, Job[float, float]]] = deque(maxlen=_MOST_KEPT)
        self._proved: deque[tuple[_BoundKey, float]] = deque(maxlen=_MOST_KEPT)
        self._lock = threading.Lock()

    def of(self, evaluation: Evaluation) -> float | None:
        """The highest lower bound known so far for the evaluated plan, or None."""
        key = evaluation.problem, evaluation.served
        bounds = [bound for other, bound in list(self._proved) if other == key]
        if job := self._job(evaluation):
            bounds += [*job.messages[-1:], job.result or 0.0]
        return max(bounds, default=None)

    def may_rise(self, evaluation: Evaluation) -> bool:
        """Whether the bound may still rise: its job is running, or could be started."""
        job = self._job(evaluation)
        return job.is_running if job else can_be_bounded(evaluation)

    def compute_in_background(self, evaluation: Evaluation) -> None:
        """Starts a job for the plan's bound, if it has none and can have one.

        Jobs that are still running for other plans are stopped.
        """
        with self._lock:
            if self._job(evaluation) is None and can_be_bounded(evaluation):
                for _, job in self._jobs:
                    if job.is_running:
                        job.stop()
                self._jobs = deque((e for e in self._jobs if not e[1].was_stopped), _MOST_KEPT)
                task = partial(_bound_at_low_priority, evaluation.problem, evaluation.plan)
                # The sample's bound outlasts whoever saw it first.
                with visitor.acting_for(visitor.NOBODY):
                    self._jobs.append((_unlocked(evaluation), Job(task, cores=1, queue=BACKGROUND)))

    def record(self, evaluation: Evaluation, bound: float) -> None:
        """Stores a bound that an exact method proved. It holds only under the same locks."""
        self._proved.append(((evaluation.problem, evaluation.served), bound))

    def _job(self, evaluation: Evaluation) -> Job[float, float] | None:
        key = _unlocked(evaluation)
        return next((job for other, job in list(self._jobs) if other == key), None)


def _unlocked(evaluation: Evaluation) -> _BoundKey:
    problem = evaluation.problem
    return replace(problem, locks=Locks()) if problem.locks else problem, evaluation.served


def _bound_at_low_priority(
    problem: Problem,
    plan: Plan,
    on_progress: Callable[[float], None],
    should_stop: Callable[[], bool],
) -> float:
    if hasattr(os, "nice"):
        os.nice(15)  # the planner's own solves and redraws come first
    return lower_bound(problem, plan, on_progress=on_progress, should_stop=should_stop) or 0.0
