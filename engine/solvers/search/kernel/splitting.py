"""Whether to spread an order over several trips, and where its next part goes."""

import math

from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.exposure import safe_units_after, safe_units_alone
from engine.solvers.search.kernel.insertion import improve_offer
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import room_after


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
    """Overwrites the offer for the whole with one for a part, if parts add up to less."""
    count = 0
    for route_id in scratch.candidates[:candidates]:
        route, offer = solution.routes[route_id], scratch.offers[1 + count]
        offer.cost, offer.after = whole.cost, NONE
        improve_offer(instance, solution, scratch, route, order, 1.0, offer)
        if offer.after != NONE:
            offer.room = route.capacity - route.load
            if instance.uses[0].load_profile:
                node = offer.after if offer.reload == NONE else NONE
                offer.room = room_after(instance, solution, route, order, node)
            if instance.uses[0].exposure:
                offer.room = min(offer.room, _safe_units(instance, solution, order, offer))
            offer.room = units if offer.room >= units else math.floor(offer.room)
            count += 1
    chosen = _first_part(scratch.offers[1 : 1 + count], units, whole.cost)
    if chosen != NONE:
        scratch.offers[0] = scratch.offers[1 + chosen]


@inlined
def _safe_units(instance: Instance, solution: Solution, order: int, offer: Struct) -> float:
    if offer.reload == NONE:
        return safe_units_after(instance, solution, order, offer.after)
    return safe_units_alone(instance, solution, order, offer.after, offer.reload)


@inlined
def _first_part(offers: Array, units: float, cost_to_beat: float) -> int:
    """Tries each offer as the first part, followed by those that are cheapest for each unit."""
    _sort_by_unit_cost(offers)
    chosen = 0 if len(offers) and cost_to_beat == math.inf else NONE
    for first in range(len(offers)):
        cost, left, index = offers[first].cost, units - offers[first].room, 0
        while left > 0 and index < len(offers) and cost < cost_to_beat:
            finished = cost + _cheapest_holding(offers, left, index, first)
            if finished < cost_to_beat:
                chosen, cost_to_beat = first, finished
            if index != first:
                cost, left = cost + offers[index].cost, left - offers[index].room
            index += 1
    return chosen


@inlined
def _cheapest_holding(offers: Array, units: float, start: int, taken: int) -> float:
    cheapest = math.inf
    for index in range(start, len(offers)):
        if index != taken and offers[index].room >= units:
            cheapest = min(cheapest, offers[index].cost)
    return cheapest


@inlined
def _sort_by_unit_cost(offers: Array) -> None:
    for index in range(1, len(offers)):
        for at in range(index, 0, -1):
            one, two = offers[at - 1], offers[at]
            if one.cost * two.room <= two.cost * one.room:
                break
            one.cost, two.cost, one.room, two.room = two.cost, one.cost, two.room, one.room
            one.after, two.after, one.reload, two.reload = (
                two.after,
                one.after,
                two.reload,
                one.reload,
            )
