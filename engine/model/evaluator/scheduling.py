"""Schedules a route: chooses the turn of each window, the start of the day and the break.

A crew finishes as early as it can, and leaves as late as that allows. Among days of that length it
keeps away from past arrivals, takes its break with the least cash on board, and waits before a
loading rather than after it.
"""

import math
from bisect import bisect, bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from engine.model.evaluator.breaks import owes_break
from engine.model.evaluator.timetable import Span, Timetable, VisitTimes
from engine.model.times import TOLERANCE_MIN, Interval, is_barred
from engine.model.vehicle import VehicleType


class TimedVisit(NamedTuple):
    """A visit as the scheduler takes it: the drive to it, its time window, and its service time.

    Service may start in one of the `later_windows` instead, and should not start inside one of the
    `barred` intervals. `cash` is what is on board during the drive.
    """

    driving_min: float
    open_min: float
    close_min: float
    service_min: float
    barred: tuple[Interval, ...] = ()
    later_windows: tuple[Interval, ...] = ()
    cash: float = 0.0
    is_reload: bool = False

    def in_next_window(self) -> "TimedVisit":
        (opens, closes), *later = self.later_windows
        return self._replace(open_min=opens, close_min=closes, later_windows=tuple(later))


def make_timetable(visits: Sequence[TimedVisit], vehicle: VehicleType) -> Timetable:
    """Schedules the visits in their order, with the break if one is owed.

    It takes the least late schedule, and among those the shortest, but it does not wait for a later
    turn only to let a fixed break pass. Ties go to the fewest barred starts, the earlier turns, the
    least cash at the break, a break at a site, and one near the middle of its window.
    """
    options = [
        (scheduler, scheduler.least_barred(scheduler.shortest()))
        for chosen in _window_choices(visits, vehicle)
        for scheduler in _schedulers(chosen, vehicle)
    ]
    if len(options) > 1:
        options.sort(key=lambda option: option[0].rank(option[1]))
    scheduler, timetable = options[0]
    return scheduler.with_late_reloads(timetable)


def durations_by_break(visits: Sequence[TimedVisit], vehicle: VehicleType) -> list[float]:
    """For each leg, the shortest day that has its break there. Infinite where it would be late.

    It takes linear time, and looks at each visit's first window alone. Index 0 is no leg.
    """
    latest, floor, rest, bounds = math.inf, -math.inf, 0.0, []
    for visit in reversed(visits):
        rest += visit.service_min
        latest = min(visit.close_min, latest - visit.service_min)
        floor = max(floor, visit.open_min + rest)
        latest = latest if visit.open_min <= latest + TOLERANCE_MIN else -math.inf
        bounds.append((latest, floor, rest))
        latest, rest = latest - visit.driving_min, rest + visit.driving_min

    first, pause, is_fixed = visits[0], vehicle.break_min, vehicle.has_fixed_break
    opens, closes = vehicle.break_window_from(0.0)
    ready, worked, latest_start = (
        first.open_min + first.service_min,
        first.service_min,
        first.close_min,
    )
    durations = [math.inf]
    for visit, (latest, floor, rest) in zip(visits[1:], reversed(bounds[:-1]), strict=True):
        arrival, lead = ready + visit.driving_min, worked + visit.driving_min
        if is_fixed:
            rested, lead_min = max(arrival, opens) + pause, lead + pause
            start = min(latest_start, latest - lead_min, closes - worked)
            is_in_window = ready <= closes + TOLERANCE_MIN
        else:
            rested, lead_min = arrival + pause, max(lead, opens) + pause
            start = min(latest_start, latest - lead_min)
            is_in_window = max(worked, ready - start) <= closes + TOLERANCE_MIN
        is_on_time = is_in_window and max(rested - latest, first.open_min - start) <= TOLERANCE_MIN
        duration = max(lead_min + rest, max(rested + rest, floor) - start)
        durations.append(duration if is_on_time else math.inf)
        latest_start = min(latest_start, visit.close_min - lead)
        latest_start = latest_start if arrival <= visit.close_min + TOLERANCE_MIN else -math.inf
        ready, worked = max(arrival, visit.open_min) + visit.service_min, lead + visit.service_min
    return durations


class _ForwardPass(NamedTuple):
    """A timetable from a given start, and how that start could be delayed.

    `useful_delay` is the most that makes nothing end later. `slacks` is, for each visit, the most
    that keeps it in its window.
    """

    timetable: Timetable
    useful_delay: float
    slacks: list[float]


