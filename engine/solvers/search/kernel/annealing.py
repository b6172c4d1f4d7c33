"""The loop: ruin, recreate, and accept or put back."""

import math

from engine.solvers.search.kernel import tuning
from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution
from engine.solvers.search.kernel.jit import compiled, entry_point, inlined
from engine.solvers.search.kernel.recreate import recreate
from engine.solvers.search.kernel.reference import by_reference
from engine.solvers.search.kernel.rng import below, new_stamp, uniform
from engine.solvers.search.kernel.routes import close_if_empty, refresh, set_base, touch
from engine.solvers.search.kernel.ruin import is_served, pool_unserved, remove_strings, shed
from engine.solvers.search.kernel.sequencing import sort_pool
from engine.solvers.search.kernel.solutions import compare_missing, copy_routes, objective
from engine.solvers.search.kernel.trips import drop_empty_trips, improve_reloads
from engine.solvers.search.kernel.vehicles import shake_vehicle, take_cheapest_vehicle


@entry_point
def anneal(
    instance: Instance,
    trial: Solution,
    current: Solution,
    best: Solution,
    scratch: Scratch,
    iterations: int,
    temperature: float,
    pressure: float,
) -> None:
    """Runs at one temperature. `trial` and `current` are equal before and after.

    With no iterations, it mends and completes whatever `trial` holds, as the first solution.
    `pressure` is what each earlier absence adds to the cost of leaving an order out.
    """
    instance, scratch = by_reference(instance), by_reference(scratch)
    trial, current, best = by_reference(trial), by_reference(current), by_reference(best)
    state, is_first = scratch.state[0], iterations == 0
    state.is_first = is_first
    _take_stock(instance, trial, current, scratch)
    state.blink_chance = 0.0 if is_first else tuning.BLINK_CHANCE
    state.until_blink = 0 if is_first else 1 + below(state, 1 / state.blink_chance)
    for _ in range(max(1, iterations)):
        state.iteration_stamp, state.touched, state.pooled = new_stamp(state), 0, 0
        threshold = objective(instance, current) - temperature * math.log(1 - uniform(state))
        is_whole = _rebuild(instance, trial, scratch, threshold, is_first)
        if is_first or (
            is_whole and _is_accepted(instance, trial, current, scratch, threshold, pressure)
        ):
            copy_routes(instance, trial, current, scratch.touched, state.touched)
            _save_if_best(instance, current, best, scratch, is_first)
        else:
            copy_routes(instance, current, trial, scratch.touched, state.touched)


@compiled
def _take_stock(instance: Instance, trial: Solution, current: Solution, scratch: Scratch) -> None:
    """Measures every route afresh, so that rounding errors cannot add up."""
    state, totals, uses = scratch.state[0], trial.totals[0], instance.uses[0]
    totals.cost = totals.minutes = totals.squared_minutes = 0.0
    totals.vans = totals.clashes = 0
    state.touched, state.iteration_stamp = 0, new_stamp(state)
    for route_id in range(totals.routes):
        route = trial.routes[route_id]
        route.is_counted = False
        if route.base != NONE:
            touch(scratch, route_id)
            set_base(instance, trial, route_id, route.base)
    totals.mean_minutes = totals.minutes / max(1, totals.vans)
    copy_routes(instance, trial, current, scratch.touched, state.touched)
    _note_unsaved(scratch)

    stops, trips = 0, totals.vans
    for node in range(trial.routes[0].first):
        is_used = trial.links[node].route != NONE
        stops += is_used and node < uses.first_reload_node
        trips += is_used and node >= uses.first_reload_node
    state.trip_stops = max(1.0, stops / max(1, trips))


@compiled
def _rebuild(
    instance: Instance, trial: Solution, scratch: Scratch, threshold: float, is_first: bool
) -> bool:
    """Returns whether the trial got to the end with every route valid."""
    uses, state = instance.uses[0], scratch.state[0]
    serves_all = trial.totals[0].missing == 0 and not is_first
    is_shaken = False
    if is_first:
        _pool_everything_wrong(instance, trial, scratch)
    else:
        is_shaken = _ruin(instance, trial, scratch)
    for route_id in scratch.touched[: state.touched]:
        if uses.reloads:
            drop_empty_trips(instance, trial, route_id)
        refresh(instance, trial, route_id)
        close_if_empty(instance, trial, route_id)

    by_priority = (
        uses.priorities
        and not serves_all
        and (is_first or uniform(state) < tuning.BY_PRIORITY_CHANCE)
    )
    sort_pool(instance, scratch, by_priority)
    only_gets_dearer = serves_all and not is_shaken and uses.balance == 0
    if not recreate(
        instance, trial, scratch, threshold if only_gets_dearer else math.inf, serves_all
    ):
        return False

    for route_id in scratch.touched[: state.touched]:
        route = trial.routes[route_id]
        if route.stops > 0 and not route.is_valid:  # leaving a stop out can make a route longer
            return False
        if route.stops > 0 and uses.reloads:
            improve_reloads(instance, trial, route_id)
        if route.stops > 0 and len(instance.bases) > 1:
            take_cheapest_vehicle(instance, trial, route_id)
    return True


