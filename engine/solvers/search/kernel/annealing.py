"""The simulated annealing loop: ruin, recreate, then accept the trial or restore it."""

import math

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution
from engine.solvers.search.kernel.jit import compiled, entry_point, inlined
from engine.solvers.search.kernel.recreate import recreate
from engine.solvers.search.kernel.reference import by_reference
from engine.solvers.search.kernel.rng import new_stamp, random_below, uniform
from engine.solvers.search.kernel.routes import open_route, set_base, touch
from engine.solvers.search.kernel.ruin import (
    eject_orders,
    is_served,
    remove_strings,
    retry_unserved,
)
from engine.solvers.search.kernel.sequencing import sort_unassigned
from engine.solvers.search.kernel.solutions import (
    compare_unserved,
    copy_routes,
    copy_stocks,
    objective,
)
from engine.solvers.search.kernel.trips import add_random_reloads, improve_reloads, tidy_route
from engine.solvers.search.kernel.vehicles import perturb_vehicle, take_cheapest_vehicle


@entry_point
def anneal(
    instance: Instance,
    trial: Solution,
    current: Solution,
    best: Solution,
    scratch: Scratch,
    iterations: int,
    temperature: float,
    absence_penalty: float,
) -> None:
    """Runs iterations at one temperature. `trial` and `current` are equal before and after.

    With no iterations, it repairs and completes whatever `trial` holds, as the first solution.
    `absence_penalty` is what each earlier absence adds to the cost of leaving an order unserved.
    """
    instance, scratch = by_reference(instance), by_reference(scratch)
    trial, current, best = by_reference(trial), by_reference(current), by_reference(best)
    state, is_first = scratch.state[0], iterations == 0
    state.is_first = is_first
    _recompute_totals(instance, trial, current, scratch)
    state.blink_chance = 0.0 if is_first else tuning.BLINK_CHANCE
    state.until_blink = 0 if is_first else 1 + random_below(state, 1 / state.blink_chance)
    for _ in range(max(1, iterations)):
        state.iteration_stamp, state.touched_count, state.unassigned_count = new_stamp(state), 0, 0
        threshold = objective(instance, current) - temperature * math.log(1 - uniform(state))
        is_complete = _ruin_and_recreate(instance, trial, scratch, threshold, is_first)
        if is_first or (
            is_complete
            and _is_accepted(instance, trial, current, scratch, threshold, absence_penalty)
        ):
            copy_routes(instance, trial, current, scratch.touched, state.touched_count)
            _save_if_best(instance, current, best, scratch, is_first)
        else:
            copy_routes(instance, current, trial, scratch.touched, state.touched_count)


@compiled
def _recompute_totals(
    instance: Instance, trial: Solution, current: Solution, scratch: Scratch
) -> None:
    """Recomputes every route and the totals and stocks, so that rounding errors cannot add up."""
    state, totals, config = scratch.state[0], trial.totals[0], instance.config[0]
    totals.cost = totals.minutes = totals.squared_minutes = 0.0
    totals.vehicles = totals.repeated_arrivals = 0
    state.touched_count, state.iteration_stamp = 0, new_stamp(state)
    copy_stocks(instance.stocks, trial.stocks)
    for route_id in range(totals.routes):
        route = trial.routes[route_id]
        route.is_counted = route.has_drawn = False
        if route.base != NONE:
            touch(scratch, route_id)
            set_base(instance, trial, route_id, route.base)
    totals.mean_minutes = totals.minutes / max(1, totals.vehicles)
    copy_routes(instance, trial, current, scratch.touched, state.touched_count)
    _note_unsaved(scratch)

    stops, trips = 0, totals.vehicles
    for node in range(trial.routes[0].first):
        is_used = trial.links[node].route != NONE
        stops += is_used and node < config.first_reload_node
        trips += is_used and node >= config.first_reload_node
    state.trip_stops = max(1.0, stops / max(1, trips))


