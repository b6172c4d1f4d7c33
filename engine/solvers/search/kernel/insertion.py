"""Finds the cheapest feasible insertion of an order into one route."""

import math

from engine.solvers.search.kernel.arrays import (
    NONE,
    PEAK_BEFORE,
    Instance,
    Scratch,
    Solution,
    Struct,
)
from engine.solvers.search.kernel.exposure import safe_units_after, safe_units_alone
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import room_after, room_alone
from engine.solvers.search.kernel.rng import random_below, uniform
from engine.solvers.search.kernel.stocks import loading_for, units_in_stock
from engine.solvers.search.kernel.timing import TimeSegment, concatenate, duration_with, service_at


@inlined
def improve_insertion(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    insertion: Struct,
) -> None:
    """Overwrites `insertion` if this route has a cheaper position with room for so many units."""
    config = instance.config[0]
    if config.has_keys and not instance.may_visit[order, route.base]:
        return
    has_rules = (
        config.has_times or config.has_load_profile or config.has_locks or config.has_exposure
    )
    if not (has_rules or scratch.state[0].has_rejected):
        _scan_by_distance(instance, solution, scratch, route, order, insertion)
        return
    shift = instance.bases[route.base].first_timing
    for turn in range(instance.timings[shift, order].turns if config.has_turns else 1):
        _scan_by_all_rules(instance, solution, scratch, route, order, units, turn, insertion)
        if (
            config.has_reloads
            and route.stops > 0
            and _is_worth_a_trip(instance, route, order, insertion)
        ):
            _scan_new_trips(instance, solution, scratch, route, order, units, turn, insertion)


@inlined
def most_units(
    instance: Instance, solution: Solution, route: Struct, order: int, node: int, rank: int
) -> float:
    """How many units of the order the loads, stocks and exposure allow after the node.

    With the `rank` of a reload, they go on a trip of their own.
    """
    config, units = instance.config[0], math.inf
    reload = instance.reloads[order, rank] if rank != NONE else NONE
    if rank != NONE:
        units = room_alone(instance, solution, route, order, node, reload)
    elif config.has_load_profile:
        units = room_after(instance, solution, route, order, node)
    if config.has_stocks:
        is_reloaded = rank != NONE and node != route.first
        loading = reload if is_reloaded else loading_for(instance, solution, node)
        units = min(units, units_in_stock(instance, solution, order, loading))
    if config.has_exposure and rank != NONE:
        units = min(units, safe_units_alone(instance, solution, order, node, reload))
    elif config.has_exposure:
        units = min(units, safe_units_after(instance, solution, order, node))
    return units


@inlined
def _scan_by_distance(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    insertion: Struct,
) -> None:
    """Scans the positions where only km differ, in a loop with no unpredictable branch."""
    links, state, site = solution.links, scratch.state[0], instance.visits[order].site
    km_in, km_out = instance.km_to[site], instance.km[site]
    node, last, until_blink = route.anchor, route.last, state.until_blink
    best_node, least_km = node, math.inf
    while node != last:
        link = links[node]
        extra_km = km_in[link.site] + km_out[links[link.next].site] - link.leg_km
        until_blink -= 1
        if until_blink == 0:
            until_blink, extra_km = 1 + random_below(state, 2 / state.blink_chance), math.inf
        best_node = node if extra_km < least_km else best_node
        least_km, node = min(least_km, extra_km), link.next
    state.until_blink = until_blink
    cost = _cost(instance.config[0], solution, route, instance.bases[route.base], least_km, 0.0)
    if cost < insertion.cost:
        _set(insertion, cost, best_node, NONE, 0)


