"""The multi-trip model of Koç, Erbaş and Özceylan (2018), section 2, which without reloads is the
classical one with weight, volume and route time that Akyüz (1991) gives in section 2.3.1.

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
from engine.solvers.exact.arcs import SLACK, Arcs, Mask
from engine.solvers.exact.proving import prove
from engine.solvers.exact.rows import summed
from engine.solvers.integer_program import Constraints, IntegerProgram
from engine.solvers.method import Run


def solve(problem: Problem, run: Run) -> Plan:
    return prove(problem, run, "MILP", _add_flows)


def _add_flows(program: IntegerProgram, arcs: Arcs, among: Indices) -> None:
    for loads, capacities in zip(arcs.loads, arcs.capacities, strict=True):
        room = capacities[arcs.van] - loads[arcs.tail] * arcs.is_direct
        _add_stock(program, arcs, among, loads[arcs.head], room, arcs.is_direct)
    days = np.array([arcs.longest_day_min(van) for van in arcs.vans])[arcs.van]
    _add_stock(program, arcs, among, arcs.elapsed_min, days, ~arcs.is_start)
    _add_stock(program, arcs, among, arcs.km, arcs.of_van("max_km") * SLACK, ~arcs.is_start)
    if arcs.has_windows:
        _add_clock(program, arcs, among)


def _add_stock(
    program: IntegerProgram, arcs: Arcs, among: Indices, use: Floats, most: Floats, carries: Mask
) -> None:
    """What a van still has to spend as it begins each arc: a load, minutes or km.

    Each arc spends its `use`. The rest goes on along the next one, if that `carries` it.
    """
    use, most = use[among], most[among]
    plenty = _longest_sum(arcs, among, use)
    if (most >= plenty).all():
        return
    scale = plenty / arcs.depot  # cash amounts would dwarf the solver's tolerances
    use, most = use / scale, np.minimum(most, plenty) / scale
    first = _add_flow(program, use, most)
    tails, heads, ones = arcs.tail[among], arcs.head[among], np.ones(len(among))
    kept = summed(heads, ones, arcs.depot) - summed(tails, carries[among], arcs.depot)
    program.add_rows(Constraints.of(_beside(-summed(heads, use, arcs.depot), kept, first), 0, 0))


def _add_clock(program: IntegerProgram, arcs: Arcs, among: Indices) -> None:
    """When work starts at each arc's tail."""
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
    """A variable for each arc, which is 0 unless the arc is driven. Returns the first's number."""
    first, flows = program.variable_count, sparse.eye_array(len(least))
    program.add_variables(np.zeros(len(least)))
    program.add_rows(Constraints.of(_beside(sparse.diags_array(-least), flows, first), 0, math.inf))
    program.add_rows(Constraints.of(_beside(sparse.diags_array(-most), flows, first), -math.inf, 0))
    return first


def _beside(of_arcs: sparse.sparray, of_flows: sparse.sparray, first: int) -> sparse.sparray:
    gap = sparse.csr_array((of_arcs.shape[0], first - of_arcs.shape[1]))
    return sparse.hstack([of_arcs, gap, of_flows])


def _longest_sum(arcs: Arcs, among: Indices, use: Floats) -> float:
    largest = np.zeros(arcs.depot + 1)
    np.maximum.at(largest, arcs.head[among], use)
    return float(largest.sum())
