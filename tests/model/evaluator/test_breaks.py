import random
from collections import Counter
from dataclasses import replace

import pytest

from engine import Security, VehicleType
from engine.model.evaluator.breaks import (
    common_break,
    latest_start_for,
    owes_break,
    unavoidable_break_min,
)
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from tests.support.cash_days import at, daily, line
from tests.support.daily_problems import daily_problem, random_route
from tests.support.square import broken, outcome, square

CREW = VehicleType(start_min=480, end_min=1020, break_min=60, break_from_min=660)  # until 13:00
OWN = VehicleType(start_min=360, end_min=1320, break_min=30)


def day_of(*stops, crew=OWN):
    """In minutes: setting out, the break's start, and the return."""
    result = outcome(line(*stops, fleet=(crew,)), f"D{''.join(stop.id for stop in stops)}D")
    timetable = result.journeys[0].timetable
    assert result.violations == ()
    return (
        timetable.start_min,
        timetable.crew_break and timetable.crew_break.start_min,
        timetable.end_min,
    )


@pytest.mark.parametrize(
    ("start", "end", "is_owed"),
    [(480, 780, False), (480, 781, True), (779, 900, True), (780, 1020, False)],
)
def test_a_crew_that_is_out_when_its_window_closes_owes_a_break(start, end, is_owed):
    assert owes_break(CREW, start, end) == is_owed
    assert not owes_break(VehicleType(start_min=480), start, end)


def test_a_break_is_unavoidable_once_the_work_fits_neither_before_nor_after_it():
    assert [unavoidable_break_min(CREW, work) for work in (240, 300, 301)] == [0, 0, 60]


def test_the_common_break_leaves_time_for_the_longest_service():
    late = VehicleType("Late", start_min=540, end_min=1020, break_min=30)
    assert common_break(square((CREW, late), A={"service_min": 20})) == (720, 760, 60)
    assert common_break(square((CREW, late), A={"service_min": 61})) is None


@pytest.mark.parametrize("start", [360, 900])
def test_a_crews_own_break_is_owed_after_five_hours_whenever_it_sets_out(start):
    assert [owes_break(OWN, start, start + minutes) for minutes in (300, 301)] == [False, True]
    assert [unavoidable_break_min(OWN, work) for work in (300, 301)] == [0, 30]


def test_a_common_break_ties_the_start_of_a_crew_that_goes_by_its_own_day():
    assert common_break(square((OWN,), A={"service_min": 20})) == (540, 640, 30)
    assert common_break(square((OWN,), A={"release_min": 420})) == (600, 660, 30)
    assert common_break(square((OWN,), A={"release_min": 481})) is None
    short_days = replace(OWN, max_duration_min=300)
    assert [latest_start_for(crew, 640) < 1e9 for crew in (CREW, short_days)] == [False, False]
    assert latest_start_for(OWN, 640) == 460


@pytest.mark.parametrize("crew", [OWN, VehicleType(break_min=30)])
def test_a_long_day_that_starts_late_has_its_break(crew):
    stops = (
        at("A", 30, service_min=180, **daily(12, 12.5)),
        at("B", 60, service_min=180, **daily(15, 18)),
    )
    assert day_of(*stops, crew=crew) == (690, 900, 1200)


def test_the_break_is_not_taken_on_leaving():
    stops = (
        at("A", 20, service_min=190, **daily(11, 11.5)),
        at("B", 40, service_min=190, **daily(14, 17)),
    )
    assert day_of(*stops) == (640, 850, 1130)


def test_a_short_trip_is_charged_no_break():
    stop = at("A", 20, service_min=10, open_min=660, close_min=665)
    assert day_of(stop, crew=replace(OWN, max_duration_min=60)) == (640, None, 690)


def test_the_break_is_taken_with_the_least_cash_on_board():
    stops = (
        at("A", 90, demand=100, service_min=140, **daily(9, 9.5)),
        at("B", 100, demand=900, service_min=30),
    )
    assert day_of(*stops, crew=replace(CREW, break_min=30)) == (480, 750, 880)


def test_work_that_leaves_no_time_for_the_break_breaks_a_rule():
    long_loading = line(at("D", 0, service_min=301), at("A", 30), fleet=(OWN,))
    assert broken(long_loading, "DAD") == [("break", None)]
    long_service = line(at("A", 30, service_min=300, close_min=400), fleet=(OWN,))
    assert broken(long_service, "DAD") == [("window", "A")]  # the break has to come first


def test_no_crew_works_over_five_hours_from_setting_out_without_a_break_or_a_violation():
    seen = Counter()
    for seed in range(300):
        rng, problem = random.Random(seed), daily_problem(seed, 4, without=["breaks"])
        past = {stop.id: (rng.uniform(0, 1440),) for stop in problem.stops}
        security = Security(arrival_gap_min=rng.choice([0, 120]), past_arrivals=past)
        fleet = tuple(replace(vehicle, break_min=30) for vehicle in problem.fleet)
        problem = replace(problem, fleet=fleet, rules=replace(problem.rules, security=security))
        for _ in range(4):
            journey = evaluate_route(problem, random_route(problem, rng))
            day, pause = journey.timetable, journey.timetable.crew_break
            if pause is None:
                assert day.duration_min <= 300 + 1e-6, seed
            elif "break" not in (fault.rule for fault in route_violations(problem, journey)):
                assert 180 - 1e-6 <= pause.start_min - day.start_min <= 300 + 1e-6, seed
            seen[pause is None] += 1
    assert min(seen.values()) > 200