@compiled
def _scan_by_all_rules(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    turn: int,
    insertion: Struct,
) -> None:
    """Scans the positions, and checks the promising ones against times, loads and exposure."""
    config, visit = instance.config[0], instance.visits[order]
    links, times = solution.links, solution.times
    base, peaks = instance.bases[route.base], solution.peaks
    km_in, km_out = instance.km_to[visit.site], instance.km[visit.exit_site]
    minutes_in, minutes_out = instance.minutes_to[visit.site], instance.minutes[visit.site]
    timing = instance.timings[base.first_timing + turn, order]
    opens, (service, closes) = timing.opens, service_at(config, timing, units)
    floor, km_per_cost = _cost_bound(config, solution, route, base, service)
    km_to_beat = (insertion.cost - floor) * km_per_cost
    most_on_board = route.capacity - units * visit.load_per_unit
    node = route.anchor
    while node != route.last:
        link = links[node]
        next_site = links[link.next].site
        extra_km = km_in[link.site] + km_out[next_site] - link.leg_km
        # The tests that rule out most positions are joined into one branch.
        is_promising = extra_km < km_to_beat
        if config.has_times:
            ready = times[node].ready
            if ready > closes:
                return
            start = max(ready + minutes_in[link.site] * base.pace, opens)
            arrival = start + service + minutes_out[next_site] * base.pace
            is_promising &= (start <= closes) & (arrival <= times[link.next].latest)
        if config.has_reloads:
            is_promising &= peaks[node, 0, PEAK_BEFORE] <= most_on_board
        if is_promising:
            cost = _cost_after(instance, solution, route, order, units, turn, node, extra_km)
            if cost < insertion.cost and _is_allowed(instance, scratch, link, node, NONE, turn):
                _set(insertion, cost, node, NONE, turn)
                km_to_beat = (cost - floor) * km_per_cost
        node = link.next


@inlined
def _cost_bound(
    config: Struct, solution: Solution, route: Struct, base: Struct, service: float
) -> tuple[float, float]:
    """A lower bound on insertion cost: the first number, plus the extra km over the second."""
    floor, per_km = 0.0 if route.is_counted else route.cost, base.per_km
    if config.has_durations:
        idle_min = max(0.0, route.minutes - route.worked - base.break_min * route.has_break)
        floor += base.per_min * (service - idle_min)
        per_km += 0.0 if config.has_own_minutes else base.per_min * base.pace
        floor -= _imbalance(config, solution, route.minutes) if route.is_counted else 0.0
    return floor, 1 / per_km


@inlined
def _cost_after(
    instance: Instance,
    solution: Solution,
    route: Struct,
    order: int,
    units: float,
    turn: int,
    node: int,
    extra_km: float,
) -> float:
    """The cost of inserting the order right after the node, or infinity if that breaks a rule."""
    config, base, duration = instance.config[0], instance.bases[route.base], 0.0
    if config.has_times:
        link = solution.links[node]
        next_site = solution.links[link.next].site
        segment = _segment(instance, base, order, units, turn, link.site, next_site)
        duration = duration_with(config, solution.times, route, base, node, link.next, segment)
        if duration == math.inf:
            return math.inf
    if most_units(instance, solution, route, order, node, NONE) < units:
        return math.inf
    return _cost(config, solution, route, base, extra_km, duration)


@inlined
def _cost(
    config: Struct,
    solution: Solution,
    route: Struct,
    base: Struct,
    extra_km: float,
    duration: float,
) -> float:
    """What extra km and a new duration add to the objective, or infinity if over a limit."""
    if route.km + extra_km > base.max_km or duration == math.inf:
        return math.inf
    cost = base.per_km * extra_km + (0.0 if route.is_counted else route.cost)
    if config.has_durations:
        cost += base.per_min * (duration - route.minutes)
        if route.is_counted:
            imbalance = _imbalance(config, solution, duration)
            cost += imbalance - _imbalance(config, solution, route.minutes)
    return float(cost)


@inlined
def _imbalance(config: Struct, solution: Solution, duration: float) -> float:
    """The even-hours penalty on a route of this duration."""
    return float(config.balance_weight * (duration - solution.totals[0].mean_minutes) ** 2)


