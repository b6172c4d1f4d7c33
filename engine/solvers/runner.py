"""`solve`, the one entry point that runs a method and then its improvers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from engine.base import settings
from engine.base.errors import InputError
from engine.base.wording import listed, number
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.features import features_of
from engine.solvers.method import Method, Progress, Run
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.safety import safest

DEFAULT_SECONDS = 10.0
_MOST_WORKERS = 256
_IMPROVERS_SHARE = 0.1  # of the time limit, which they get even if the method has used it all


def methods_named(name: str, improve: Sequence[str] = ()) -> list[Method]:
    """Looks up a method and its improvers. Raises `InputError` for an unknown name."""
    if name not in METHODS | IMPROVERS:
        raise InputError(f'There is no method "{name}". Choose from {listed(METHODS, 99)}.')
    for each in improve:
        if each not in IMPROVERS:
            raise InputError(f'There is no improver "{each}". Choose from {listed(IMPROVERS)}.')
    return [(METHODS | IMPROVERS)[each] for each in (name, *improve)]


def choose_methods(problem: Problem, name: str, improve: Sequence[str] = ()) -> list[Method]:
    """The method and its improvers. Raises `InputError` if one cannot take this problem."""
    methods = methods_named(name, improve)
    for method in methods:
        if ignored := sorted(feature.value for feature in features_of(problem) - method.supports):
            raise InputError(f"The method {method.name} cannot honour {listed(ignored)}. Use best.")
        if len(problem.stops) > method.most_stops:
            raise InputError(
                f"The method {method.name} takes up to {number(method.most_stops)} stops, "
                f"and there are {number(len(problem.stops))}. Use best."
            )
    return methods


def solve(
    problem: Problem,
    method: str = "best",
    *,
    improve: Sequence[str] = (),
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    start: Plan | None = None,
    parameters: Mapping[str, object] | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plan:
    """Makes a plan that serves the stops that it can. Pass it to `evaluate` for its figures.

    The method's plan is then made as safe as a short search can make it at the same cost. That
    comes on top of the time limit, and the stages that `on_progress` reports come before it.

    Args:
        problem: The day to plan.
        method: The name of a method in docs/methods.md. "best" honours every rule. Given a
            `start`, it may be the name of an improver.
        improve: The names of improvers, which follow the method in turn.
        seconds: The time limit in seconds. The improvers get a tenth of it even if the method has
            used it all. Waiting for the search to be compiled, which happens once, is not counted.
        seed: The random seed, from 0 to 2**31 - 1.
        workers: The number of cores to use, from 1 to 256. None uses all that are available, or
            `CASHROUTE_CORES` if that is set.
        start: A plan to start from, for a method that takes one. For "best" it may be a plan for
            an earlier state of the problem. None starts afresh.
        parameters: The method's own parameters by name, such as `{"iterations": 1000}`. One that
            is left out has its default or, if it has none, is tried over its range.
        on_progress: Called with a `Progress` as the work goes on, and at the end of each stage.
        should_stop: Polled during the work. Once it returns true, the best plan so far is returned.

    Returns:
        The plan. It leaves out the stops that could not be served, and is empty if there are none
        to serve.

    Raises:
        InputError: If a method, improver or parameter is unknown; a setting or parameter is out
            of range; a method or improver cannot honour a rule or lock, or the problem is too
            large for it; the locks name more vehicles than the fleet has, or a pair that cannot
            follow the locked first stops; `start` is given to a method that takes none; or `method`
            is an improver and there is no `start`.
    """
    plan = run_methods(
        problem,
        method,
        improve=improve,
        seconds=seconds,
        seed=seed,
        workers=workers,
        start=start,
        parameters=parameters,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    return safest(problem, plan)


def run_methods(
    problem: Problem,
    method: str = "best",
    *,
    improve: Sequence[str] = (),
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    start: Plan | None = None,
    parameters: Mapping[str, object] | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plan:
    """Runs the method and its improvers, as `solve` does, but leaves ties in cost as they fall.

    It is for callers that solve many times and need only the cost.
    """
    first, *improvers = choose_methods(
        problem, method, [improve] if isinstance(improve, str) else improve
    )
    check_settings(seconds, seed, workers)
    if start is not None and not first.takes_start:
        raise InputError(f"The method {method} cannot start from a plan. Use best.")
    if start is None and method in IMPROVERS:
        raise InputError(
            f"The improver {method} needs a plan to start from, or a method to follow."
        )
    fixed, swept = first.parse_parameters(parameters or {})
    if not problem.stops:
        return Plan()
    first.load()  # before the clock starts
    if not problem.has_several_turns:
        problem = problem.in_absolute_time()  # so a method need not know daily times
    run = Run(
        seconds=seconds,
        seed=seed,
        workers=workers or settings.cores(),
        start=start,
        parameters=fixed,
        swept=swept,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    plan = _run_method(first, problem, run)
    run = replace(run, seconds=max(seconds, run.elapsed_s + _IMPROVERS_SHARE * seconds))
    for improver in improvers:
        plan = _run_method(improver, problem, replace(run, start=plan))
    return plan


def check_settings(seconds: float, seed: int, workers: int | None) -> None:
    """Raises `InputError` if the time limit, the seed or the number of workers is out of range."""
    if not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds} seconds; it must be above 0.")
    if not 0 <= seed < 2**31:
        raise InputError(f"The seed is {seed}; it must be from 0 to {number(2**31 - 1)}.")
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"The number of workers is {workers}; it must be 1 to {_MOST_WORKERS}.")


def _run_method(method: Method, problem: Problem, run: Run) -> Plan:
    """Runs the method. If it reports no stage of its own, reports its result as one stage."""
    has_stages = False

    def pass_on(progress: Progress) -> None:
        nonlocal has_stages
        has_stages |= bool(progress.stage)
        run.on_progress(progress)

    plan = method.load()(problem, replace(run, on_progress=pass_on))
    if not has_stages:
        run.finish_stage(method.label, plan)
    return plan
