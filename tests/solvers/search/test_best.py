"""The search on cases worked by hand, and how it is run."""

from dataclasses import replace
from itertools import count
from statistics import pstdev

import pytest

from engine import InputError, Locks, Pin, Rules, Site, VehicleType, evaluate, solve
from engine.base.folders import PACKAGE
from engine.intake.samples import samples
from engine.solvers.search import compiling
from tests.support.square import plan_of, square

BRANCH = Site("R", 15, 40, kind="branch")


def solved(problem, method="best", iterations=2000, **settings):
    plan = solve(problem, method, parameters={"iterations": iterations}, **settings)
    evaluation = evaluate(problem, plan)
    assert evaluation.violations == ()
    return evaluation


def paths(evaluation):
    return {j.vehicle: "".join(halt.site.id for halt in j.halts) for j in evaluation.journeys}


def unserved(evaluation):
    return "".join(stop.id for stop in evaluation.unserved)


def quantities(evaluation, site_id):
    halts = (halt for journey in evaluation.journeys for halt in journey.stops)
    return sorted(halt.quantity for halt in halts if halt.site.id == site_id)


def test_splitting_saves_a_van():
    fours = {site: {"demand": 4} for site in "ABC"}
    assert solved(square({"capacity": 6}, **fours)).cost == 60 + 80 + 100
    evaluation = solved(square({"capacity": 6, "fixed_cost": 50}, Rules(split=True), **fours))
    assert (evaluation.cost, evaluation.fill) == (2 * (50 + 120), 1)


@pytest.mark.parametrize("method", ["best", "pyvrp"])
def test_an_oversize_demand_gets_full_loads_first_on_the_largest_vans(method):
    fleet = (VehicleType("Small", capacity=6), VehicleType("Large", capacity=10, count=1))
    assert quantities(solved(square(fleet, A={"demand": 19}), method, 200), "A") == [3, 6, 10]


@pytest.mark.parametrize("method", ["best", "pyvrp"])
def test_an_oversize_demand_that_the_fleet_cannot_bring_gets_nothing(method):
    evaluation = solved(square({"capacity": 10, "count": 2}, A={"demand": 25}), method, 200)
    assert (unserved(evaluation), quantities(evaluation, "A")) == ("A", [])
    assert "cannot bring the 3 loads of up to 10" in evaluation.unserved[0].reason


@pytest.mark.parametrize("method", ["best", "pyvrp"])
def test_a_branch_is_reloaded_at_when_it_is_nearer_than_the_depot(method):
    problem = square({"capacity": 6, "count": 1}, Rules(reload=True), [BRANCH])
    assert solved(problem, method, 500).distance_km == 140


@pytest.mark.parametrize("method", ["best", "pyvrp"])
def test_loads_are_exact_to_the_kurus(method):
    lira = {"A": {"demand": 1_250_000.5}, "B": {"demand": 749_999.49}, "C": {"demand": 0.01}}
    assert solved(square({"capacity": 2e6, "count": 1}, **lira), method, 200).feasible


@pytest.mark.parametrize("method", ["best", "pyvrp"])
def test_vans_without_a_depot_go_where_they_are_needed(method):
    far = [Site("E", 5000, 0, kind="depot"), Site("F", 5010, 0, demand=1)]
    fleet = tuple(VehicleType(name, count=1, end_min=200) for name in ("One", "Two"))
    assert solved(square(fleet, extra=far), method, 200).cost == 140 + 20


def test_one_important_stop_outweighs_two_others():
    short = {"capacity": 5, "count": 1}
    assert unserved(solved(square(short))) == "A"
    assert unserved(solved(square(short, A={"priority": 1}))) == "BC"


def test_evening_out_narrows_the_crews_hours_for_a_little_cost():
    problem = samples()[0].open().problem
    cheap, even = (
        solved(replace(problem, rules=Rules(even_hours=on)), iterations=20_000, workers=1)
        for on in (False, True)
    )
    spreads = [pstdev(j.timetable.duration_min for j in plan.journeys) for plan in (cheap, even)]
    assert spreads[1] < spreads[0] / 2
    assert even.feasible
    assert even.cost < 1.08 * cheap.cost


def test_each_lock_is_kept_though_it_costs():
    (detour,) = plan_of("DABD").routes
    beginning = replace(detour, visits=detour.visits[:3])
    pins = (Pin("A", "Van 7", "Van"), Pin("C", "Van 8", "Van"))
    assert paths(solved(replace(square(), locks=Locks(routes=(detour,))))) == {
        "Van 1": "DABD",
        "Van 2": "DCD",
    }
    assert paths(solved(replace(square(), locks=Locks(beginnings=(beginning,))))) == {
        "Van 1": "DABCD"
    }
    assert "BA" in paths(solved(replace(square(), locks=Locks(pairs=(("B", "A"),)))))["Van 1"]
    assert paths(solved(replace(square(), locks=Locks(pins=pins))))["Van 7"] == "DAD"


def test_a_locked_route_that_breaks_a_rule_is_kept_and_reported():
    problem = replace(square({"capacity": 5}), locks=Locks(routes=plan_of("DABD").routes))
    evaluation = evaluate(problem, solve(problem, parameters={"iterations": 100}))
    assert ([fault.rule for fault in evaluation.violations], unserved(evaluation)) == (
        ["capacity"],
        "",
    )


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_and_a_number_of_iterations_repeat_exactly(workers):
    problem = samples()[0].open().problem
    plans = [solved(problem, seed=seed, workers=workers).plan for seed in (5, 5, 6)]
    assert plans[0] == plans[1] != plans[2]


def test_stop_returns_the_best_plan_so_far():
    polls, problem = count(), samples()[0].open().problem
    evaluation = solved(problem, iterations=10**9, should_stop=lambda: next(polls) > 3)
    assert (evaluation.feasible, next(polls)) == (True, 5)


def test_a_method_refuses_a_rule_that_it_cannot_honour():
    with pytest.raises(InputError, match="pyvrp cannot honour priorities"):
        solve(square(A={"priority": 1}), "pyvrp")


def test_pyvrp_answers_with_a_note_while_the_kernel_compiles(monkeypatch):
    monkeypatch.setattr(compiling, "is_compiled", lambda: False)
    monkeypatch.setattr(compiling, "is_compiling", lambda: True)
    news = []
    plan = solve(square(), seconds=0.2, on_progress=news.append)
    assert evaluate(square(), plan).cost == 140
    assert "PyVRP answers" in news[0].note


def test_a_rule_beyond_pyvrp_waits_for_the_kernel_with_a_note(monkeypatch):
    answers = iter([True, True, True, False])
    monkeypatch.setattr(compiling, "is_compiled", lambda: False)
    monkeypatch.setattr(compiling, "is_compiling", lambda: next(answers, False))
    news = []
    plan = solve(square(rules=Rules(split=True)), seconds=0.1, on_progress=news.append)
    assert evaluate(square(), plan).cost == 140
    assert "The time limit starts after that" in news[0].note


def test_the_compiled_kernel_is_kept_outside_the_install():
    solved(square())
    assert compiling.is_compiled()
    assert list(PACKAGE.rglob("*.nb[ci]")) == []
