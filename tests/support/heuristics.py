"""The papers' heuristics, with settings that take no time."""

from engine import solve
from engine.solvers.registry import METHODS

_QUICK_SETTINGS = {
    "sard": {"root_degree": 20},
    "sadf": {"distance_weight": 30},
    "sweep": {"start_angle": 0},
    "tabu": {"iterations": 45},
}
HEURISTICS = {
    name: _QUICK_SETTINGS.get(name, {})
    for name, method in METHODS.items()
    if method.module.startswith("engine.solvers.classic.")
}


def quick(problem, method, **settings):
    return solve(problem, method, parameters=HEURISTICS[method], seconds=600, **settings)
