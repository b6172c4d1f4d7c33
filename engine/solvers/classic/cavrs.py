"""CAVRS: Akyüz (1991), section 3.2. Savings, then 2-opt, node interchange and Or-opt.

His forced pairs are the pair locks.
"""

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Construction
from engine.solvers.classic.improving import as_a_stage
from engine.solvers.classic.interchange import interchange, two_optimal
from engine.solvers.classic.or_opt import or_opt
from engine.solvers.classic.savings import parallel_savings
from engine.solvers.method import Run

_IMPROVEMENTS = {"Single-route 2-opt": two_optimal, "Interchange": interchange, "Or-opt": or_opt}


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)
    network, tours = construction.network, construction.build(parallel_savings)
    run.finish_stage("Savings", network.plan(tours))
    for name, improver in _IMPROVEMENTS.items():
        tours = as_a_stage(construction.checker, tours, run, name, improver)
    return network.plan(tours)
