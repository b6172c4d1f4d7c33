"""The scheduler, against a search over every minute at which a crew could set out."""

import math
import random
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from engine import VehicleType
from engine.model.evaluator.scheduling import TimedVisit, durations_by_break, make_timetable
from tests.support.square import outcome, square

MINUTES = np.arange(2000.0)


def windows_of(visit):
    return [(visit.open_min, visit.close_min), *visit.later_windows]


def random_route(rng, *, has_turns):
    def windows(earliest):
        opens = rng.choice([0, earliest + rng.randint(0, 120)])
        if rng.random() < 0.3:
            return [(opens, math.inf)]
        found = [(opens, max(opens, earliest) + rng.choice([0, 20, 90, 250]))]
        while has_turns and len(found) < 3 and rng.random() < 0.4:
            opens = found[-1][1] + rng.randint(1, 200)
            found.append((opens, opens + rng.choice([0, 20, 90, 250])))
        return found

    visits, now = [], 0
    for number in range(rng.randint(2, 5)):
        driving, service = rng.randint(0, 70) * bool(number), rng.choice([0, 10, 45, 130])
        first, *later = windows(now + driving)
        cash, is_reload = rng.randint(0, 3), bool(number) and rng.random() < 0.3
        visits.append(TimedVisit(driving, *first, service, (), tuple(later), cash, is_reload))
        now += driving + service + rng.choice([0, 0, 60])
    return [*visits, TimedVisit(rng.randint(0, 70), 0, rng.choice([math.inf, now + 200]), 0)]


def random_crew(rng, kind):
    opens = rng.randint(30, 300)
    fixed = {"break_from_min": opens, "break_until_min": opens + rng.choice([0, 30, 120])}
    length = 0 if kind == "none" else rng.choice([15, 45])
    return VehicleType(break_min=length, **(fixed if kind == "fixed" else {}))


def ends_by_start(visits, windows, crew, break_leg):
    """For each minute of setting out, when the day ends. Infinite where anything would be late."""
    opens, closes = MINUTES + 180, MINUTES + 300
    if crew.has_fixed_break:
        opens, closes = crew.break_from_min, crew.break_until_min
    now = np.where(windows[0][0] <= MINUTES, MINUTES, math.inf)
    for leg, (visit, (first, last)) in enumerate(zip(visits, windows, strict=True)):
        ready = now + visit.driving_min
        if leg == break_leg:
            ready = np.where(now <= closes, np.maximum(ready, opens) + crew.break_min, math.inf)
        now = np.where(ready <= last, np.maximum(ready, first), math.inf) + visit.service_min
    return now


def shortest_in(visits, windows, crew):
    """The shortest day in these windows, and whether it begins after a fixed break's window."""
    unbroken = ends_by_start(visits, windows, crew, None)
    if not crew.break_min or unbroken.min() == math.inf:
        return min(unbroken - MINUTES), False
    legs = range(1, len(visits))
    broken = min((ends_by_start(visits, windows, crew, leg) - MINUTES).min() for leg in legs)
    if not crew.has_fixed_break:
        least = (unbroken - MINUTES).min()
        return least if least <= 300 else broken, False
    # A crew finishes as early as it can, so it does not stay in to let a fixed break pass.
    end, closes = unbroken.min(), crew.break_until_min
    start = MINUTES[unbroken == end].max()
    return (broken, False) if start < closes < end else (end - start, start >= closes)


def shortest_days(visits, crew):
    """Their lengths. A day that begins after a fixed break's window counts as if it held one."""
    days = [shortest_in(visits, windows, crew) for windows in product(*map(windows_of, visits))]
    counted = [(length + crew.break_min * is_after, length) for length, is_after in days]
    return {length for total, length in counted if total == min(counted)[0] < math.inf}


def is_on_time(timetable, visits, crew):
    pause, closes = timetable.crew_break, crew.break_window_from(timetable.start_min)[1]
    return not (pause and pause.start_min > closes) and all(
        any(opens <= times.start_min <= closes for opens, closes in windows_of(visit))
        for visit, times in zip(visits, timetable.times, strict=True)
    )


def assert_can_be_driven(timetable, visits, crew):
    pause, opens = timetable.crew_break, crew.break_window_from(timetable.start_min)[0]
    for leg, (before, after) in enumerate(pairwise(timetable.times), start=1):
        rest_min = crew.break_min if pause and pause.call == leg else 0
        assert after.start_min - before.departure_min >= visits[leg].driving_min + rest_min
        assert after.departure_min - after.start_min == visits[leg].service_min
        if rest_min:
            assert max(opens, before.departure_min) <= pause.start_min
            assert pause.start_min + rest_min == pause.end_min <= after.start_min
    spans = timetable.spans()
    assert sum(span.end_min - span.start_min for span in spans) == timetable.duration_min
    driven = sum(span.end_min - span.start_min for span in spans if span.activity == "driving")
    assert driven == sum(visit.driving_min for visit in visits)


@pytest.mark.parametrize("has_turns", [False, True])
@pytest.mark.parametrize("kind", ["none", "fixed", "own"])
def test_a_timetable_is_on_time_if_any_is_and_none_is_shorter(kind, has_turns):
    seen = Counter()
    for seed in range(500):
        rng = random.Random(seed)
        visits, crew = random_route(rng, has_turns=has_turns), random_crew(rng, kind)
        timetable, best = make_timetable(visits, crew), shortest_days(visits, crew)
        assert_can_be_driven(timetable, visits, crew)
        assert is_on_time(timetable, visits, crew) == bool(best), seed
        assert not best or timetable.duration_min in best, seed
        seen["late" if not best else "break" if timetable.crew_break else "no break"] += 1
    assert min(seen.values()) > 25
    assert len(seen) == (2 if kind == "none" else 3)


@pytest.mark.parametrize("kind", ["fixed", "own"])
def test_the_durations_by_break_are_the_shortest_for_each_leg(kind):
    for seed in range(500):
        rng = random.Random(seed)
        visits, crew = random_route(rng, has_turns=False), random_crew(rng, kind)
        windows = [windows_of(visit)[0] for visit in visits]
        ends = [ends_by_start(visits, windows, crew, leg) for leg in range(1, len(visits))]
        assert durations_by_break(visits, crew)[1:] == [(e - MINUTES).min() for e in ends], seed


@pytest.mark.parametrize("clock_times", [{}, {"break_from_min": 720, "break_until_min": 780}])
@pytest.mark.parametrize("km", [30, 31.7])
def test_a_shift_with_no_end_does_not_put_its_day_off_until_tomorrow(clock_times, km):
    """From 08:00 it also meets tomorrow's 07:00, where a break at 12:00 would not be owed."""
    hours = {"open_min": 420, "close_min": 1140, "is_daily": True, "service_min": 100}
    crew = {"start_min": 480, "max_duration_min": 540, "break_min": 30, **clock_times}
    (journey,) = outcome(square(crew, A=hours | {"x": km}, B=hours, C=hours), "DACBD").journeys
    assert journey.timetable.start_min == 480
    assert journey.timetable.crew_break is not None
