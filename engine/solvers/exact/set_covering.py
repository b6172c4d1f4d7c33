"""The SetCovering algorithm of Mızrak Özfırat (2008), section 6.1.2.

Her model chooses arcs whose windows are compatible, and knows nothing else. Subtour, capacity,
overtime and window cuts are added until its optimum breaks no rule. Here they are also added to the
linear relaxation first, in stronger forms, and never for the reverse of a route.
"""

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.exact.proving import prove
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return prove(problem, run, "Set covering")
