"""OR-Tools and VROOM on capacitated problems. Both are optional: `pip install ortools pyvroom`."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from engine import Plan, Problem, Route, Visit


def solve_with_ortools(problem: Problem, seconds: float) -> Plan:
    """Savings, then guided local search."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    km, demands, capacity, vehicles = _as_integers(problem)
    manager = pywrapcp.RoutingIndexManager(len(km), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(km.tolist()))
    model.AddDimension(model.RegisterUnaryTransitVector(demands), 0, capacity, True, "load")
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.SAVINGS
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(settings)

    def nodes(vehicle: int) -> Iterable[int]:
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            yield manager.IndexToNode(index)

    return _plan(problem, [list(nodes(vehicle)) for vehicle in range(vehicles if solution else 0)])


def solve_with_vroom(problem: Problem, seconds: float) -> Plan:
    """At its highest exploration level. It may finish early, or overrun while it constructs."""
    import vroom

    km, demands, capacity, vehicles = _as_integers(problem)
    model = vroom.Input()
    model.set_durations_matrix("car", km.astype(np.uint32))
    model.add_vehicle(
        [vroom.Vehicle(n, start=0, end=0, capacity=[capacity]) for n in range(vehicles)]
    )
    model.add_job([vroom.Job(n, location=n, delivery=[demands[n]]) for n in range(1, len(km))])
    steps = model.solve(
        exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds)
    ).routes
    jobs = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    return _plan(problem, [route.tolist() for _, route in jobs])


def _as_integers(problem: Problem) -> tuple[Any, list[int], int, int]:
    """With enough vehicles that their number never binds."""
    demands, capacity = [int(site.demand) for site in problem.sites], int(problem.fleet[0].capacity)
    km = problem.travel.matrix(problem.sites).km.astype(np.int64)
    return km, demands, capacity, int(1.2 * sum(demands) / capacity) + 3


def _plan(problem: Problem, paths: Sequence[Sequence[int]]) -> Plan:
    visits = [tuple(Visit(problem.sites[node].id) for node in (0, *path, 0)) for path in paths]
    return Plan(tuple(Route(f"Van {n}", problem.fleet[0].name, v) for n, v in enumerate(visits)))
