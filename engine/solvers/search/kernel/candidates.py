"""Selects the routes in which an order's insertion is evaluated."""

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import new_stamp


@compiled
def list_candidates(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    order: int,
    load: float,
    only_route: int,
    is_wide: bool,
) -> int:
    """Fills `scratch.candidates` with the routes that have room for the load. Returns how many.

    Where there are many, only the near ones are listed, unless `is_wide`. The empty route of each
    base with a spare vehicle comes last. `only_route`, unless it is NONE, rules out all others.
    """
    base_count, count = len(instance.bases), 0
    if only_route >= base_count:
        scratch.candidates[0] = only_route
        return int(_has_room(solution.routes[only_route], load))
    if only_route == NONE:
        routes, candidates = solution.routes, scratch.candidates
        if solution.totals[0].routes > tuning.MOST_ROUTES_LISTED and not is_wide:
            count = _list_near_routes(instance, solution, scratch, order, load)
        else:
            for route_id in range(base_count, solution.totals[0].routes):
                candidates[count] = route_id
                count += _has_room(routes[route_id], load)
            if count * scratch.state[0].trip_stops > tuning.MOST_POSITIONS and not is_wide:
                count = _list_near_routes(instance, solution, scratch, order, load)
    for base_id in range(base_count):  # which is also the index of its empty route
        is_spare = solution.spare[instance.bases[base_id].vehicle_type] > 0
        scratch.candidates[count] = base_id
        count += (
            is_spare & _has_room(solution.routes[base_id], load) & (only_route in (NONE, base_id))
        )
    return count


@inlined
def _list_near_routes(
    instance: Instance, solution: Solution, scratch: Scratch, order: int, load: float
) -> int:
    """Lists the routes that have just changed, or that serve one of the order's neighbours."""
    state, marks = scratch.state[0], scratch.route_marks
    stamp, count = new_stamp(state), 0
    marks[0] = stamp  # an empty route, which stands for "no route" here
    for route_id in scratch.touched[: min(state.touched_count, tuning.NEAR_ORDERS)]:
        marks[route_id], scratch.candidates[count] = stamp, route_id
        count += _has_room(solution.routes[route_id], load)
    for neighbour in instance.neighbours[order, : tuning.NEAR_ORDERS]:
        route_id = max(0, solution.links[neighbour].route)
        scratch.candidates[count] = route_id
        count += (marks[route_id] != stamp) & _has_room(solution.routes[route_id], load)
        marks[route_id] = stamp
    return count


@inlined
def _has_room(route: Struct, load: float) -> bool:
    return bool((route.load + load <= route.capacity) & route.is_valid)
