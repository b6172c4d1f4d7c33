"""The multi-trip MILP of Koç, Erbaş and Özceylan (2018), section 2.

Without reloads it is the classical model with weight, volume and route time that Akyüz (1991) gives
in section 2.3.1.

Koç et al.'s printed model is incomplete. Nothing makes a trip that enters an ATM leave it, a trip
is not tied to a vehicle or a branch, and (8) limits the whole fleet's time instead of each
vehicle's. Here arcs belong to a kind of van, which must leave where it arrives; a reload is an arc
through a depot or a branch, so trips need no index; and time flows along a route as their load does
in (6) and (7), which limits each vehicle. Those flows also replace Akyüz's weaker (4) to (6) and
(8). The objective is the plan's cost, which is their time when only hours are priced.
"""

import math

import numpy as np
from scipy import sparse

from engine.base.array_types import Floats, Indices
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.times import TOLERANCE_MIN
from engine.solvers.exact.arcs import LIMIT_FACTOR, Arcs, Mask
from engine.solvers.exact.proving import prove
from engine.solvers.exact.rows import summed
from engine.solvers.integer_program import Constraints, IntegerProgram
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return prove(problem, run, "MILP", _add_flows)


def _add_flows(program: IntegerProgram, arcs: Arcs, among: Indices) -> None:
    """Adds the flows that enforce capacity, route duration, route km and time windows."""
    for loads, capacities in zip(arcs.loads, arcs.capacities, strict=True):
        room = capacities[arcs.van] - loads[arcs.tail] * arcs.is_direct
        _add_resource_flow(program, arcs, among, loads[arcs.head], room, arcs.is_direct)
    days = np.array([arcs.longest_day_min(van) for van in arcs.vans])[arcs.van]
    _add_resource_flow(program, arcs, among, arcs.elapsed_min, days, ~arcs.is_start)
    _add_resource_flow(
        program, arcs, among, arcs.km, arcs.of_van("max_km") * LIMIT_FACTOR, ~arcs.is_start
    )
    if arcs.has_windows:
        _add_time_windows(program, arcs, among)


def _add_resource_flow(
    program: IntegerProgram, arcs: Arcs, among: Indices, use: Floats, most: Floats, carries: Mask
) -> None:
    """Adds a flow of a resource (load, minutes or km): what a van has left as it begins each arc.

    The flow is at most `most`, and each arc spends its `use`. The rest goes on along the next arc,
    if that `carries` it. Nothing is added if the limit can never bind.
    """
    use, most = use[among], most[among]
    most_needed = _longest_sum(arcs, among, use)
    if (most >= most_needed).all():
        return
    scale = most_needed / arcs.depot  # cash amounts would dwarf the solver's tolerances
    use, most = use / scale, np.minimum(most, most_needed) / scale
    first = _add_flow(program, use, most)
    tails, heads, ones = arcs.tail[among], arcs.head[among], np.ones(len(among))
    kept = summed(heads, ones, arcs.depot) - summed(tails, carries[among], arcs.depot)
    program.add_rows(Constraints.of(_beside(-summed(heads, use, arcs.depot), kept, first), 0, 0))


def _add_time_windows(program: IntegerProgram, arcs: Arcs, among: Indices) -> None:
    """Adds a flow of time: when work starts at each arc's tail, within the windows."""
    minutes, ready = arcs.minutes[among], arcs.ready[among]
    horizon = ready.max(initial=0) + _longest_sum(arcs, among, minutes)
    latest = np.minimum(arcs.due[among], horizon) - minutes + TOLERANCE_MIN
    first = _add_flow(program, ready, latest)
    tails, heads, ones = arcs.tail[among], arcs.head[among], np.ones(len(among))
    later = summed(tails, ones, arcs.depot) - summed(heads, ones, arcs.depot)
    program.add_rows(
        Constraints.of(_beside(-summed(heads, minutes, arcs.depot), later, first), 0, math.inf)
    )


def _add_flow(program: IntegerProgram, least: Floats, most: Floats) -> int:
    """Adds a variable for each arc, 0 unless the arc is driven. Returns the first's number."""
    first, flows = program.variable_count, sparse.eye_array(len(least))
    program.add_variables(np.zeros(len(least)))
    program.add_rows(Constraints.of(_beside(sparse.diags_array(-least), flows, first), 0, math.inf))
    program.add_rows(Constraints.of(_beside(sparse.diags_array(-most), flows, first), -math.inf, 0))
    return first


def _beside(of_arcs: sparse.sparray, of_flows: sparse.sparray, first: int) -> sparse.sparray:
    """Joins the arcs' coefficients to those of a flow whose variables begin at `first`."""
    padding = sparse.csr_array((of_arcs.shape[0], first - of_arcs.shape[1]))
    return sparse.hstack([of_arcs, padding, of_flows])


def _longest_sum(arcs: Arcs, among: Indices, use: Floats) -> float:
    """An upper bound on any route's total `use`: the largest arc into each node, summed."""
    largest = np.zeros(arcs.depot + 1)
    np.maximum.at(largest, arcs.head[among], use)
    return float(largest.sum())
