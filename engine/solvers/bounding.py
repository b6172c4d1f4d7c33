"""The one way to find a lower bound for a plan."""

from collections.abc import Callable

from engine.model.evaluator.evaluation import evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.proof import BOUND_SECONDS
from engine.solvers.runner import check_settings


def lower_bound(
    problem: Problem,
    plan: Plan,
    *,
    seconds: float = BOUND_SECONDS,
    on_progress: Callable[[float], None] = lambda bound: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> float | None:
    """A cost that no plan for the same stops can beat, with locks or without.

    None if the plan breaks a rule, or the problem is too large.
    """
    from engine.solvers.exact.bound import bound_of

    check_settings(seconds, seed=0, workers=None)
    return bound_of(evaluate(problem, plan), seconds, on_progress, should_stop)