@compiled
def _ruin_and_recreate(
    instance: Instance, trial: Solution, scratch: Scratch, threshold: float, is_first: bool
) -> bool:
    """Ruins and recreates the trial. Returns whether that finished with every route valid."""
    config, state = instance.config[0], scratch.state[0]
    serves_all = trial.totals[0].unserved == 0 and not is_first
    may_change_vehicle = False
    if is_first:
        _unassign_until_valid(instance, trial, scratch)
    else:
        may_change_vehicle = _ruin(instance, trial, scratch)
    for route_id in scratch.touched[: state.touched_count]:
        tidy_route(instance, trial, route_id)

    by_priority = (
        config.has_priorities
        and not serves_all
        and (is_first or uniform(state) < tuning.BY_PRIORITY_CHANCE)
    )
    sort_unassigned(instance, scratch, by_priority)
    forced_route = NONE if is_first else _perturb_routes(instance, trial, scratch)
    only_gets_dearer = serves_all and not may_change_vehicle and config.balance_weight == 0
    give_up_at = threshold if only_gets_dearer else math.inf
    if not recreate(instance, trial, scratch, forced_route, give_up_at, serves_all):
        return False

    for route_id in scratch.touched[: state.touched_count]:
        route = trial.routes[route_id]
        if route.stops > 0 and not route.is_valid:  # leaving a stop out can make a route longer
            return False
        if config.has_empty_trips and route.base != NONE:
            tidy_route(instance, trial, route_id)
        if route.stops > 0 and config.has_reloads:
            improve_reloads(instance, trial, route_id)
        if route.stops > 0 and len(instance.bases) > 1:
            take_cheapest_vehicle(instance, trial, route_id)
    return True


@inlined
def _perturb_routes(instance: Instance, trial: Solution, scratch: Scratch) -> int:
    """At times makes a change that no insertion would pay for by itself.

    That is a further vehicle, or a further reload. Returns the route that the first order must go
    into, or NONE.
    """
    state, base_count = scratch.state[0], len(instance.bases)
    has_orders = instance.config[0].has_empty_trips and state.unassigned_count > 0
    if not (has_orders and uniform(state) < tuning.ADD_RELOAD_CHANCE):
        is_forced = uniform(state) < tuning.NEW_VEHICLE_CHANCE
        return random_below(state, base_count) if is_forced else NONE

    order, base_id = scratch.unassigned[0], random_below(state, base_count)
    route_id = instance.visits[order].pinned_route
    if route_id == NONE and state.touched_count > 0 and uniform(state) >= tuning.NEW_ROUTE_CHANCE:
        route_id = scratch.touched[random_below(state, state.touched_count)]
    if route_id == NONE or trial.routes[route_id].base == NONE:
        if trial.spare[instance.bases[base_id].vehicle_type] == 0:
            return NONE
        route_id = open_route(instance, trial, scratch, base_id)
    touch(scratch, route_id)
    add_random_reloads(instance, trial, scratch, route_id, order)
    return int(route_id) if trial.routes[route_id].stops == 0 else NONE


@compiled
def _ruin(instance: Instance, trial: Solution, scratch: Scratch) -> bool:
    """Removes strings round a seed order, and at times empties a route or changes its vehicle.

    Returns whether a vehicle was changed, or may yet be, so that the cost can still fall.
    """
    config, state = instance.config[0], scratch.state[0]
    seed = random_below(state, config.order_count)
    if trial.totals[0].unserved > 0:
        if uniform(state) < tuning.UNSERVED_SEED_CHANCE:
            while is_served(trial, seed):
                seed = (seed + 1) % config.order_count
        is_wide = config.has_shortcuts and uniform(state) < tuning.LARGE_GROUP_CHANCE
        most = tuning.LARGEST_GROUP if is_wide else tuning.MOST_RETRIED
        retry_unserved(instance, trial, scratch, instance.neighbours[seed], most)
        if uniform(state) < tuning.UNSERVED_SEED_CHANCE / 2:  # there may be room far from it
            seed = random_below(state, config.order_count)
    elif (
        trial.totals[0].repeated_arrivals > 0
        and uniform(state) < tuning.REPEATED_ARRIVAL_SEED_CHANCE
    ):
        seed = _seed_with_repeated_arrival(instance, trial, seed)
    remove_strings(instance, trial, scratch, seed)
    if not config.has_vehicle_choice or state.touched_count == 0:
        return False
    draw, route_id = uniform(state), scratch.touched[0]
    if draw < tuning.EMPTY_ROUTE_CHANCE:
        eject_orders(instance, trial, scratch, route_id, True)
    elif draw < tuning.PERTURB_VEHICLE_CHANCE and len(instance.bases) > 1:
        perturb_vehicle(instance, trial, scratch, route_id)
    return bool(draw < tuning.PERTURB_VEHICLE_CHANCE) or len(trial.spare) > 1