@dataclass(frozen=True)
class _Scheduler:
    """Schedules a route with its break, if any, fixed on the leg to the visit `break_before`."""

    visits: Sequence[TimedVisit]
    vehicle: VehicleType
    break_before: int | None = None

    def shortest(self) -> Timetable:
        """The timetable that ends earliest, and starts as late as that allows."""
        earliest, delay, slacks = self.starting_at(self.visits[0].open_min)
        if earliest.crew_break and not self.vehicle.has_fixed_break:
            # The break's window moves with the start, and has to last until the break.
            closes = self.vehicle.break_window_from(earliest.start_min)[1]
            delay = max(delay, min(earliest.crew_break.start_min - closes, *slacks))
        return self.starting_at(earliest.start_min + delay).timetable if delay else earliest

    def least_barred(self, shortest: Timetable) -> Timetable:
        """Delays the shortest timetable so that the fewest services start at a barred time.

        A day that can start later has no waiting left in it, so all its times move alike.
        """
        if not self._barred_count(shortest):
            return shortest
        starts = list(zip(self.visits, (times.start_min for times in shortest.times), strict=True))
        slack = min(visit.close_min - start for visit, start in starts)
        delays = [(a - start, b - start) for visit, start in starts for a, b in visit.barred]
        if self.vehicle.break_min and self.vehicle.has_fixed_break:
            closes = self.vehicle.break_window[1]
            if self.break_before is not None:
                slack = min(slack, closes - shortest.times[self.break_before - 1].departure_min)
            else:  # being out when a break falls due outweighs all else
                delays += [(closes - shortest.end_min, closes - shortest.start_min)] * len(starts)
        delay = _least_covered(delays, slack)
        return self.starting_at(shortest.start_min + delay).timetable if delay else shortest

    def with_late_reloads(self, timetable: Timetable) -> Timetable:
        """Moves each trip's waiting to before its reload, as far as the windows allow."""
        reloads = [index for index, visit in enumerate(self.visits) if visit.is_reload]
        if not reloads:
            return timetable
        opens, closes = self.vehicle.break_window_from(timetable.start_min)
        vehicle = self.vehicle
        if self.break_before is not None:
            vehicle = replace(vehicle, break_from_min=opens, break_until_min=closes)
        visits = list(self.visits)
        for first, end in pairwise([*reloads, len(visits) - 1]):
            start_min, leg = timetable.times[first].start_min, self.break_before or 0
            trip = [visits[first]._replace(driving_min=0.0), *visits[first + 1 : end]]
            scheduler = _Scheduler(trip, vehicle, leg - first if first < leg < end else None)
            if (delay := scheduler.starting_at(start_min).useful_delay) > TOLERANCE_MIN:
                held = [*visits]
                held[first] = visits[first]._replace(open_min=start_min + delay)
                later = replace(self, visits=held).starting_at(timetable.start_min).timetable
                if self._barred_count(later) == self._barred_count(timetable):
                    visits, timetable = held, later
        return timetable

    def rank(self, timetable: Timetable) -> tuple[float, ...]:
        """The key by which `make_timetable` chooses. Lower is better."""
        starts = zip(self.visits, timetable.times, strict=True)
        lateness = sum(max(0.0, times.start_min - visit.close_min) for visit, times in starts)
        opens, closes = self.vehicle.break_window_from(timetable.start_min)
        of_break: tuple[float, ...] = ()
        if pause := timetable.crew_break:
            lateness += max(0.0, pause.start_min - closes)
            before, after = timetable.times[pause.call - 1 : pause.call + 1]
            is_roadside = before.departure_min < pause.start_min < after.arrival_min
            off_centre = abs(pause.start_min - (opens + closes) / 2)
            of_break = self.visits[pause.call].cash, is_roadside, off_centre
        # A day that starts after a fixed break is due counts as if it held one.
        is_after_break = not pause and closes <= timetable.start_min + TOLERANCE_MIN
        return (
            lateness if lateness > TOLERANCE_MIN else 0.0,
            timetable.duration_min > self.vehicle.max_duration_min + TOLERANCE_MIN,
            round(timetable.duration_min + self.vehicle.break_min * is_after_break, 7),
            self._barred_count(timetable),
            sum(visit.open_min for visit in self.visits),  # the earlier turns
            *of_break,
        )

    def starting_at(self, start_min: float) -> _ForwardPass:
        times, pause, slacks = [], None, []
        now, waited, break_slack = start_min, 0.0, math.inf
        for index, visit in enumerate(self.visits):
            arrival = ready = now + visit.driving_min
            if index == self.break_before:
                opens, closes = self.vehicle.break_window_from(start_min)
                pause_start = max(now, opens)
                pause = Span("break", pause_start, pause_start + self.vehicle.break_min, index)
                if self.vehicle.has_fixed_break:
                    break_slack = waited + max(0.0, closes - now)
                    waited += max(0.0, opens - arrival)
                else:  # a later start also puts off the break, once the window holds it back
                    waited = min(waited, max(0.0, arrival - opens))
                ready = max(arrival, opens) + self.vehicle.break_min
                arrival = arrival if arrival <= opens else ready
            start = max(ready, visit.open_min)
            waited += start - ready
            slacks.append(waited + max(0.0, visit.close_min - start))
            now = start + visit.service_min
            times.append(VisitTimes(arrival, start, now))
        useful_delay = min(waited, break_slack, *slacks)
        return _ForwardPass(Timetable(tuple(times), pause), useful_delay, slacks)

    def _barred_count(self, timetable: Timetable) -> int:
        starts = zip(self.visits, timetable.times, strict=True)
        return sum(is_barred(at.start_min, visit.barred) for visit, at in starts if visit.barred)


