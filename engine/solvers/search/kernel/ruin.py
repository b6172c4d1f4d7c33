"""The ruin step: removes a few strings of consecutive stops from adjacent trips."""

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Array, Instance, Scratch, Solution
from engine.solvers.search.kernel.crossing import cross_routes
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import new_stamp, random_below, uniform
from engine.solvers.search.kernel.routes import part_node, refresh, touch, unlink
from engine.solvers.search.kernel.trips import drop_empty_trips


@inlined
def is_served(solution: Solution, order: int) -> bool:
    return bool(solution.links[order].route != NONE)


@compiled
def remove_strings(instance: Instance, solution: Solution, scratch: Scratch, seed: int) -> None:
    """Adjacent string removal: one string from each of the trips nearest to the seed order.

    At times the routes of the first two strings also exchange their tails.
    """
    state = scratch.state[0]
    longest = min(tuning.LONGEST_STRING, state.trip_stops)
    strings = 1 + random_below(state, 4 * tuning.MEAN_REMOVED / (1 + longest) - 1)
    stamp, first_cut = new_stamp(state), NONE
    is_crossing = not instance.config[0].has_locks and uniform(state) < tuning.CROSSING_CHANCE
    strings = max(2, strings) if is_crossing else strings
    for rank in range(instance.neighbours.shape[1]):
        node = instance.neighbours[seed, rank]
        if solution.links[node].route != NONE and scratch.node_marks[node] != stamp:
            count, position = _gather_trip(instance, solution, scratch, node, stamp)
            cut = _remove_string(instance, solution, scratch, count, position, longest, is_crossing)
            if is_crossing and first_cut != NONE:
                cross_routes(instance, solution, scratch, first_cut, cut)
                is_crossing = False
            first_cut = cut
            strings -= 1
            if strings == 0:
                return


@inlined
def _gather_trip(
    instance: Instance, solution: Solution, scratch: Scratch, member: int, stamp: int
) -> tuple[int, int]:
    """Lists and marks the stops of a node's trip. Returns their number and the node's position."""
    links, orders = solution.links, instance.config[0].order_count
    node = solution.routes[links[member].route].first
    if instance.config[0].has_reloads:
        node = links[member].previous
        while links[node].visit < orders:
            node = links[node].previous
    count, position, node = 0, 0, links[node].next
    while links[node].visit < orders:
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
    """Removes a string that covers the position, and returns the node before it.

    At times it is a split string: some stops in its middle are preserved.
    """
    state = scratch.state[0]
    length = min(count, 1 + random_below(state, min(count, longest)))
    preserved = 0
    if 1 < length < count and not is_unbroken and uniform(state) < tuning.SPLIT_STRING_CHANCE:
        preserved = min(count - length, 1 + random_below(state, tuning.MOST_PRESERVED))
    span = length + preserved
    lowest = max(0, position - span + 1)
    first = lowest + random_below(state, min(position, count - span) - lowest + 1)
    first_preserved = first + 1 + random_below(state, length - 1)
    cut = int(solution.links[scratch.string[first]].previous)
    for index in range(length):
        at = first + index + (preserved if first + index >= first_preserved else 0)
        link = solution.links[scratch.string[at]]
        if link.route != NONE:
            unassign(instance, solution, scratch, link.visit)
    return cut


@inlined
def unassign(instance: Instance, solution: Solution, scratch: Scratch, order: int) -> None:
    """Unassigns an order with all its parts and all that is tied to it, unless it is fixed."""
    if not instance.visits[order].is_fixed:
        leader = instance.visits[order].leader
        unlink_order(instance, solution, scratch, leader)
        _add_unassigned(scratch, leader)


@inlined
def unlink_order(instance: Instance, solution: Solution, scratch: Scratch, leader: int) -> None:
    """Unlinks every part of an order, and of the orders tied behind it."""
    order = leader
    while order != NONE:
        for part in range(instance.visits[order].max_parts):
            node = part_node(instance, order, part)
            if solution.links[node].route == NONE:
                break
            touch(scratch, solution.links[node].route)
            unlink(instance, solution, node)
        order = instance.visits[order].follower


@compiled
def eject_orders(
    instance: Instance, solution: Solution, scratch: Scratch, route_id: int, eject_all: bool
) -> None:
    """Unassigns a route's orders, from a random one on, until it is valid or has none to give.

    With `eject_all`, it goes on even when the route is valid.
    """
    route, links, orders = solution.routes[route_id], solution.links, instance.config[0].order_count
    touch(scratch, route_id)
    count, node = 0, links[route.anchor].next
    while node != route.last:
        scratch.string[count] = node
        count, node = count + (links[node].visit < orders), links[node].next
    first = random_below(scratch.state[0], count)
    for index in range(count):
        if not eject_all and refresh(instance, solution, route_id):
            return
        link = links[scratch.string[(first + index) % count]]
        if link.route != NONE:
            unassign(instance, solution, scratch, link.visit)
            drop_empty_trips(instance, solution, route_id)


@inlined
def count_unserved(instance: Instance, solution: Solution, leader: int, sign: int) -> None:
    """Adds an order and its followers to the unserved counts, or with -1 takes them off."""
    order = leader
    while order != NONE:
        solution.unserved[instance.visits[order].level] += sign
        solution.totals[0].unserved += sign
        order = instance.visits[order].follower


@compiled
def retry_unserved(
    instance: Instance, solution: Solution, scratch: Scratch, orders: Array, most: int
) -> None:
    """Adds unserved orders to the unassigned, up to `most`. Must come before any removal."""
    for order in orders:
        is_leader = instance.visits[order].leader == order
        if (
            is_leader
            and not is_served(solution, order)
            and scratch.state[0].unassigned_count < most
        ):
            count_unserved(instance, solution, order, -1)
            _add_unassigned(scratch, order)


@inlined
def _add_unassigned(scratch: Scratch, order: int) -> None:
    scratch.unassigned[scratch.state[0].unassigned_count] = order
    scratch.state[0].unassigned_count += 1
