"""`lower_bound`, the public entry point for bounding a plan's cost."""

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
    """Finds a cost that no plan for the same stops can beat, with locks or without.

    Args:
        problem: The problem that the plan is for.
        plan: The bound holds for the stops that this plan serves.
        seconds: The time limit in seconds. A bound that is cut short is weaker, but still valid.
        on_progress: Called with the bound so far, as it is tightened.
        should_stop: Polled during the work. Once it returns true, the bound so far is returned.

    Returns:
        The bound, in the unit of the fleet's costs. None if the plan breaks a rule or serves no
        stop, if a vehicle type does not return, or if the problem is too large: over 500 served
        stops, or fewer with reloading or with many vehicle types and depots.

    Raises:
        InputError: If `seconds` is not finite and above 0, or `evaluate` refuses the plan.
    """
    from engine.solvers.exact.bound import bound_of

    check_settings(seconds, seed=0, workers=None)
    return bound_of(evaluate(problem, plan), seconds, on_progress, should_stop)
