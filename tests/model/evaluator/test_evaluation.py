import csv
import math
import warnings
from itertools import pairwise

import pytest
import vrplib
from hypothesis import given
from hypothesis import strategies as st

from engine import Planar, Problem, Rules, Site, VehicleType, evaluate, read_problem
from tests.support.outside import shared
from tests.support.square import outcome, plan_of, square

BREAK = {"break_min": 30, "break_from_min": 60, "break_until_min": 90}


def starts(evaluation):
    return [halt.start_min for halt in evaluation.journeys[0].halts]


def test_cost_is_fixed_plus_km_plus_hours():
    fleet = {"fixed_cost": 100, "cost_per_km": 2, "cost_per_hour": 30, "speed_kmh": 30}
    evaluation = outcome(square(fleet, A={"service_min": 20}), "DACBD")
    assert evaluation.distance_km == 140
    assert evaluation.latest_return_min == 300
    assert evaluation.cost == 100 + 2 * 140 + 30 * 5


def test_a_van_without_stops_costs_nothing():
    assert outcome(square({"fixed_cost": 100}), "DD", "DAD").cost == 160


def test_a_crew_leaves_late_rather_than_wait():
    assert starts(outcome(square(C={"open_min": 200}), "DACBD")) == [130, 160, 200, 230, 270]


def test_it_waits_when_an_earlier_stop_cannot():
    evaluation = outcome(square(A={"close_min": 50}, C={"open_min": 200}), "DACBD")
    assert starts(evaluation) == [20, 50, 200, 230, 270]
    waits = [s for s in evaluation.journeys[0].timetable.spans() if s.activity == "waiting"]
    assert [(span.start_min, span.end_min) for span in waits] == [(90, 200)]


def test_a_break_is_taken_at_a_stop_inside_its_window():
    evaluation = outcome(square(BREAK), "DACBD")
    assert starts(evaluation) == [0, 30, 70, 130, 170]
    assert evaluation.journeys[0].timetable.crew_break[1:3] == (70, 100)


def test_a_break_uses_time_that_would_be_spent_waiting():
    problem = square(BREAK, A={"close_min": 30}, C={"open_min": 120})
    assert starts(outcome(problem, "DACBD")) == [0, 30, 120, 150, 190]


def test_a_crew_that_is_back_in_time_has_no_break_on_the_road():
    assert outcome(square(BREAK), "DBD").journeys[0].timetable.crew_break is None


def test_a_trip_waits_for_its_last_release_and_takes_the_reload_time():
    problem = square(
        rules=Rules(reload=True, reload_min=15), A={"close_min": 30}, B={"release_min": 100}
    )
    assert starts(outcome(problem, "DADBD")) == [0, 30, 100, 155, 195]


def test_fill_is_the_mean_over_vans():
    assert outcome(square({"capacity": 10}), "DAD", "DBCD").fill == pytest.approx(0.45)
    assert outcome(square(), "DAD").fill is None


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (square({"capacity": 5}, C={"demand": 0, "pickup": 6}), "it fits in 2 parts"),
        (square({"start_min": 480}, C={"close_min": 500}), "closes at 08:20, before anyone can"),
        (square({"end_min": 99}), "within its shift"),
        (square({"max_km": 99}), "there and back is 100 km"),
        (square({"count": 2}), "can fit it in"),
        (square({"count": 2, "capacity": 4}), "The fleet is full"),
        (square({"count": 3}), "a van is free"),
    ],
)
def test_an_unserved_stop_has_its_reason(problem, reason):
    evaluation = outcome(problem, "DAD", "DBD")
    (stop,) = evaluation.unserved
    assert (stop.id, evaluation.feasible) == ("C", False)
    assert reason in stop.reason


@given(
    st.lists(st.tuples(*[st.integers(0, 99)] * 4), min_size=1, max_size=8),
    st.tuples(*[st.integers(1, 50)] * 4),
)
def test_the_evaluator_agrees_with_plain_arithmetic(stops, rates):
    fixed, per_km, per_hour, speed = rates
    sites = [Site(str(n), x, y, demand=q, service_min=s) for n, (x, y, q, s) in enumerate(stops)]
    van = VehicleType(
        capacity=200, fixed_cost=fixed, cost_per_km=per_km, cost_per_hour=per_hour, speed_kmh=speed
    )
    problem = Problem((Site("D", 0, 0, kind="depot"), *sites), (van,), Planar())
    evaluation = outcome(problem, ["D", *(site.id for site in sites), "D"])

    km = sum(math.dist(a, b) for a, b in pairwise([(0, 0), *(s[:2] for s in stops), (0, 0)]))
    hours = km / speed + sum(stop[3] for stop in stops) / 60
    assert evaluation.cost == pytest.approx(fixed + per_km * km + per_hour * hours)
    assert evaluation.feasible == (sum(stop[2] for stop in stops) <= 200)


@pytest.mark.parametrize(
    ("folder", "suffix", "count"),
    [("cvrp", "vrp", 27), ("vrptw", "txt", 56), ("multitrip", "vrp", 6)],
)
def test_the_public_solutions_are_feasible_at_their_published_costs(folder, suffix, count):
    roundings = {"nearest_int": "nearest", "truncate_1dp": "trunc1", "none": "none"}
    best_known = list(csv.DictReader(shared(f"public/{folder}/bks.csv").read_text().splitlines()))
    assert len(best_known) == count
    for entry in best_known:
        stem = shared(f"public/{folder}/{entry['instance']}")
        with warnings.catch_warnings(action="error"):
            problem = read_problem(f"{stem}.{suffix}", rounding=roundings[entry["rounding"]])
        routes = vrplib.read_solution(f"{stem}.sol")["routes"]
        paths = ([problem.sites[node].id for node in (0, *route, 0)] for route in routes)
        evaluation = evaluate(problem, plan_of(*paths))
        assert evaluation.feasible, entry
        assert evaluation.cost == pytest.approx(float(entry["value"]), abs=0.011), entry
