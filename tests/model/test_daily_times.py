"""Windows, release times and curfews that come round every day."""

import math
import random
from dataclasses import replace

import pytest

from engine import Route, Security, VehicleType, Visit
from engine.model.daily_times import curfew_for, release_for, windows_for
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from tests.support.cash_days import DAY, NIGHT, at, daily, line
from tests.support.daily_problems import daily_problem, random_route, round_the_clock

OPEN_NIGHT = VehicleType("Night", start_min=1320, max_duration_min=480)


def in_hours(windows):
    return [(opens / 60, closes / 60) for opens, closes in windows]


def driven(problem, vehicle, path="DAD"):
    """When each visit starts, in hours, and the rules that are broken."""
    journey = evaluate_route(problem, Route("1", vehicle.name, tuple(map(Visit, path))))
    rules = [fault.rule for fault in route_violations(problem, journey)]
    return [halt.start_min / 60 for halt in journey.halts], rules


@pytest.mark.parametrize(
    ("hours", "vehicle", "met"),
    [
        ((5, 9), DAY, [(5, 9)]),
        ((5, 9), NIGHT, [(29, 33)]),
        ((18, 34), DAY, [(-6, 10)]),
        ((16, 34), DAY, [(-8, 10), (16, 34)]),
        ((4, 23), NIGHT, [(4, 23), (28, 47)]),
        ((0, 3), NIGHT, [(24, 27)]),
        ((0, 24), NIGHT, [(0, math.inf)]),
        ((1, 3), OPEN_NIGHT, [(25, 27)]),
        ((21, 23), OPEN_NIGHT, [(21, 23), (45, 47)]),
        ((22, 23), OPEN_NIGHT, [(22, 23)]),  # tomorrow's opens a full 24 hours after the start
        ((5, 7), DAY, [(5, 7)]),  # it meets none, and this is the nearest
        ((18, 20), DAY, [(18, 20)]),
    ],
)
def test_a_vehicle_meets_the_turns_that_fall_in_its_shift(hours, vehicle, met):
    assert in_hours(windows_for(at("A", 1, **daily(*hours)), vehicle)) == met


def test_absolute_times_never_come_round():
    problem = line(at("A", 30, open_min=60, close_min=180, release_min=60), fleet=(NIGHT,))
    assert driven(problem, NIGHT) == ([22, 22.5, 23], ["window"])
    assert curfew_for(Security(curfew_min=180), NIGHT) == 180
    assert problem.in_absolute_time() is problem


@pytest.mark.parametrize("vehicle", [NIGHT, OPEN_NIGHT])
def test_one_in_the_morning_is_tonight(vehicle):
    window = line(at("A", 30, **daily(1, 3)), fleet=(vehicle,))
    assert driven(window, vehicle) == ([24.5, 25, 25.5], [])
    release = line(at("A", 30, release_min=60, is_daily=True), fleet=(vehicle,))
    assert driven(release, vehicle) == ([25, 25.5, 26], [])


def test_a_van_that_misses_one_turn_waits_for_the_next():
    problem = line(at("A", 30, **daily(4, 22.25)), fleet=(NIGHT,))
    assert driven(problem, NIGHT) == ([27.5, 28, 28.5], [])


def test_a_depot_that_is_open_round_the_clock_does_not_shut_at_midnight():
    problem = line(at("D", 0, **daily(0, 24)), at("A", 90, **daily(23.5, 23.75)), fleet=(NIGHT,))
    assert driven(problem, NIGHT) == ([22, 23.5, 25], [])


@pytest.mark.parametrize(
    ("hour", "vehicle", "ready"),
    [(7, DAY, 7), (11, DAY, 11), (18, DAY, 18), (23, DAY, 0), (15, NIGHT, 15), (1, NIGHT, 25)],
)
def test_cash_is_ready_in_the_shift_or_was_shortly_before_it(hour, vehicle, ready):
    assert release_for(at("A", 1, release_min=60 * hour, is_daily=True), vehicle) == 60 * ready


def test_a_release_at_0_is_none_and_midnight_is_24():
    stops = (at("A", 1, release_min=minutes, is_daily=True) for minutes in (0, 1440))
    assert [release_for(stop, NIGHT) for stop in stops] == [0, 1440]


def test_the_curfew_is_the_first_after_the_shift_starts():
    security = Security(curfew_min=180, is_curfew_daily=True)
    assert [curfew_for(security, v) / 60 for v in (DAY, NIGHT, VehicleType())] == [27, 27, 3]
    early, late = (
        line(at("A", 30, service_min=10, **daily(hour, 5)), fleet=(NIGHT,), security=security)
        for hour in (2.5, 3)
    )
    assert (driven(early, NIGHT)[1], driven(late, NIGHT)[1]) == ([], ["curfew"])


def test_a_day_and_a_night_fleet_have_several_turns_and_one_shift_does_not():
    stop = at("A", 10, **daily(5, 9))
    both, night = line(stop, fleet=(DAY, NIGHT)), line(stop, fleet=(replace(DAY, count=0), NIGHT))
    assert (both.has_several_turns, night.has_several_turns) == (True, False)
    windows = (windows_for(p.in_absolute_time().site("A"), NIGHT) for p in (both, night))
    assert list(map(in_hours, windows)) == [[(5, 33)], [(29, 33)]]


def random_journeys(seeds):
    for seed in seeds:
        rng, problem = random.Random(seed), daily_problem(seed, 4, without=("stocks", "oversize"))
        curfew = Security(curfew_min=rng.choice([185, 905, math.inf]), is_curfew_daily=True)
        problem = replace(problem, rules=replace(problem.rules, security=curfew))
        yield seed, problem, [random_route(problem, rng) for _ in range(4)]


def judged(problem, route):
    """The route's broken rules, and its cost."""
    journey = evaluate_route(problem, route)
    return [(fault.rule, fault.id) for fault in route_violations(problem, journey)], journey.cost


def test_moving_a_problem_round_the_clock_changes_no_cost_and_no_violation():
    """No time is moved on to 00:00, which stands for no release time and for no shift."""
    kept = 0
    for seed, problem, routes in random_journeys(range(250)):
        moved = round_the_clock(problem, random.Random(seed).randrange(2, 1440, 10))
        for route in routes:
            faults, cost = judged(problem, route)
            assert judged(moved, route) == (faults, pytest.approx(cost)), seed
            kept += not faults
    assert 200 < kept < 800


def test_in_absolute_time_is_the_same_problem_or_with_several_turns_a_relaxation():
    for seed, problem, routes in random_journeys(range(250)):
        for route in routes:
            faults, cost = judged(problem, route)
            absolute_faults, absolute_cost = judged(problem.in_absolute_time(), route)
            if not problem.has_several_turns:
                assert bool(absolute_faults) == bool(faults), seed
                assert faults or absolute_cost == pytest.approx(cost), seed
            elif not (faults or any(vehicle.has_fixed_break for vehicle in problem.fleet)):
                assert (absolute_faults, absolute_cost <= cost + 1e-6) == ([], True), seed
