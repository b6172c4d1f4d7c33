"""Schedules: windows, shifts, releases and breaks, in constant time for each insertion.

A day that starts at `s` ends at `max(s + worked, earliest end)`, so its shortest duration is
`max(worked, earliest end - latest start)`. Each node keeps what is needed to find those three
numbers for the route with one more visit in it. All times are in minutes.
"""

import math
from typing import NamedTuple

from engine.solvers.search.kernel.arrays import Array, Struct
from engine.solvers.search.kernel.jit import compiled, inlined

_AT_THE_SAME_TIME = 1e-6
_WALK_MARGIN = 1e-9


class TimeSegment(NamedTuple):
    """The window, service and release time of a visit, with the drives to it and on from it."""

    drive_in: float
    opens: float
    closes: float
    service: float
    drive_out: float
    release: float


@inlined
def service_at(config: Struct, visit: Struct, units: float) -> tuple[float, float]:
    """The service time of so many units at a visit, and the latest start of that service."""
    if config.has_part_walks and units < visit.units:
        walks_saved = _walks(visit, visit.units) - _walks(visit, units)
        service = visit.service - config.walk_min * walks_saved
        return service, min(visit.window_closes, config.curfew - service)
    return visit.service, visit.closes


@inlined
def _walks(visit: Struct, units: float) -> int:
    return max(1, math.ceil(units * visit.walks_per_unit - _WALK_MARGIN))


@compiled
def refresh_times(
    config: Struct,
    visits: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    base: Struct,
) -> float:
    """Updates the nodes' times. Returns the route's duration, or infinity if it is late.

    The duration is 0 where it neither limits nor costs.
    """
    is_on_time = _forward(config, visits, minutes, links, times, route, base.pace)
    _backward(config, visits, links, times, route)
    if not config.has_durations:
        return 0.0 if is_on_time else math.inf
    last = times[route.last]
    route.worked = last.worked
    duration = max(last.worked, last.ready - last.latest_start)
    if base.break_min > 0:
        with_break = _refresh_breaks(config, visits, links, times, route, base)
        duration = with_break if needs_break(base, last.ready, duration) else duration
    return duration if is_on_time else math.inf


@inlined
def _forward(
    config: Struct,
    visits: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    pace: float,
) -> bool:
    """The forward pass: earliest departures. Returns whether every window is met."""
    node = head = route.first
    ready, worked, latest_start, is_on_time = 0.0, 0.0, math.inf, True
    while True:
        link, here = links[node], times[node]
        visit = visits[link.visit]
        opens, (service, closes) = visit.opens, service_at(config, visit, link.units)
        if link.visit >= config.order_count and node != route.last:
            head = node
            opens = (
                max(opens, _trip_release(config, visits, links, node))
                if config.has_releases
                else opens
            )
        start = max(ready, opens)
        is_on_time &= start <= closes
        here.opens, here.trip_head, here.ready = opens, head, start + service
        latest_start = min(latest_start, closes - worked)
        here.worked_before, here.worked, here.latest_start = worked, worked + service, latest_start
        if node == route.last:
            return bool(is_on_time)
        node = link.next
        drive = minutes[link.site, links[node].site] * pace
        ready, worked = here.ready + drive, here.worked + drive


@inlined
def _trip_release(config: Struct, visits: Array, links: Array, head: int) -> float:
    """The latest release time among the orders of the trip that is loaded at `head`."""
    release, link = 0.0, links[links[head].next]
    while link.visit < config.order_count:
        release = max(release, visits[link.visit].release)
        link = links[link.next]
    return release


@inlined
def _backward(config: Struct, visits: Array, links: Array, times: Array, route: Struct) -> None:
    """The backward pass: each node's latest start of service, and the earliest end of the day."""
    node, total = route.last, times[route.last].worked
    latest, earliest_end, worked_before = math.inf, 0.0, total
    while True:
        here = times[node]
        _, closes = service_at(config, visits[links[node].visit], links[node].units)
        latest = min(closes, latest - (worked_before - here.worked_before))
        earliest_end = max(earliest_end, here.opens + total - here.worked_before)
        here.latest, here.earliest_end, worked_before = latest, earliest_end, here.worked_before
        if node == route.first:
            return
        node = links[node].previous


