"""Savings with angle root degree: Fenerci (2013), section 5.2.1.2.

SSA, with each saving divided by a root of the pair's angle. The text calls degree 1 plain savings;
its tables, like this, divide by the angle itself.
"""

import numpy as np

from engine.base.array_types import Floats
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.parameter_sweep import ParameterValues
from engine.solvers.classic.savings_pairs import SavingsPairs
from engine.solvers.classic.sequential import solve_sequentially
from engine.solvers.method import Run

_LEAST_ANGLE = 1e-12  # for two stops in line with the depot; not printed, but fitted to the tables


def solve(problem: Problem, run: Run) -> Plan:
    return solve_sequentially(problem, run, "SARD", _revised_savings)


def _revised_savings(pairs: SavingsPairs, setting: ParameterValues) -> Floats:
    return np.asarray(
        pairs.savings / np.maximum(pairs.angles, _LEAST_ANGLE) ** (1 / setting["root_degree"])
    )
