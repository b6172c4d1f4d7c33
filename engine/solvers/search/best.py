"""The method `best`: the search, or PyVRP in its place while the search is first compiled."""

import time
from collections.abc import Callable
from dataclasses import replace

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.features import features_of
from engine.solvers.method import Run
from engine.solvers.registry import METHODS
from engine.solvers.search import compiling

_COMPILING = "The search is being compiled, which is needed once and takes up to a minute."
_WORTH_HANDING_OVER_S = 3.0
_POLL_S = 0.2


def solve(problem: Problem, run: Run) -> Plan:
    """Runs the search. While it compiles, PyVRP solves what it can and hands over its plan."""
    if not compiling.is_compiled():
        compiling.compile_in_background()
        fallback = METHODS["pyvrp"]
        # A set number of iterations promises the same plan each time, which only the search keeps.
        can_fall_back = (
            features_of(problem) <= fallback.supports and not run.parameters["iterations"]
        )
        if can_fall_back and compiling.is_compiling() and run.start is None:
            run.report(0, note=f"{_COMPILING} Until then, PyVRP answers.")
            plan = fallback.load()(problem, replace(run, should_stop=lambda: _is_over(run)))
            if run.should_stop() or run.seconds - run.elapsed_s < _WORTH_HANDING_OVER_S / 2:
                return plan
            run = replace(run, start=plan, seconds=run.seconds - run.elapsed_s)
    if not wait_until_ready(lambda note: run.report(0, note=note), run.should_stop):
        return run.start or Plan()

    from engine.solvers.search.driver import search

    return search(problem, replace(run, started=time.perf_counter())).plan


def wait_until_ready(on_note: Callable[[str], None], should_stop: Callable[[], bool]) -> bool:
    """Loads the kernel, and waits if it is being compiled. Returns false if stopped meanwhile."""
    if not compiling.is_compiled():
        compiling.compile_in_background()
        on_note(f"{_COMPILING} The time limit starts after that.")
        while compiling.is_compiling() and not compiling.is_compiled():
            if should_stop():
                return False
            time.sleep(_POLL_S)

    from engine.solvers.search.chain import load_kernel

    load_kernel()
    return True


def _is_over(run: Run) -> bool:
    """Whether PyVRP should stop: on request, or to hand its plan over to the search."""
    has_time = run.seconds - run.elapsed_s > _WORTH_HANDING_OVER_S
    return run.should_stop() or (has_time and compiling.is_compiled())
