"""Every method, and the one way to run one. Forms and `--method` are made from this list."""

import math
import os
from collections.abc import Callable, Mapping

from engine.errors import InputError
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Method, Parameter, Progress, Run
from engine.solvers.needs import Need, needs_of
from engine.wording import listed

DEFAULT_SECONDS = 10.0
_MOST_WORKERS = 256

_ITERATIONS = Parameter(
    "iterations",
    "Iterations",
    "Run this many iterations instead of watching the clock, so that a seed repeats exactly. "
    "With 0, the time limit applies.",
    default=0,
    minimum=0,
    maximum=2_000_000_000,
)

_BEYOND_PYVRP = {Need.UNLIKE_BREAKS, Need.PRIORITIES, Need.SPLITS, Need.LOCKS, Need.EVEN_HOURS}

METHODS = {
    method.name: method
    for method in (
        Method(
            "best",
            "Best search",
            "Cashroute's own search, under every rule. Use it unless you are comparing methods.",
            "engine.solvers.search.best",
            frozenset(Need),
            (_ITERATIONS,),
            takes_start=True,
        ),
        Method(
            "pyvrp",
            "PyVRP",
            "The iterated local search of the open-source PyVRP library.",
            "engine.solvers.pyvrp",
            frozenset(Need) - _BEYOND_PYVRP,
            (_ITERATIONS,),
        ),
    )
}


def choose_method(name: str, problem: Problem) -> Method:
    """The method of that name, provided that it honours every rule of the problem."""
    if name not in METHODS:
        raise InputError(f'There is no method "{name}". Choose from {listed(METHODS, 99)}.')
    method = METHODS[name]
    if ignored := sorted(need.value for need in needs_of(problem) - method.honours):
        raise InputError(f"The method {name} cannot honour {listed(ignored)}. Use best.")
    return method


def solve(
    problem: Problem,
    method: str = "best",
    *,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    start: Plan | None = None,
    parameters: Mapping[str, object] | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plan:
    """Makes a plan that serves what it can. Pass it to `evaluate` for its figures.

    `workers` is the number of cores to use; by default, all. `start` is a plan to improve on,
    which may be for an earlier state of the problem. Once `should_stop`
    returns true, the best plan so far is returned.
    """
    chosen = choose_method(method, problem)
    if not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds} seconds; it must be above 0.")
    if not 0 <= seed < 2**31:
        raise InputError(f"The seed is {seed}; it must be from 0 to {2**31 - 1:,}.")
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"The number of workers is {workers}; it must be 1 to {_MOST_WORKERS}.")
    if start is not None and not chosen.takes_start:
        raise InputError(f"The method {method} cannot start from a plan. Use best.")
    parsed = chosen.parse_parameters(parameters or {})
    if not problem.stops:
        return Plan()
    run_method = chosen.load()  # before the clock starts
    run = Run(
        seconds=seconds,
        seed=seed,
        workers=workers or _usable_cores(),
        start=start,
        parameters=parsed,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    return run_method(problem, run)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
