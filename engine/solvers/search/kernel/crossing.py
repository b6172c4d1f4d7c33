"""Tail exchange (2-opt*) between two routes, at the cuts that a ruin left.

Strings move only a few stops at a time, which is a slow way to untangle two long routes.
"""

from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import uniform
from engine.solvers.search.kernel.routes import link_after, unlink


@compiled
def cross_routes(
    instance: Instance, solution: Solution, scratch: Scratch, one: int, other: int
) -> None:
    """Exchanges the tails after the nodes `one` and `other`, unless that overloads a vehicle."""
    links = solution.links
    if NONE in (links[one].route, links[other].route) or links[one].route == links[other].route:
        return
    first, second = solution.routes[links[one].route], solution.routes[links[other].route]
    # Where direction is free, the first's tail may also trade with the second's head, reversed.
    is_reversed = not instance.config[0].has_times and uniform(scratch.state[0]) < 0.5
    split, given = _gather(instance, solution, scratch, 0, one, first.last)
    start, end = (second.first, links[other].next) if is_reversed else (other, second.last)
    count, taken = _gather(instance, solution, scratch, split, start, end)
    fits = (
        first.load - given + taken <= first.capacity
        and second.load - taken + given <= second.capacity
    )
    if not (fits or instance.config[0].has_reloads):
        return

    for node in scratch.string[:count]:
        unlink(instance, solution, node)
    for index in range(count):
        # Each goes straight after the cut, so the last one linked comes first.
        at = index if is_reversed else count - 1 - index
        node, cut = scratch.string[at], start if at < split else one
        link_after(instance, solution, cut, node, links[node].visit, links[node].units)


@inlined
def _gather(
    instance: Instance, solution: Solution, scratch: Scratch, count: int, after: int, before: int
) -> tuple[int, float]:
    """Appends the nodes between two others to the string. Returns its length, and their load."""
    load, node = 0.0, solution.links[after].next
    while node != before:
        link = solution.links[node]
        scratch.string[count] = node
        load += link.units * instance.visits[link.visit].load_per_unit
        count, node = count + 1, link.next
    return count, load