@inlined
def _seed_with_repeated_arrival(instance: Instance, trial: Solution, seed: int) -> int:
    """The first order, from `seed` on, whose route has a repeated arrival."""
    config = instance.config[0]
    for step in range(config.order_count):
        order = (seed + step) % config.order_count
        if trial.routes[trial.links[order].route].repeated_arrivals > 0:
            return int(order)
    return seed


@compiled
def _unassign_until_valid(instance: Instance, trial: Solution, scratch: Scratch) -> None:
    """Unassigns the unserved orders, and as many others as it takes to make each route valid."""
    orders = instance.config[0].order_count
    retry_unserved(instance, trial, scratch, instance.neighbours[:, 0], orders)
    is_repairing = True
    while is_repairing:  # a split order that leaves one route leaves others too
        unassigned_count = scratch.state[0].unassigned_count
        for route_id in range(len(instance.bases), trial.totals[0].routes):
            eject_orders(instance, trial, scratch, route_id, False)
        is_repairing = scratch.state[0].unassigned_count > unassigned_count


@inlined
def _is_accepted(
    instance: Instance,
    trial: Solution,
    current: Solution,
    scratch: Scratch,
    threshold: float,
    absence_penalty: float,
) -> bool:
    """The acceptance test: fewer unserved orders win, and among equals the threshold decides."""
    if current.totals[0].unserved > 0 and absence_penalty > 0:
        # An order's penalty grows with its absences, until another is left out in its place.
        for order in scratch.unassigned[: scratch.state[0].unassigned_count]:
            was_absent = not is_served(current, order)
            is_absent = not is_served(trial, order)
            threshold += (
                absence_penalty * scratch.absences[order] * (int(was_absent) - int(is_absent))
            )
            scratch.absences[order] += was_absent
    more_unserved = compare_unserved(trial, current)
    return more_unserved < 0 or (more_unserved == 0 and objective(instance, trial) < threshold)


@compiled
def _save_if_best(
    instance: Instance, current: Solution, best: Solution, scratch: Scratch, is_first: bool
) -> None:
    state = scratch.state[0]
    _note_unsaved(scratch)
    worse_by = (
        compare_unserved(current, best)
        or current.totals[0].repeated_arrivals - best.totals[0].repeated_arrivals
    )
    is_cheaper = objective(instance, current) < objective(instance, best) * (1 - 1e-12)
    if is_first or worse_by < 0 or (worse_by == 0 and is_cheaper):
        copy_routes(instance, current, best, scratch.unsaved, state.unsaved_count)
        for route_id in scratch.unsaved[: state.unsaved_count]:
            scratch.is_unsaved[route_id] = False
        state.unsaved_count = 0


@inlined
def _note_unsaved(scratch: Scratch) -> None:
    state = scratch.state[0]
    for route_id in scratch.touched[: state.touched_count]:
        if not scratch.is_unsaved[route_id]:
            scratch.is_unsaved[route_id], scratch.unsaved[state.unsaved_count] = True, route_id
            state.unsaved_count += 1
