import random

import pytest

from engine import evaluate, solve
from engine.editing import amendments, locking, moves, outages
from engine.editing.resolve_job import ResolveJob
from engine.editing.roster import InsertionPlace, VisitRef
from engine.model.locks import departures
from engine.solvers.vehicle_names import with_earlier_names
from tests.support.editing import faults, paths, planned, state_of
from tests.support.random_problems import mixed_day, random_problem
from tests.support.square import plan_of, square

QUICK = {"parameters": {"iterations": 400}, "workers": 1}


def resolved(state, only=(), meanwhile=None):
    resolve = ResolveJob(state, "best", only, **QUICK)
    resolve.wait()
    return resolve.outcome(meanwhile or state).state


def test_only_the_chosen_routes_change_and_no_lock_is_left_behind():
    after = resolved(planned(square(), "DAD", "DBD", "DCD"), only=["Van 2", "Van 3"])
    assert paths(after).pop("Van 1") == "DAD"
    assert (after.evaluation.distance_km, bool(after.problem.locks)) == (60 + 120, False)


def test_a_stop_that_is_added_during_a_solve_is_in_its_result():
    state = planned(square(), "DAD", "DBD", "DCD")
    after = resolved(state, meanwhile=amendments.add_stop(state, (30, 20), {"demand": 1}).state)
    assert (after.evaluation.stops_served, after.evaluation.distance_km) == (4, 140)


def test_a_van_that_is_out_of_service_stays_in():
    state = planned(square({"count": 2, "capacity": 6}), "DACD", "DBD")
    after = resolved(outages.take_out_of_service(state, "Van 1").state)
    assert (list(paths(after)), faults(after)) == (["Van 2"], [])
    assert "fleet is full" in after.evaluation.unserved[0].reason


def test_routes_go_to_the_vans_that_had_their_stops():
    renamed = with_earlier_names(square(), plan_of("DBD", "DCAD"), plan_of("DACD", "DBD"))
    assert renamed == plan_of("DCAD", "DBD")


def test_a_freeze_holds_the_past_and_the_visit_that_a_van_is_heading_for():
    frozen = locking.freeze(planned(square(), "DACBD"), 45).state
    (departure,) = frozen.problem.locks.freeze.departures
    assert [visit.id for visit in departure.driven.visits] == ["D", "A", "C"]
    assert faults(frozen) == []
    assert faults(moves.reverse(frozen, "Van 1").state) == [
        "Van 1 has already driven this part of its day in another way."
    ]


def test_a_van_on_the_road_delivers_no_more_than_it_took_and_a_fresh_one_starts_now():
    frozen = locking.freeze(planned(square({"capacity": 20}), "DACD"), 20).state
    assert faults(moves.move(frozen, VisitRef("B"), InsertionPlace("Van 1", 3)).state) == [
        "Van 1 set out at 00:00 with 3 less than this route needs."
    ]
    starts = [j.timetable.start_min for j in resolved(frozen).evaluation.journeys]
    assert starts == [0, 20]


def test_a_break_that_was_taken_stays_where_it_was():
    crew = {"break_min": 30, "break_from_min": 20, "break_until_min": 200}
    state = planned(square(crew, B={"open_min": 300}, A={"close_min": 30}), "DACBD")
    pause = state.evaluation.journeys[0].timetable.crew_break
    frozen = locking.freeze(state, pause.start_min + 1).state
    after = amendments.change_site(frozen, "B", {"open": 0}).state
    assert after.evaluation.journeys[0].timetable.crew_break.start_min == pytest.approx(
        pause.start_min, abs=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 150, 50))
@pytest.mark.parametrize("make", [random_problem, mixed_day])
def test_a_solve_after_a_freeze_breaks_no_rule_and_plans_nothing_in_the_past(first, make):
    for seed in range(first, first + 50):
        problem = make(seed, stops=12, without=("arrivals",))
        state = state_of(problem, solve(problem, parameters={"iterations": 1}, workers=1))
        now_min = random.Random(seed).uniform(0, state.evaluation.latest_return_min or 1)
        frozen = locking.freeze(state, now_min).state
        assert faults(frozen) == [], seed
        after = evaluate(frozen.problem, solve(frozen.problem, start=frozen.plan, **QUICK))
        assert after.violations == (), seed
        out = departures(frozen.problem.locks)
        for journey in after.journeys:
            if left := out.get(journey.vehicle):
                assert journey.timetable.start_min == pytest.approx(left.start_min), seed
            free = journey.halts[len(left.driven.visits) if left else 0 :]
            assert all(halt.start_min >= now_min - 1e-6 for halt in free), seed
        # With no freeze a van may set out earlier, and so come to owe a break.
        if not any(vehicle.break_min for vehicle in problem.fleet):
            assert evaluate(problem, after.plan).violations == (), seed
