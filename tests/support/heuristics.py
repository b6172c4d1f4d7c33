"""The papers' heuristics, with settings that take no time."""

from engine import solve

HEURISTICS = {
    "ssa": {},
    "sard": {"root_degree": 20},
    "sadf": {"distance_weight": 30},
    "savings": {},
    "sweep": {"start_angle": 0},
    "cavrs": {},
    "tabu": {"iterations": 45},
}


def quick(problem, method, **settings):
    return solve(problem, method, parameters=HEURISTICS[method], seconds=600, **settings)
