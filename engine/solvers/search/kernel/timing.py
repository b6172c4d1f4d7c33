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


class _BreakWindow(NamedTuple):
    """The earliest and latest start of a break, and its length."""

    opens: float
    closes: float
    minutes: float


@inlined
def service_at(config: Struct, timing: Struct, units: float) -> tuple[float, float]:
    """The service time of so many units at a visit, and the latest start of that service."""
    service = timing.service
    if config.has_walks:
        service += config.walk_min * max(
            0, math.ceil(units * timing.walks_per_unit - _WALK_MARGIN) - 1
        )
    return service, min(timing.closes, timing.curfew - service)


@compiled
def refresh_times(
    config: Struct,
    timings: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    base: Struct,
) -> float:
    """Updates the nodes' times. Returns the route's duration, or infinity if it is late.

    The duration is 0 where it neither limits nor costs.
    """
    is_on_time = _forward(config, timings, minutes, links, times, route, base)
    _backward(links, times, route)
    if not config.has_durations:
        return 0.0 if is_on_time else math.inf
    last = times[route.last]
    route.worked = last.worked
    duration = max(last.worked, last.ready - last.latest_start)
    route.has_break = base.break_min > 0 and _needs_break(base, last.ready, duration)
    if base.break_min > 0:
        with_break = _refresh_breaks(links, times, route, base)
        duration = with_break if route.has_break else duration
    return duration if is_on_time else math.inf


@inlined
def _forward(
    config: Struct,
    timings: Array,
    minutes: Array,
    links: Array,
    times: Array,
    route: Struct,
    base: Struct,
) -> bool:
    """The forward pass: earliest departures. Returns whether every window is met."""
    node = head = route.first
    ready, worked, latest_start, is_on_time = 0.0, 0.0, math.inf, True
    shift, pace = base.first_timing, base.pace
    while True:
        link, here = links[node], times[node]
        timing = timings[shift + link.turn, link.visit]
        opens, (service, closes) = timing.opens, service_at(config, timing, link.units)
        if link.visit >= config.order_count and node != route.last:
            head = node
            if config.has_releases:
                opens = max(opens, _trip_release(config, timings[shift], links, node))
        start = max(ready, opens)
        is_on_time &= start <= closes
        here.opens, here.closes, here.trip_head, here.ready = opens, closes, head, start + service
        latest_start = min(latest_start, closes - worked)
        here.worked_before, here.worked, here.latest_start = worked, worked + service, latest_start
        if node == route.last:
            return bool(is_on_time)
        node = link.next
        drive = minutes[link.site, links[node].site] * pace
        ready, worked = here.ready + drive, here.worked + drive


@inlined
def _trip_release(config: Struct, timings: Array, links: Array, head: int) -> float:
    """The latest release time among the orders of the trip that is loaded at `head`."""
    release, link = 0.0, links[links[head].next]
    while link.visit < config.order_count:
        release = max(release, timings[link.visit].release)
        link = links[link.next]
    return release


@inlined
def _backward(links: Array, times: Array, route: Struct) -> None:
    """The backward pass: each node's latest start of service, and the earliest end of the day."""
    node, total = route.last, times[route.last].worked
    latest, earliest_end, worked_before = math.inf, 0.0, total
    while True:
        here = times[node]
        latest = min(here.closes, latest - (worked_before - here.worked_before))
        earliest_end = max(earliest_end, here.opens + total - here.worked_before)
        here.latest, here.earliest_end, worked_before = latest, earliest_end, here.worked_before
        if node == route.first:
            return
        node = links[node].previous


@inlined
def _refresh_breaks(links: Array, times: Array, route: Struct, base: Struct) -> float:
    """Updates the nodes' break times. Returns the shortest duration with a break on some leg."""
    node, shortest, window = route.first, math.inf, _break_window(base, times, route)
    times[node].ready_after_break = math.inf
    while node != route.last:
        here, node = times[node], links[node].next
        after = times[node]
        drive, service = after.worked_before - here.worked, after.worked - after.worked_before
        start = max(
            _arrival_after_break(window, here.ready, here.ready_after_break, drive), after.opens
        )
        after.ready_after_break = start + service if start <= after.closes else math.inf
        shortest = min(shortest, duration_with_break(base, times, route, here, after)[0])

    times[node].latest_before_break = -math.inf
    while node != route.first:
        after, node = times[node], links[node].previous
        here = times[node]
        drive, service = after.worked_before - here.worked, here.worked - here.worked_before
        departure = max(after.latest_before_break - drive, _latest_departure(window, after, drive))
        start = min(here.closes, departure - service)
        here.latest_before_break = start if start >= here.opens else -math.inf
    return shortest


@inlined
def duration_with_break(
    base: Struct, times: Array, route: Struct, here: Struct, after: Struct
) -> tuple[float, float, float]:
    """The day's duration, with the break between two nodes, and the starts that give it.

    Those are the earliest and the latest. The duration is infinite if no start would do.
    """
    drive, rest = after.worked_before - here.worked, route.worked - after.worked_before
    arrival = max(here.ready + drive, base.break_opens) + base.break_min
    lead = max(after.worked_before, base.break_after) + base.break_min  # from start to arrival
    earliest = max(times[route.first].opens, here.ready - base.break_within)
    latest = min(here.latest_start, after.latest - lead, base.break_closes - here.worked)
    is_in_window = here.ready <= base.break_closes and here.worked <= base.break_within
    if not is_in_window or arrival > after.latest or earliest > latest:
        return math.inf, 0.0, 0.0
    end = max(arrival + rest, after.earliest_end)
    duration = max(lead + rest, end - latest)
    return duration, max(earliest, end - duration), latest


@inlined
def _needs_break(base: Struct, end: float, duration: float) -> bool:
    """Whether a day needs a break: the crew is out when its break window closes."""
    return bool(
        end - duration + _AT_THE_SAME_TIME < base.break_closes < end - _AT_THE_SAME_TIME
        or duration > base.break_within + _AT_THE_SAME_TIME
    )


@inlined
def _break_window(base: Struct, times: Array, route: Struct) -> _BreakWindow:
    """When the break may start. If it goes by the crew's day, that is over all possible starts."""
    opens = max(base.break_opens, times[route.first].opens + base.break_after)
    closes = min(base.break_closes, times[route.last].latest_start + base.break_within)
    return _BreakWindow(opens, closes, base.break_min)


@inlined
def _arrival_after_break(
    window: _BreakWindow, ready: float, ready_after_break: float, drive: float
) -> float:
    """The earliest arrival with the break taken, before this leg or on it."""
    if ready > window.closes:
        return ready_after_break + drive
    return min(ready_after_break + drive, max(ready + drive, window.opens) + window.minutes)


@inlined
def _latest_departure(window: _BreakWindow, after: Struct, drive: float) -> float:
    """The latest departure on a leg that holds the break."""
    if window.opens + window.minutes > after.latest:
        return -math.inf
    return float(min(window.closes, after.latest - window.minutes - drive))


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
    if base.break_min > 0 and _needs_break(base, end, duration):
        window = _break_window(base, times, route)
        after_break = _arrival_after_break(
            window, ready, max(before.ready_after_break, released), segment.drive_in
        )
        after_break = (
            max(after_break, segment.opens) + segment.service
            if after_break <= segment.closes
            else math.inf
        )
        after_break = _arrival_after_break(
            window, start + segment.service, after_break, segment.drive_out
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
