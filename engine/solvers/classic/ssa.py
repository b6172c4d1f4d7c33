"""The sequential savings algorithm: Fenerci (2013), section 5.2.1.1.

The list is gone through once for each route, which is what gives the thesis's tables. Its
chapter 3 starts again from the top after each addition; that is the parameter `restart`.
"""

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.sequential import solve_sequentially
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return solve_sequentially(problem, run, "SSA", lambda pairs, _: pairs.savings)
