"""What it would cost to put an order into a route, at the best position there."""

import math

from engine.solvers.search.kernel.arrays import NONE, Instance, Scratch, Solution, Struct
from engine.solvers.search.kernel.exposure import safe_units_after, safe_units_alone
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.loads import room_after
from engine.solvers.search.kernel.rng import below, uniform
from engine.solvers.search.kernel.timing import Stay, day_with, joined, work_at


@inlined
def improve_offer(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    offer: Struct,
) -> None:
    """Overwrites the offer if this route has a cheaper place with room for so many units."""
    uses = instance.uses[0]
    if uses.keys and not instance.may_call[order, route.base]:
        return
    if uses.time or uses.load_profile or uses.locks or uses.exposure or scratch.state[0].has_barred:
        _offer_by_all_rules(instance, solution, scratch, route, order, units, offer)
    else:
        _offer_by_distance(instance, solution, scratch, route, order, offer)
    if uses.reloads and route.stops > 0 and _is_worth_a_trip(instance, route, order, offer):
        _offer_new_trips(instance, solution, scratch, route, order, units, offer)


@inlined
def _offer_by_distance(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    offer: Struct,
) -> None:
    """Where only km differ between positions, the loop needs no unpredictable branch."""
    links, state, site = solution.links, scratch.state[0], instance.calls[order].site
    km_in, km_out = instance.km_to[site], instance.km[site]
    node, last, until_blink = route.anchor, route.last, state.until_blink
    best_node, least_km = node, math.inf
    while node != last:
        link = links[node]
        extra_km = km_in[link.site] + km_out[links[link.next].site] - link.leg_km
        until_blink -= 1
        if until_blink == 0:
            until_blink, extra_km = 1 + below(state, 2 / state.blink_chance), math.inf
        best_node = node if extra_km < least_km else best_node
        least_km, node = min(least_km, extra_km), link.next
    state.until_blink = until_blink
    cost = _cost(instance.uses[0], solution, route, instance.bases[route.base], least_km, 0.0)
    if cost < offer.cost:
        offer.cost, offer.after, offer.reload = cost, best_node, NONE


@compiled
def _offer_by_all_rules(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    offer: Struct,
) -> None:
    uses, links, times, call = (
        instance.uses[0],
        solution.links,
        solution.times,
        instance.calls[order],
    )
    base, peaks = instance.bases[route.base], solution.peaks
    km_in, km_out = instance.km_to[call.site], instance.km[call.exit_site]
    minutes_in, minutes_out = instance.minutes_to[call.site], instance.minutes[call.site]
    service, closes = work_at(uses, call, units)
    floor, km_per_cost = _cost_bound(uses, solution, route, base, service)
    km_to_beat = (offer.cost - floor) * km_per_cost
    most_on_board = route.capacity - units * call.load_per_unit
    node = route.anchor
    while node != route.last:
        link = links[node]
        next_site = links[link.next].site
        extra_km = km_in[link.site] + km_out[next_site] - link.leg_km
        # The tests that rule out most positions are joined into one branch.
        is_promising = extra_km < km_to_beat
        if uses.time:
            ready = times[node].ready
            if ready > closes:
                return
            start = max(ready + minutes_in[link.site] * base.pace, call.opens)
            arrival = start + service + minutes_out[next_site] * base.pace
            is_promising &= (start <= closes) & (arrival <= times[link.next].latest)
        if uses.reloads:
            is_promising &= peaks[node, 0, 0] <= most_on_board
        if is_promising:
            cost = _cost_after(instance, solution, route, order, units, node, extra_km)
            if cost < offer.cost and _is_open(instance, scratch, link, node, 0):
                offer.cost, offer.after, offer.reload = cost, node, NONE
                km_to_beat = (cost - floor) * km_per_cost
        node = link.next


@inlined
def _cost_bound(
    uses: Struct, solution: Solution, route: Struct, base: Struct, service: float
) -> tuple[float, float]:
    """A position costs at least the first number, plus its extra km over the second."""
    floor, per_km = 0.0 if route.is_counted else route.price, base.per_km
    if uses.durations:
        idle_min = max(0.0, route.minutes - route.worked - base.break_min)
        floor += base.per_min * (service - idle_min)
        per_km += 0.0 if uses.own_minutes else base.per_min * base.pace
        floor -= _unevenness(uses, solution, route.minutes) if route.is_counted else 0.0
    return floor, 1 / per_km


@inlined
def _cost_after(
    instance: Instance,
    solution: Solution,
    route: Struct,
    order: int,
    units: float,
    node: int,
    extra_km: float,
) -> float:
    uses, base, length = instance.uses[0], instance.bases[route.base], 0.0
    if uses.time:
        link = solution.links[node]
        stay = _stay(instance, base, order, units, link.site, solution.links[link.next].site)
        length = day_with(uses, solution.times, route, base, node, link.next, stay)
        if length == math.inf:
            return math.inf
    if uses.load_profile and room_after(instance, solution, route, order, node) < units:
        return math.inf
    if uses.exposure and safe_units_after(instance, solution, order, node) < units:
        return math.inf
    return _cost(uses, solution, route, base, extra_km, length)


