"""The method `best`: the search, or PyVRP in its place while the search is first compiled."""

import time
from dataclasses import replace

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Run
from engine.solvers.needs import needs_of
from engine.solvers.registry import METHODS
from engine.solvers.search import compiling

_COMPILING = "The search is being compiled, which is needed once and takes up to a minute."
_WORTH_HANDING_OVER_S = 3.0
_POLL_S = 0.2


def solve(problem: Problem, run: Run) -> Plan:
    if not compiling.is_compiled():
        compiling.compile_in_background()
        stand_in = METHODS["pyvrp"]
        # A set number of iterations promises the same plan each time, which only the search keeps.
        can_stand_in = needs_of(problem) <= stand_in.honours and not run.parameters["iterations"]
        if can_stand_in and compiling.is_compiling() and run.start is None:
            run.report(0, note=f"{_COMPILING} Until then, PyVRP answers.")
            plan = stand_in.load()(problem, replace(run, should_stop=lambda: _is_over(run)))
            if run.should_stop() or run.seconds - run.elapsed_s < _WORTH_HANDING_OVER_S / 2:
                return plan
            run = replace(run, start=plan, seconds=run.seconds - run.elapsed_s)
        else:
            run.report(0, note=f"{_COMPILING} The time limit starts after that.")
            while compiling.is_compiling() and not compiling.is_compiled():
                if run.should_stop():
                    return run.start or Plan()
                time.sleep(_POLL_S)

    from engine.solvers.search.chain import load_kernel
    from engine.solvers.search.driver import search

    load_kernel()
    return search(problem, replace(run, started=time.perf_counter())).plan


def _is_over(run: Run) -> bool:
    """Whether PyVRP should stop: on request, or to hand its plan over to the search."""
    has_time = run.seconds - run.elapsed_s > _WORTH_HANDING_OVER_S
    return run.should_stop() or (has_time and compiling.is_compiled())
