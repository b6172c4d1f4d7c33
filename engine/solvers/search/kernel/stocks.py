"""Stocks: all routes together load no more from a source than it holds.

A past loading is a source of its own, so its trip delivers no more than was loaded.
"""

import math

from engine.solvers.search.kernel.arrays import Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import trip_deliveries


@compiled
def draw_stocks(instance: Instance, solution: Solution, route: Struct) -> bool:
    """Takes the route's loadings off the stocks, and returns whether those cover them."""
    return_stocks(instance, solution, route)
    route.has_drawn = True
    return _add_to_stocks(instance, solution, route, -1) and not _fills_own_order(
        instance, solution, route
    )


@inlined
def return_stocks(instance: Instance, solution: Solution, route: Struct) -> None:
    """Gives back what the route has drawn. It must come before any change to the route."""
    if route.has_drawn:
        route.has_drawn = False
        _add_to_stocks(instance, solution, route, 1)


@compiled
def _add_to_stocks(instance: Instance, solution: Solution, route: Struct, sign: int) -> bool:
    is_covered = True
    for dimension in range(solution.stocks.shape[1]):
        head = route.first
        while head != route.last:
            source = instance.visits[solution.links[head].visit].source
            due, head = trip_deliveries(instance, solution, head, dimension)
            solution.stocks[source, dimension] += sign * due
            is_covered &= due == 0 or solution.stocks[source, dimension] >= 0
    return is_covered


@inlined
def _fills_own_order(instance: Instance, solution: Solution, route: Struct) -> bool:
    node = head = route.first
    while node != route.last:
        link = solution.links[node]
        if link.visit >= instance.config[0].order_count:
            head = node
        elif link.site == solution.links[head].site and _delivers(instance, link.visit):
            return True
        node = link.next
    return False


@inlined
def _delivers(instance: Instance, order: int) -> bool:
    total = 0.0
    for load in instance.deliveries[order]:
        total += load
    return total > 0


@compiled
def units_in_stock(instance: Instance, solution: Solution, order: int, loading: int) -> float:
    """How many units of the order the visit `loading` can still supply."""
    visit, units = instance.visits[loading], math.inf
    is_own_order = visit.site == instance.visits[order].site
    for dimension in range(solution.stocks.shape[1]):
        if instance.deliveries[order, dimension] > 0:
            stock = 0.0 if is_own_order else solution.stocks[visit.source, dimension]
            units = min(units, stock / instance.deliveries[order, dimension])
    return units


@inlined
def loading_for(instance: Instance, solution: Solution, node: int) -> int:
    """The visit at which the node's trip is loaded."""
    link = solution.links[node]
    while link.visit < instance.config[0].order_count:
        link = solution.links[link.previous]
    return int(link.visit)