@inlined
def _segment(
    instance: Instance,
    base: Struct,
    visit_id: int,
    units: float,
    turn: int,
    from_site: int,
    to_site: int,
) -> TimeSegment:
    visit, timing = instance.visits[visit_id], instance.timings[base.first_timing + turn, visit_id]
    drive_in = instance.minutes_to[visit.site, from_site] * base.pace
    drive_out = instance.minutes[visit.site, to_site] * base.pace
    service, closes = service_at(instance.config[0], timing, units)
    return TimeSegment(drive_in, timing.opens, closes, service, drive_out, timing.release)


@inlined
def _set(insertion: Struct, cost: float, after: int, rank: int, turn: int) -> None:
    insertion.cost, insertion.after, insertion.rank, insertion.turn = cost, after, rank, turn


@inlined
def _is_allowed(
    instance: Instance, scratch: Scratch, link: Struct, node: int, rank: int, turn: int
) -> bool:
    """Whether a position may be used: it parts no locked pair, and has not been rejected.

    A position is also skipped at random (a blink), so that the same ruin can end otherwise.
    """
    state = scratch.state[0]
    if instance.config[0].has_locks and instance.visits[link.visit].follower != NONE:
        return False
    is_rejected = (
        state.has_rejected and scratch.rejected_marks[node, rank + 1, turn] == state.order_stamp
    )
    return not is_rejected and uniform(state) >= state.blink_chance


@inlined
def _is_worth_a_trip(instance: Instance, route: Struct, order: int, insertion: Struct) -> bool:
    """Whether a new trip could beat the insertion.

    With one site to load at, a trip costs at least the way there and back.
    """
    if instance.reloads.shape[1] > 1 or instance.config[0].balance_weight > 0:
        return True
    return bool(
        instance.bases[route.base].per_km * instance.visits[order].round_trip_km < insertion.cost
    )


@compiled
def _scan_new_trips(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    turn: int,
    insertion: Struct,
) -> None:
    """Tries the order as a trip of its own: before the first trip, or after any."""
    config, links, base = instance.config[0], solution.links, instance.bases[route.base]
    _, closes = service_at(config, instance.timings[base.first_timing + turn, order], units)
    node = route.anchor
    while node != route.last and not (config.has_times and solution.times[node].ready > closes):
        link, behind = links[node], links[links[node].next]
        if node == route.first or (link.visit < config.order_count <= behind.visit):
            for rank, reload in enumerate(instance.reloads[order]):
                first, second = (order, reload) if node == route.first else (reload, order)
                extra_km = (
                    _km_through(instance, link.site, first, second, behind.site) - link.leg_km
                )
                if base.per_km * extra_km >= insertion.cost and config.balance_weight == 0:
                    continue
                duration = 0.0
                if config.has_times:
                    segment = _trip_segment(
                        instance, base, units, turn, link.site, first, second, behind.site
                    )
                    duration = duration_with(
                        config, solution.times, route, base, node, link.next, segment
                    )
                cost = _cost(config, solution, route, base, extra_km, duration)
                if (
                    cost < insertion.cost
                    and (not config.has_keys or instance.may_visit[reload, route.base])
                    and most_units(instance, solution, route, order, node, rank) >= units
                    and _is_allowed(instance, scratch, link, node, rank, turn)
                ):
                    _set(insertion, cost, node, rank, turn)
        node = link.next


@inlined
def _km_through(instance: Instance, from_site: int, first: int, second: int, to_site: int) -> float:
    one, two, km = instance.visits[first], instance.visits[second], instance.km
    return float(km[from_site, one.site] + km[one.exit_site, two.site] + km[two.exit_site, to_site])


@inlined
def _trip_segment(
    instance: Instance,
    base: Struct,
    units: float,
    turn: int,
    from_site: int,
    first: int,
    second: int,
    to_site: int,
) -> TimeSegment:
    """An order and its reload, in either sequence, as one time segment."""
    one = _segment(instance, base, first, units, turn, from_site, from_site)
    two = _segment(instance, base, second, units, turn, instance.visits[first].site, to_site)
    released = TimeSegment(
        one.drive_in, max(one.opens, two.release), one.closes, one.service, 0.0, one.release
    )
    return concatenate(released, two)