@inlined
def _refresh_breaks(
    config: Struct, visits: Array, links: Array, times: Array, route: Struct, base: Struct
) -> float:
    """Updates the nodes' break times. Returns the shortest duration with a break on some leg."""
    node, shortest = route.first, math.inf
    times[node].ready_after_break = math.inf
    while node != route.last:
        here, node = times[node], links[node].next
        after = times[node]
        service, closes = service_at(config, visits[links[node].visit], links[node].units)
        drive = after.worked_before - here.worked
        start = max(
            _arrival_after_break(base, here.ready, here.ready_after_break, drive), after.opens
        )
        after.ready_after_break = start + service if start <= closes else math.inf
        shortest = min(shortest, duration_with_break(base, route, here, after)[0])

    times[node].latest_before_break = -math.inf
    while node != route.first:
        after, node = times[node], links[node].previous
        here = times[node]
        service, closes = service_at(config, visits[links[node].visit], links[node].units)
        drive = after.worked_before - here.worked
        departure = max(after.latest_before_break - drive, _latest_departure(base, after, drive))
        start = min(closes, departure - service)
        here.latest_before_break = start if start >= here.opens else -math.inf
    return shortest


@inlined
def duration_with_break(
    base: Struct, route: Struct, here: Struct, after: Struct
) -> tuple[float, float, float]:
    """The day's duration, earliest end and latest start, with the break between two nodes."""
    drive = after.worked_before - here.worked
    arrival = _arrival_after_break(base, here.ready, math.inf, drive)
    if arrival > after.latest or arrival == math.inf:
        return math.inf, math.inf, 0.0
    end = max(arrival + route.worked - after.worked_before, after.earliest_end)
    latest_start = min(here.latest_start, _latest_departure(base, after, drive) - here.worked)
    return max(route.worked + base.break_min, end - latest_start), end, latest_start


@inlined
def needs_break(base: Struct, end: float, duration: float) -> bool:
    """Whether a day needs a break: it starts before the break window closes, and ends after."""
    return bool(end - duration + _AT_THE_SAME_TIME < base.break_closes < end - _AT_THE_SAME_TIME)


@inlined
def _arrival_after_break(
    base: Struct, ready: float, ready_after_break: float, drive: float
) -> float:
    """The earliest arrival with the break taken, before this leg or on it."""
    if ready > base.break_closes:
        return ready_after_break + drive
    return float(
        min(ready_after_break + drive, max(ready + drive, base.break_opens) + base.break_min)
    )


@inlined
def _latest_departure(base: Struct, after: Struct, drive: float) -> float:
    """The latest departure on a leg that holds the break."""
    if base.break_opens + base.break_min > after.latest:
        return -math.inf
    return float(min(base.break_closes, after.latest - base.break_min - drive))


@inlined
def duration_with(
    config: Struct,
    times: Array,
    route: Struct,
    base: Struct,
    node: int,
    next_node: int,
    segment: TimeSegment,
) -> float:
    """The route's duration with the segment between two nodes, or infinity if infeasible.

    With a break this is a lower bound; `refresh_times` gives the exact value.
    """
    before, after = times[node], times[next_node]
    released = 0.0
    if segment.release > 0:
        head = times[before.trip_head]
        if segment.release > head.latest:
            return math.inf
        released = segment.release + before.worked - head.worked_before
    ready = max(before.ready, released)
    start = max(ready + segment.drive_in, segment.opens)
    arrival = start + segment.service + segment.drive_out
    if start > segment.closes or arrival > after.latest:
        return math.inf
    if not config.has_durations:
        return 0.0

    rest_of_work = route.worked - after.worked_before
    worked = before.worked + segment.drive_in + segment.service + segment.drive_out + rest_of_work
    end = max(arrival + rest_of_work, after.earliest_end)
    latest = min(segment.closes, after.latest - segment.drive_out - segment.service)
    duration = max(
        worked, end - min(before.latest_start, latest - segment.drive_in - before.worked)
    )
    if base.break_min > 0 and needs_break(base, end, duration):
        after_break = _arrival_after_break(
            base, ready, max(before.ready_after_break, released), segment.drive_in
        )
        after_break = (
            max(after_break, segment.opens) + segment.service
            if after_break <= segment.closes
            else math.inf
        )
        after_break = _arrival_after_break(
            base, start + segment.service, after_break, segment.drive_out
        )
        if arrival > after.latest_before_break and (
            after_break > after.latest or after_break == math.inf
        ):
            return math.inf
        duration = max(duration, worked + base.break_min)
    return float(duration) if duration <= base.max_min else math.inf


@inlined
def concatenate(first: TimeSegment, second: TimeSegment) -> TimeSegment:
    """Concatenates two time segments. The drive between them is `second.drive_in`."""
    gap = first.service + second.drive_in
    closes = min(first.closes, second.closes - gap)
    opens = max(first.opens, second.opens - gap)
    service = gap + second.service
    if first.opens <= closes < opens:  # a wait between the two cannot be avoided
        service, opens = service + opens - closes, closes
    return TimeSegment(first.drive_in, opens, closes, service, second.drive_out, first.release)