@inlined
def _cost(
    uses: Struct, solution: Solution, route: Struct, base: Struct, extra_km: float, length: float
) -> float:
    if route.km + extra_km > base.max_km or length == math.inf:
        return math.inf
    cost = base.per_km * extra_km + (0.0 if route.is_counted else route.price)
    if uses.durations:
        cost += base.per_min * (length - route.minutes)
        if route.is_counted:
            cost += _unevenness(uses, solution, length) - _unevenness(uses, solution, route.minutes)
    return float(cost)


@inlined
def _unevenness(uses: Struct, solution: Solution, length: float) -> float:
    return float(uses.balance * (length - solution.totals[0].mean_minutes) ** 2)


@inlined
def _stay(
    instance: Instance, base: Struct, call_id: int, units: float, from_site: int, to_site: int
) -> Stay:
    call = instance.calls[call_id]
    drive_in = instance.minutes_to[call.site, from_site] * base.pace
    drive_out = instance.minutes[call.site, to_site] * base.pace
    service, closes = work_at(instance.uses[0], call, units)
    return Stay(drive_in, call.opens, closes, service, drive_out, call.release)


@inlined
def _is_open(
    instance: Instance, scratch: Scratch, link: Struct, node: int, with_reload: int
) -> bool:
    """A position is passed over now and then (a blink), so that the same ruin can end otherwise."""
    state = scratch.state[0]
    if instance.uses[0].locks and instance.calls[link.call].follower != NONE:
        return False
    is_barred = state.has_barred and scratch.barred_marks[node, with_reload] == state.order_stamp
    return not is_barred and uniform(state) >= state.blink_chance


@inlined
def _is_worth_a_trip(instance: Instance, route: Struct, order: int, offer: Struct) -> bool:
    """With one site to load at, a trip costs at least the way there and back."""
    if instance.reloads.shape[1] > 1 or instance.uses[0].balance > 0:
        return True
    return bool(
        instance.bases[route.base].per_km * instance.calls[order].round_trip_km < offer.cost
    )


@compiled
def _offer_new_trips(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    route: Struct,
    order: int,
    units: float,
    offer: Struct,
) -> None:
    """The order as a trip of its own: before the first, or after any."""
    uses, links, base = instance.uses[0], solution.links, instance.bases[route.base]
    if room_after(instance, solution, route, order, NONE) < units:
        return
    node, (_, closes) = route.anchor, work_at(uses, instance.calls[order], units)
    while node != route.last and not (uses.time and solution.times[node].ready > closes):
        link, behind = links[node], links[links[node].next]
        if node == route.first or (link.call < uses.orders <= behind.call):
            for reload in instance.reloads[order]:
                first, second = (order, reload) if node == route.first else (reload, order)
                extra_km = (
                    _km_through(instance, link.site, first, second, behind.site) - link.leg_km
                )
                if base.per_km * extra_km >= offer.cost and uses.balance == 0:
                    continue
                if not _is_secure_trip(instance, solution, route, order, units, node, reload):
                    continue
                length = 0.0
                if uses.time:
                    stay = _trip_stay(instance, base, units, link.site, first, second, behind.site)
                    length = day_with(uses, solution.times, route, base, node, link.next, stay)
                cost = _cost(uses, solution, route, base, extra_km, length)
                if cost < offer.cost and _is_open(instance, scratch, link, node, 1):
                    offer.cost, offer.after, offer.reload = cost, node, reload
        node = link.next


@inlined
def _is_secure_trip(
    instance: Instance,
    solution: Solution,
    route: Struct,
    order: int,
    units: float,
    node: int,
    reload: int,
) -> bool:
    uses = instance.uses[0]
    if uses.keys and not instance.may_call[reload, route.base]:
        return False
    return not uses.exposure or safe_units_alone(instance, solution, order, node, reload) >= units


@inlined
def _km_through(instance: Instance, from_site: int, first: int, second: int, to_site: int) -> float:
    one, two, km = instance.calls[first], instance.calls[second], instance.km
    return float(km[from_site, one.site] + km[one.exit_site, two.site] + km[two.exit_site, to_site])


@inlined
def _trip_stay(
    instance: Instance,
    base: Struct,
    units: float,
    from_site: int,
    first: int,
    second: int,
    to_site: int,
) -> Stay:
    one = _stay(instance, base, first, units, from_site, from_site)
    two = _stay(instance, base, second, units, instance.calls[first].site, to_site)
    released = Stay(
        one.drive_in, max(one.opens, two.release), one.closes, one.service, 0.0, one.release
    )
    return joined(released, two)
