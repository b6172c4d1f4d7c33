"""Taking orders out: a few strings of consecutive stops, from trips that pass close together."""

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Scratch, Solution
from engine.solvers.search.kernel.crossing import cross_routes
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import below, new_stamp, uniform
from engine.solvers.search.kernel.routes import refresh, touch, unlink
from engine.solvers.search.kernel.trips import drop_empty_trips


@inlined
def is_served(instance: Instance, solution: Solution, order: int) -> bool:
    return bool(solution.links[order * instance.uses[0].parts].route != NONE)


@compiled
def remove_strings(instance: Instance, solution: Solution, scratch: Scratch, seed: int) -> None:
    state, parts = scratch.state[0], instance.uses[0].parts
    longest = min(tuning.LONGEST_STRING, state.trip_stops)
    strings = 1 + below(state, 4 * tuning.MEAN_REMOVED / (1 + longest) - 1)
    stamp, first_gap = new_stamp(state), NONE
    is_crossing = not instance.uses[0].locks and uniform(state) < tuning.CROSSING_CHANCE
    strings = max(2, strings) if is_crossing else strings
    for rank in range(instance.neighbours.shape[1]):
        node = instance.neighbours[seed, rank] * parts
        if solution.links[node].route != NONE and scratch.node_marks[node] != stamp:
            count, position = _gather_trip(instance, solution, scratch, node, stamp)
            gap = _remove_string(instance, solution, scratch, count, position, longest, is_crossing)
            if is_crossing and first_gap != NONE:
                cross_routes(instance, solution, scratch, first_gap, gap)
                is_crossing = False
            first_gap = gap
            strings -= 1
            if strings == 0:
                return


@inlined
def _gather_trip(
    instance: Instance, solution: Solution, scratch: Scratch, member: int, stamp: int
) -> tuple[int, int]:
    """Lists and marks the stops of a node's trip. Returns their number and the node's position."""
    links, orders = solution.links, instance.uses[0].orders
    node = solution.routes[links[member].route].first
    if instance.uses[0].reloads:
        node = links[member].previous
        while links[node].call < orders:
            node = links[node].previous
    count, position, node = 0, 0, links[node].next
    while links[node].call < orders:
        scratch.string[count], scratch.node_marks[node] = node, stamp
        position = count if node == member else position
        count, node = count + 1, links[node].next
    return count, position


@inlined
def _remove_string(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    count: int,
    position: int,
    longest: float,
    is_unbroken: bool,
) -> int:
    """The string covers the position. At times a stretch in its middle is spared.

    Returns the node before it.
    """
    state = scratch.state[0]
    length = min(count, 1 + below(state, min(count, longest)))
    spared = 0
    if 1 < length < count and not is_unbroken and uniform(state) < tuning.SPARING_CHANCE:
        spared = min(count - length, 1 + below(state, tuning.MOST_SPARED))
    span = length + spared
    lowest = max(0, position - span + 1)
    first = lowest + below(state, min(position, count - span) - lowest + 1)
    first_spared = first + 1 + below(state, length - 1)
    gap = int(solution.links[scratch.string[first]].previous)
    for index in range(length):
        at = first + index + (spared if first + index >= first_spared else 0)
        link = solution.links[scratch.string[at]]
        if link.route != NONE:
            withdraw(instance, solution, scratch, link.call)
    return gap


@inlined
def withdraw(instance: Instance, solution: Solution, scratch: Scratch, order: int) -> None:
    """Moves an order to the pool, with all its parts and all that is tied to it."""
    if not instance.calls[order].is_fixed:
        leader = instance.calls[order].leader
        take_out(instance, solution, scratch, leader)
        _add_to_pool(scratch, leader)


@inlined
def take_out(instance: Instance, solution: Solution, scratch: Scratch, leader: int) -> None:
    order, parts = leader, instance.uses[0].parts
    while order != NONE:
        for node in range(order * parts, (order + 1) * parts):
            if solution.links[node].route == NONE:
                break
            touch(scratch, solution.links[node].route)
            unlink(instance, solution, node)
        order = instance.calls[order].follower


@compiled
def shed(
    instance: Instance, solution: Solution, scratch: Scratch, route_id: int, wholly: bool
) -> None:
    """Withdraws orders from a random point on, until the route is valid or has none to give."""
    route, links, orders = solution.routes[route_id], solution.links, instance.uses[0].orders
    touch(scratch, route_id)
    count, node = 0, links[route.anchor].next
    while node != route.last:
        scratch.string[count] = node
        count, node = count + (links[node].call < orders), links[node].next
    first = below(scratch.state[0], count)
    for index in range(count):
        if not wholly and refresh(instance, solution, route_id):
            return
        link = links[scratch.string[(first + index) % count]]
        if link.route != NONE:
            withdraw(instance, solution, scratch, link.call)
            drop_empty_trips(instance, solution, route_id)


@inlined
def count_missing(instance: Instance, solution: Solution, leader: int, sign: int) -> None:
    order = leader
    while order != NONE:
        solution.missing[instance.calls[order].level] += sign
        solution.totals[0].missing += sign
        order = instance.calls[order].follower


@compiled
def pool_unserved(
    instance: Instance, solution: Solution, scratch: Scratch, orders: Array, most: int
) -> None:
    """Gives unserved orders another chance. Must come before any served one is withdrawn."""
    for order in orders:
        is_leader = instance.calls[order].leader == order
        if (
            is_leader
            and not is_served(instance, solution, order)
            and scratch.state[0].pooled < most
        ):
            count_missing(instance, solution, order, -1)
            _add_to_pool(scratch, order)


@inlined
def _add_to_pool(scratch: Scratch, order: int) -> None:
    scratch.pool[scratch.state[0].pooled] = order
    scratch.state[0].pooled += 1
