"""Runs a method with each setting of its swept parameters, and keeps the best."""

import itertools
import random
from collections.abc import Callable, Mapping

from engine.base.wording import number
from engine.model.plan import Plan
from engine.solvers.classic.construction import Construction
from engine.solvers.classic.network import Tour
from engine.solvers.method import Progress, Run, SweepPoint

_REPORT_EVERY_S = 0.25

ParameterValues = Mapping[str, float]


def best_setting(
    construction: Construction, run: Run, name: str, build: Callable[[ParameterValues], list[Tour]]
) -> Plan:
    """Builds tours for each setting of the run's swept parameters, and returns the best plan.

    The order is shuffled, so that a sweep which is cut short has still sampled the whole grid.
    """
    grid = list(itertools.product(*run.swept.values()))
    random.Random(0).shuffle(grid)
    network, kept_cost = construction.network, construction.kept_cost
    trials, best, reported_s = [], None, 0.0
    for values in grid:
        setting = dict(zip(run.swept, values, strict=True))
        tours = build({**run.parameters, **setting})
        unserved, cost = rank = construction.rank(tours)
        trials.append(SweepPoint(setting, kept_cost + cost, len(unserved)))
        if best is None or (rank, values) < best[:2]:
            best = rank, values, setting, tours
        if run.is_over:
            break
        if run.elapsed_s - reported_s > _REPORT_EVERY_S:
            reported_s = run.elapsed_s
            run.report(max(len(trials) / len(grid), run.fraction()), network.plan(best[3]))

    assert best is not None
    _, _, setting, tours = best
    stage = ", ".join([name, *(f"{key.replace('_', ' ')} {n}" for key, n in setting.items())])
    note = f"There was time for {number(len(trials))} of the {number(len(grid))} settings."
    plan, swept = network.plan(tours), tuple(trials) if run.swept else ()
    is_cut_short = len(trials) < len(grid)
    run.on_progress(Progress(run.elapsed_s, 1, plan, note if is_cut_short else "", stage, swept))
    return plan
