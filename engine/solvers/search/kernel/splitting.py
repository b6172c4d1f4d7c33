"""Split deliveries: whether to spread an order over several trips, and where its next part goes."""

import math

from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.insertion import improve_insertion, most_units
from engine.solvers.search.kernel.jit import compiled, inlined


@compiled
def consider_splitting(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    candidates: int,
    order: int,
    units: float,
    whole: Struct,
) -> None:
    """Replaces the insertion of the whole order by that of a part, if parts cost less in all."""
    count = 0
    for route_id in scratch.candidates[:candidates]:
        route, insertion = solution.routes[route_id], scratch.insertions[1 + count]
        insertion.cost, insertion.after = whole.cost, NONE
        improve_insertion(instance, solution, scratch, route, order, 1.0, insertion)
        if insertion.after != NONE:
            room = most_units(instance, solution, route, order, insertion.after, insertion.rank)
            if not instance.config[0].has_load_profile:
                room = min(room, route.capacity - route.load)
            insertion.units = units if room >= units else math.floor(room)
            count += 1
    chosen = _first_part(scratch.insertions[1 : 1 + count], units, whole.cost)
    if chosen != NONE:
        scratch.insertions[0] = scratch.insertions[1 + chosen]


@inlined
def _first_part(insertions: Array, units: float, cost_to_beat: float) -> int:
    """The index of the insertion that starts the cheapest split, or NONE.

    Each is tried as the first part, followed by those that are cheapest for each unit.
    """
    _sort_by_unit_cost(insertions)
    chosen = 0 if len(insertions) and cost_to_beat == math.inf else NONE
    for first in range(len(insertions)):
        cost, left, index = insertions[first].cost, units - insertions[first].units, 0
        while left > 0 and index < len(insertions) and cost < cost_to_beat:
            finished = cost + _cheapest_holding(insertions, left, index, first)
            if finished < cost_to_beat:
                chosen, cost_to_beat = first, finished
            if index != first:
                cost, left = cost + insertions[index].cost, left - insertions[index].units
            index += 1
    return chosen


@inlined
def _cheapest_holding(insertions: Array, units: float, start: int, taken: int) -> float:
    """The least cost of an insertion, from `start` on and not `taken`, that holds all the units."""
    cheapest = math.inf
    for index in range(start, len(insertions)):
        if index != taken and insertions[index].units >= units:
            cheapest = min(cheapest, insertions[index].cost)
    return cheapest


@inlined
def _sort_by_unit_cost(insertions: Array) -> None:
    for index in range(1, len(insertions)):
        for at in range(index, 0, -1):
            one, two = insertions[at - 1], insertions[at]
            if one.cost * two.units <= two.cost * one.units:
                break
            one.cost, two.cost = two.cost, one.cost
            one.units, two.units = two.units, one.units
            one.after, two.after = two.after, one.after
            one.rank, two.rank = two.rank, one.rank
            one.turn, two.turn = two.turn, one.turn
