"""Windows, shifts, releases and breaks, in constant time for each position that is tried.

A day that starts at `s` ends at `max(s + worked, earliest end)`, so its shortest length is
`max(worked, earliest end - latest start)`. Each node keeps what is needed to find those three
numbers for the route with one more call in it.
"""

import math
from typing import NamedTuple

from engine.solvers.search.kernel.arrays import Array, Struct
from engine.solvers.search.kernel.jit import compiled, inlined

_AT_THE_SAME_TIME = 1e-6
_WALK_MARGIN = 1e-9


class Stay(NamedTuple):
    """A call as the clock sees it, with the drives to it and on from it."""

    drive_in: float
    opens: float
    closes: float
    service: float
    drive_out: float
    release: float


@inlined
def work_at(uses: Struct, call: Struct, units: float) -> tuple[float, float]:
    """The minutes that so many units take, and the latest start."""
    if uses.part_walks and units < call.units:
        spared = _walks(call, call.units) - _walks(call, units)
        service = call.service - uses.walk_min * spared
        return service, min(call.window_closes, uses.curfew - service)
    return call.service, call.closes


@inlined
def _walks(call: Struct, units: float) -> int:
    return max(1, math.ceil(units * call.walks_per_unit - _WALK_MARGIN))


@compiled
def refresh_times(
    uses: Struct,
    calls: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    base: Struct,
) -> float:
    """Updates the nodes' times. Returns the length of the day, or infinity if it is too late."""
    is_on_time = _forward(uses, calls, minutes, links, times, route, base.pace)
    _backward(uses, calls, links, times, route)
    if not uses.durations:
        return 0.0 if is_on_time else math.inf
    last = times[route.last]
    route.worked = last.worked
    length = max(last.worked, last.ready - last.start_cap)
    if base.break_min > 0:
        with_break = _refresh_breaks(uses, calls, links, times, route, base)
        length = with_break if owes_break(base, last.ready, length) else length
    return length if is_on_time else math.inf


@inlined
def _forward(
    uses: Struct,
    calls: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    pace: float,
) -> bool:
    node = head = route.first
    ready, worked, start_cap, is_on_time = 0.0, 0.0, math.inf, True
    while True:
        link, here = links[node], times[node]
        call = calls[link.call]
        opens, (service, closes) = call.opens, work_at(uses, call, link.units)
        if link.call >= uses.orders and node != route.last:
            head = node
            opens = max(opens, _trip_release(uses, calls, links, node)) if uses.releases else opens
        start = max(ready, opens)
        is_on_time &= start <= closes
        here.opens, here.trip_head, here.ready = opens, head, start + service
        start_cap = min(start_cap, closes - worked)
        here.worked_before, here.worked, here.start_cap = worked, worked + service, start_cap
        if node == route.last:
            return bool(is_on_time)
        node = link.next
        drive = minutes[link.site, links[node].site] * pace
        ready, worked = here.ready + drive, here.worked + drive


@inlined
def _trip_release(uses: Struct, calls: Array, links: Array, head: int) -> float:
    release, link = 0.0, links[links[head].next]
    while link.call < uses.orders:
        release = max(release, calls[link.call].release)
        link = links[link.next]
    return release


@inlined
def _backward(uses: Struct, calls: Array, links: Array, times: Array, route: Struct) -> None:
    node, total = route.last, times[route.last].worked
    latest, end_floor, worked_before = math.inf, 0.0, total
    while True:
        here, (_, closes) = times[node], work_at(uses, calls[links[node].call], links[node].units)
        latest = min(closes, latest - (worked_before - here.worked_before))
        end_floor = max(end_floor, here.opens + total - here.worked_before)
        here.latest, here.end_floor, worked_before = latest, end_floor, here.worked_before
        if node == route.first:
            return
        node = links[node].previous


