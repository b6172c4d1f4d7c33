"""Model IPM (5.4): routes for named vans, which may share a stop's demand in whole units.

Mızrak Özfırat adds subtour constraints and solves again. A flow from the depot to every visit has
the same optimum in one solve.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.plan import Plan, Route, Visit
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.cuts import rows_of
from engine.solvers.exact.relaxation import LinearRelaxation
from engine.solvers.integer_program import Deadline, IntegerProgram
from engine.solvers.vehicle_names import name_routes


def route_with_splits(
    relaxation: LinearRelaxation, cutoff: float, deadline: Deadline, offer: Callable[[Plan], None]
) -> float:
    """Solves the model, passes each plan under the cutoff to `offer`, and returns a lower bound."""
    arcs, program = relaxation.arcs, IntegerProgram()
    among = np.flatnonzero(relaxation.bound + relaxation.reduced_costs < cutoff)
    kinds = [
        number
        for number, van in enumerate(arcs.vans)
        for _ in range(int(min(arcs.spare_vehicles.spare(van.vehicle), arcs.depot)))
    ]
    own_arcs = [among[arcs.van[among] == kind] for kind in kinds]
    drives = [program.add_variables(arcs.cost[own], upper=1, is_whole=True) for own in own_arcs]
    program.add_rows(rows_of(relaxation.cuts, arcs, np.concatenate(own_arcs)))
    demands = _order_sizes(arcs)
    amounts = program.add_variables(
        np.zeros((len(kinds), arcs.depot)), demands, is_whole=demands == np.round(demands)
    )
    for kind, own, drive, delivered in zip(kinds, own_arcs, drives, amounts, strict=True):
        _add_van(program, arcs, kind, own, drive, delivered)
    every, heads = np.concatenate(drives), arcs.head[np.concatenate(own_arcs)]
    for stop, parts in enumerate(amounts.T):
        program.add_row(dict.fromkeys(parts, 1), demands[stop], demands[stop])
        most = math.inf if arcs.may_split[stop] else 1
        program.add_row(dict.fromkeys(every[heads == stop], 1), 1, most)
    for (kind, first), (same, second) in pairwise(zip(kinds, amounts, strict=True)):
        if kind == same:  # of two like vans, the first carries more
            program.add_row(dict.fromkeys(first, 1) | dict.fromkeys(second, -1), lower=0)

    def on_solution(values: Floats) -> None:
        chosen = (own[values[drive] > 0.5] for own, drive in zip(own_arcs, drives, strict=True))
        routes = map(_route, [arcs] * len(kinds), chosen, np.round(values[amounts], 6))
        offer(name_routes(arcs.network.problem, list(filter(None, routes))))

    return min(cutoff, program.solve(deadline, cutoff, on_solution).bound)


def _order_sizes(arcs: Arcs) -> Floats:
    """What the visits to each stop share out: its demand or, with none, its first other load."""
    return np.array([site.order_size for site in arcs.sites], float)


def _add_van(
    program: IntegerProgram, arcs: Arcs, kind: int, own: Indices, drive: Indices, delivered: Indices
) -> None:
    """Adds one van's routing, subtour and capacity constraints.

    `own` are its arcs, `drive` their variables, and `delivered` its variables for each stop's
    amount.
    """
    demands, tails, heads = _order_sizes(arcs), arcs.tail[own], arcs.head[own]
    visits_left = program.add_variables(np.zeros(len(own)))
    for flow, arc in zip(visits_left, drive, strict=True):
        program.add_row({flow: 1, arc: -arcs.depot}, upper=0)
    for stop in range(arcs.depot + 1):
        arrives, departs = heads == stop, tails == stop
        program.add_row(dict.fromkeys(drive[arrives], 1), upper=1)
        program.add_row(dict.fromkeys(drive[arrives], 1) | dict.fromkeys(drive[departs], -1), 0, 0)
        if stop != arcs.depot:
            spent = dict.fromkeys([*visits_left[departs], *drive[arrives]], -1)
            program.add_row(dict.fromkeys(visits_left[arrives], 1) | spent, 0, 0)
            visited = dict.fromkeys(drive[arrives], -demands[stop])
            program.add_row({delivered[stop]: 1} | visited, upper=0)
    for loads, capacities in zip(arcs.loads[:, :-1], arcs.capacities, strict=True):
        per_unit = np.divide(loads, demands, out=np.zeros(len(loads)), where=demands > 0)
        program.add_row(dict(zip(delivered, per_unit, strict=True)), upper=capacities[kind])


def _route(arcs: Arcs, chosen: Indices, amounts: Floats) -> Route | None:
    """One van's route from its chosen arcs and amounts, or None if it is not used."""
    paths = arcs.paths(chosen)[0]
    if not paths:
        return None
    path = paths[0]
    tour = arcs.tour(path)
    start, *_, end = arcs.network.route(tour).visits
    deliveries = ((arcs.sites[stop], float(amounts[stop])) for stop in arcs.head[path[:-1]])
    visits = (
        Visit(site.id, None if part == site.order_size else part) for site, part in deliveries
    )
    return Route("", tour.van.vehicle.name, (start, *visits, end))