@compiled
def _ruin(instance: Instance, trial: Solution, scratch: Scratch) -> bool:
    """Returns whether a vehicle was changed too."""
    uses, state = instance.uses[0], scratch.state[0]
    seed = below(state, uses.orders)
    if trial.totals[0].missing > 0:
        if uniform(state) < tuning.UNSERVED_SEED_CHANCE:
            while is_served(instance, trial, seed):
                seed = (seed + 1) % uses.orders
        pool_unserved(instance, trial, scratch, instance.neighbours[seed], tuning.MOST_RETRIED)
        if uniform(state) < tuning.UNSERVED_SEED_CHANCE / 2:  # there may be room far from it
            seed = below(state, uses.orders)
    elif trial.totals[0].clashes > 0 and uniform(state) < tuning.CLASHING_SEED_CHANCE:
        seed = _on_a_clashing_route(instance, trial, seed)
    remove_strings(instance, trial, scratch, seed)
    if not uses.vehicle_choice or state.touched == 0:
        return False
    draw, route_id = uniform(state), scratch.touched[0]
    if draw < tuning.EMPTY_ROUTE_CHANCE:
        shed(instance, trial, scratch, route_id, True)
    elif draw < tuning.SHAKE_VEHICLE_CHANCE and len(instance.bases) > 1:
        shake_vehicle(instance, trial, scratch, route_id)
    return bool(draw < tuning.SHAKE_VEHICLE_CHANCE) or len(trial.spare) > 1


@inlined
def _on_a_clashing_route(instance: Instance, trial: Solution, seed: int) -> int:
    uses = instance.uses[0]
    for step in range(uses.orders):
        order = (seed + step) % uses.orders
        if trial.routes[trial.links[order * uses.parts].route].clashes > 0:
            return int(order)
    return seed


@compiled
def _pool_everything_wrong(instance: Instance, trial: Solution, scratch: Scratch) -> None:
    orders = instance.uses[0].orders
    pool_unserved(instance, trial, scratch, instance.neighbours[:, 0], orders)
    is_mending = True
    while is_mending:  # a split order that leaves one route leaves others too
        pooled = scratch.state[0].pooled
        for route_id in range(len(instance.bases), trial.totals[0].routes):
            shed(instance, trial, scratch, route_id, False)
        is_mending = scratch.state[0].pooled > pooled


@inlined
def _is_accepted(
    instance: Instance,
    trial: Solution,
    current: Solution,
    scratch: Scratch,
    threshold: float,
    pressure: float,
) -> bool:
    if current.totals[0].missing > 0 and pressure > 0:
        # An order that keeps being left out grows dear, until another is left out in its place.
        for order in scratch.pool[: scratch.state[0].pooled]:
            was_absent = not is_served(instance, current, order)
            is_absent = not is_served(instance, trial, order)
            threshold += pressure * scratch.absences[order] * (int(was_absent) - int(is_absent))
            scratch.absences[order] += was_absent
    more_missing = compare_missing(trial, current)
    return more_missing < 0 or (more_missing == 0 and objective(instance, trial) < threshold)


@compiled
def _save_if_best(
    instance: Instance, current: Solution, best: Solution, scratch: Scratch, is_first: bool
) -> None:
    state = scratch.state[0]
    _note_unsaved(scratch)
    worse_by = compare_missing(current, best) or current.totals[0].clashes - best.totals[0].clashes
    is_cheaper = objective(instance, current) < objective(instance, best) * (1 - 1e-12)
    if is_first or worse_by < 0 or (worse_by == 0 and is_cheaper):
        copy_routes(instance, current, best, scratch.unsaved, state.unsaved)
        for route_id in scratch.unsaved[: state.unsaved]:
            scratch.is_unsaved[route_id] = False
        state.unsaved = 0


@inlined
def _note_unsaved(scratch: Scratch) -> None:
    state = scratch.state[0]
    for route_id in scratch.touched[: state.touched]:
        if not scratch.is_unsaved[route_id]:
            scratch.is_unsaved[route_id], scratch.unsaved[state.unsaved] = True, route_id
            state.unsaved += 1