@inlined
def _refresh_breaks(
    uses: Struct, calls: Array, links: Array, times: Array, route: Struct, base: Struct
) -> float:
    """Returns the shortest day with a break on one of the legs."""
    node, shortest = route.first, math.inf
    times[node].ready_rested = math.inf
    while node != route.last:
        here, node = times[node], links[node].next
        after = times[node]
        service, closes = work_at(uses, calls[links[node].call], links[node].units)
        drive = after.worked_before - here.worked
        start = max(_rested_arrival(base, here.ready, here.ready_rested, drive), after.opens)
        after.ready_rested = start + service if start <= closes else math.inf
        shortest = min(shortest, day_with_break(base, route, here, after)[0])

    times[node].latest_unrested = -math.inf
    while node != route.first:
        after, node = times[node], links[node].previous
        here = times[node]
        service, closes = work_at(uses, calls[links[node].call], links[node].units)
        drive = after.worked_before - here.worked
        leaving = max(after.latest_unrested - drive, _last_leaving(base, after, drive))
        start = min(closes, leaving - service)
        here.latest_unrested = start if start >= here.opens else -math.inf
    return shortest


@inlined
def day_with_break(
    base: Struct, route: Struct, here: Struct, after: Struct
) -> tuple[float, float, float]:
    """With the break between two nodes: the day's length, earliest end and latest start."""
    drive = after.worked_before - here.worked
    arrival = _rested_arrival(base, here.ready, math.inf, drive)
    if arrival > after.latest or arrival == math.inf:
        return math.inf, math.inf, 0.0
    end = max(arrival + route.worked - after.worked_before, after.end_floor)
    start_cap = min(here.start_cap, _last_leaving(base, after, drive) - here.worked)
    return max(route.worked + base.break_min, end - start_cap), end, start_cap


@inlined
def owes_break(base: Struct, end: float, length: float) -> bool:
    return bool(end - length + _AT_THE_SAME_TIME < base.break_closes < end - _AT_THE_SAME_TIME)


@inlined
def _rested_arrival(base: Struct, ready: float, ready_rested: float, drive: float) -> float:
    """The earliest arrival with the break taken, before this leg or on it."""
    if ready > base.break_closes:
        return ready_rested + drive
    return float(min(ready_rested + drive, max(ready + drive, base.break_opens) + base.break_min))


@inlined
def _last_leaving(base: Struct, after: Struct, drive: float) -> float:
    """The latest departure on a leg that holds the break."""
    if base.break_opens + base.break_min > after.latest:
        return -math.inf
    return float(min(base.break_closes, after.latest - base.break_min - drive))


@inlined
def day_with(
    uses: Struct, times: Array, route: Struct, base: Struct, node: int, next_node: int, stay: Stay
) -> float:
    """The length of the day with the stay between two nodes, or infinity if it cannot be.

    With a break this is a lower bound; `refresh_times` has the last word.
    """
    before, after = times[node], times[next_node]
    released = 0.0
    if stay.release > 0:
        head = times[before.trip_head]
        if stay.release > head.latest:
            return math.inf
        released = stay.release + before.worked - head.worked_before
    ready = max(before.ready, released)
    start = max(ready + stay.drive_in, stay.opens)
    arrival = start + stay.service + stay.drive_out
    if start > stay.closes or arrival > after.latest:
        return math.inf
    if not uses.durations:
        return 0.0

    rest_of_work = route.worked - after.worked_before
    worked = before.worked + stay.drive_in + stay.service + stay.drive_out + rest_of_work
    end = max(arrival + rest_of_work, after.end_floor)
    latest = min(stay.closes, after.latest - stay.drive_out - stay.service)
    length = max(worked, end - min(before.start_cap, latest - stay.drive_in - before.worked))
    if base.break_min > 0 and owes_break(base, end, length):
        rested = _rested_arrival(base, ready, max(before.ready_rested, released), stay.drive_in)
        rested = max(rested, stay.opens) + stay.service if rested <= stay.closes else math.inf
        rested = _rested_arrival(base, start + stay.service, rested, stay.drive_out)
        if arrival > after.latest_unrested and (rested > after.latest or rested == math.inf):
            return math.inf
        length = max(length, worked + base.break_min)
    return float(length) if length <= base.max_min else math.inf


@inlined
def joined(first: Stay, second: Stay) -> Stay:
    """Two stays as one. The drive between them is `second.drive_in`."""
    gap = first.service + second.drive_in
    closes = min(first.closes, second.closes - gap)
    opens = max(first.opens, second.opens - gap)
    service = gap + second.service
    if first.opens <= closes < opens:  # a wait between the two cannot be avoided
        service, opens = service + opens - closes, closes
    return Stay(first.drive_in, opens, closes, service, second.drive_out, first.release)