def _schedulers(visits: Sequence[TimedVisit], vehicle: VehicleType) -> list[_Scheduler]:
    """One with no break if the day owes none, or else one for each leg worth trying."""
    unbroken = _Scheduler(visits, vehicle)
    if not vehicle.break_min:
        return [unbroken]
    shortest = unbroken.shortest()
    if not owes_break(vehicle, shortest.start_min, shortest.end_min):
        return [unbroken]
    durations = durations_by_break(visits, vehicle)
    if (least := min(durations)) < math.inf:
        legs = [leg for leg, minutes in enumerate(durations) if minutes <= least + TOLERANCE_MIN]
    else:  # the least late is wanted
        closes = vehicle.break_window_from(shortest.start_min)[1]
        left = enumerate((times.departure_min for times in shortest.times[:-1]), start=1)
        legs = [leg for leg, departure_min in left if leg == 1 or departure_min <= closes]
    return [_Scheduler(visits, vehicle, leg) for leg in legs]


def _window_choices(
    visits: Sequence[TimedVisit], vehicle: VehicleType
) -> Sequence[Sequence[TimedVisit]]:
    """The visits with one window each, in every way that some start and break would meet them."""
    if not any(visit.later_windows for visit in visits):
        return [visits]
    legs = [None, *range(1, len(visits))] if vehicle.break_min else [None]
    return list(dict.fromkeys(c for leg in legs for c in _windows_by_start(visits, vehicle, leg)))


def _windows_by_start(
    given: Sequence[TimedVisit], vehicle: VehicleType, break_before: int | None
) -> Iterator[tuple[TimedVisit, ...]]:
    """As the start grows later, one visit after another slips into its next window."""
    visits, start_min = list(given), given[0].open_min
    while True:
        start_min = max(start_min, visits[0].open_min)
        timetable, _, slacks = _Scheduler(visits, vehicle, break_before).starting_at(start_min)
        starts = enumerate(zip(visits, timetable.times, strict=True))
        late = [n for n, (visit, at) in starts if at.start_min > visit.close_min + TOLERANCE_MIN]
        movable = [n for n, visit in enumerate(visits) if visit.later_windows]
        slipping = next((n for n in late if n in movable), None)
        if slipping is None:
            yield tuple(visits)
            if late or not movable:
                return
            slipping = min(movable, key=slacks.__getitem__)
            start_min += slacks[slipping]
        visits[slipping] = visits[slipping].in_next_window()


def _least_covered(intervals: Sequence[Interval], most: float) -> float:
    """The first point from 0 to `most` that is inside the fewest of the intervals."""
    firsts = sorted(first + TOLERANCE_MIN for first, _ in intervals)
    lasts = sorted(last - TOLERANCE_MIN for _, last in intervals)
    ends = (min(last, most) for _, last in intervals if 0 < min(last, most) > last - TOLERANCE_MIN)
    return min([0.0, *sorted(ends)], key=lambda at: bisect_left(firsts, at) - bisect(lasts, at))
