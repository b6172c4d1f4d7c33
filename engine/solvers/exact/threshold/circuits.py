"""The routing models CPM (4.7) and TWM (6.1), in CP-SAT.

Mızrak Özfırat lists every solution and discards those with subtours. A circuit constraint has the
same optimum. Numbers are rounded so that the model stays a relaxation.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from ortools.sat.python import cp_model

from engine.base.array_types import Floats, Indices
from engine.model.plan import Plan
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.rows import routing_rows
from engine.solvers.integer_program import Deadline

_COST_STEPS = 10**7  # in the mean arc
_TICKS_PER_MIN = 1000
_LOAD_STEPS = 10**6
_POLL_S = 0.05

Literals = dict[tuple[int, int], cp_model.IntVar]


def route_by_circuits(
    arcs: Arcs,
    among: Indices,
    hint: Plan,
    deadline: Deadline,
    workers: int,
    offer: Callable[[Plan], None],
) -> float:
    """Solves the model over the arcs in `among`, and passes each plan that it finds to `offer`.

    Returns a lower bound, which is infinite if these arcs allow no plan.
    """
    model = cp_model.CpModel()
    driven = [model.new_bool_var("") for _ in among]
    legs = _add_circuits(model, arcs, among, driven)
    for loads, capacities in zip(arcs.loads, arcs.capacities, strict=True):
        if loads.sum() > capacities.min():
            _add_load(model, arcs, among, driven, legs, loads, np.minimum(capacities, loads.sum()))
    if arcs.has_windows:
        _add_time_windows(model, arcs, among, driven)
    scale = _COST_STEPS / (arcs.cost[among].mean() or 1)
    model.minimize(_sum(driven, np.floor(arcs.cost[among] * scale)))
    for variable, is_driven in zip(driven, _hint_values(hint, arcs, among), strict=True):
        model.add_hint(variable, is_driven)

    class SolutionCallback(cp_model.CpSolverSolutionCallback):
        """Offers each of CP-SAT's solutions as a plan."""

        def on_solution_callback(self) -> None:
            routes = arcs.paths(among[[self.boolean_value(each) for each in driven]])[0]
            offer(arcs.network.plan(map(arcs.tour, routes)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = deadline.left_s
    is_done = threading.Event()
    threading.Thread(target=_watch, args=[solver, deadline, is_done], daemon=True).start()
    status = solver.solve(model, SolutionCallback())
    is_done.set()
    return math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound / scale


def _watch(solver: cp_model.CpSolver, deadline: Deadline, is_done: threading.Event) -> None:
    """Stops the solver when the deadline passes or the run is stopped."""
    while not is_done.wait(_POLL_S):
        if deadline.is_over:
            solver.stop_search()


def _sum(variables: Sequence[cp_model.IntVar], weights: Floats) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum(variables, weights.astype(np.int64).tolist())


def _hint_values(plan: Plan, arcs: Arcs, among: Indices) -> list[bool]:
    """For each arc in `among`, whether the plan drives it with that kind of van."""
    is_driven = np.zeros(len(arcs), bool)
    for route in plan.routes:
        kind = route.vehicle_type, route.visits[0].id
        is_its = [(van.vehicle.name, arcs.network.site(van.start).id) == kind for van in arcs.vans]
        is_driven |= arcs.driven_in(Plan((route,))) & np.take(is_its, arcs.van)
    return list(map(bool, is_driven[among]))


def _add_circuits(
    model: cp_model.CpModel, arcs: Arcs, among: Indices, driven: Sequence[cp_model.IntVar]
) -> Literals:
    """Adds the circuit and routing constraints. Returns a literal for each (tail, head) pair.

    The literal is true if any van drives that leg.
    """
    by_ends = defaultdict(list)
    for arc, variable in zip(among, driven, strict=True):
        by_ends[int(arcs.tail[arc]), int(arcs.head[arc])].append(variable)
    legs = {
        ends: own[0] if len(own) == 1 else model.new_bool_var("") for ends, own in by_ends.items()
    }
    for ends, own in by_ends.items():
        if len(own) > 1:
            model.add_exactly_one([*own, ~legs[ends]])
    nodes = arcs.depot + 1  # CP-SAT's depot is node 0
    model.add_multiple_circuit(
        [((a + 1) % nodes, (b + 1) % nodes, x) for (a, b), x in legs.items()]
    )

    rows = routing_rows(arcs).among(among)
    for row, lower, upper in zip(rows.matrix, rows.lower, rows.upper, strict=True):
        terms = [driven[column] for column in row.indices]
        if lower > -math.inf:
            model.add_linear_constraint(_sum(terms, row.data), int(lower), int(upper))
        else:
            model.add(_sum(terms, np.floor(row.data * _TICKS_PER_MIN)) <= 0)
    return legs


def _add_load(
    model: cp_model.CpModel,
    arcs: Arcs,
    among: Indices,
    driven: Sequence[cp_model.IntVar],
    legs: Literals,
    loads: Floats,
    capacities: Floats,
) -> None:
    """Adds the capacity constraints of one dimension, by the cumulative load at each stop."""
    is_whole = (loads == np.round(loads)).all() and loads.max() <= _LOAD_STEPS
    scale = 1 if is_whole else _LOAD_STEPS / loads.max()
    units = np.floor(loads * scale).astype(int)
    room = np.floor(capacities * scale + 1e-6).astype(int)
    so_far = [model.new_int_var(min(own, room.max()), room.max(), "") for own in units[:-1]]
    for (tail, head), leg in legs.items():
        if arcs.depot not in (tail, head):
            model.add(so_far[head] >= so_far[tail] + units[head]).only_enforce_if(leg)
    for arc, variable in zip(among, driven, strict=True):
        if arcs.is_end[arc] and room[arcs.van[arc]] < room.max():
            model.add(so_far[arcs.tail[arc]] <= room[arcs.van[arc]]).only_enforce_if(variable)
    for number, size in enumerate(room):
        excess = (units[arcs.head] - size * arcs.is_start) * (arcs.van == number)
        model.add(_sum(driven, excess[among]) <= 0)


def _add_time_windows(
    model: cp_model.CpModel, arcs: Arcs, among: Indices, driven: Sequence[cp_model.IntVar]
) -> None:
    """Adds a start time for each stop, within its window and in step with the arcs driven."""
    horizon = arcs.ready[among].max() + arcs.minutes[among].max() * (arcs.depot + 1)

    def ticks(minutes: float) -> int:
        return math.floor(min(minutes, horizon) * _TICKS_PER_MIN)

    windows = zip(arcs.earliest[:-1], arcs.latest[:-1], strict=True)
    starts = [model.new_int_var(ticks(opens), ticks(closes) + 1, "") for opens, closes in windows]
    for arc, variable in zip(among, driven, strict=True):
        left = ticks(arcs.ready[arc]) if arcs.is_start[arc] else starts[arcs.tail[arc]]
        due = ticks(arcs.due[arc]) + 1 if arcs.is_end[arc] else starts[arcs.head[arc]]
        model.add(left + ticks(arcs.minutes[arc]) <= due).only_enforce_if(variable)
