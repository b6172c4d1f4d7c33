"""The exact methods and the bound, against every plan of tiny problems."""

import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest

from engine import (
    InputError,
    Locks,
    Plan,
    Problem,
    Rules,
    Site,
    TravelMatrix,
    VehicleType,
    evaluate,
    lower_bound,
    solve,
)
from engine.intake.samples import gaziantep_samples, samples
from engine.model.evaluator.optimality import proving_bound, verdict
from engine.solvers.stages import proved_bound, stages_of
from tests.support.brute_force import brute_force, rank
from tests.support.random_problems import random_problem
from tests.support.square import outcome, plan_of, square

EXACT = ("milp", "set-covering")
ON_EVERY_TRIP = "No plan with a stop on every trip costs less."


def proved(problem, method, **settings):
    """From a first plan by savings, so that the model has to find the optimum itself."""
    news, settings = [], {"seconds": 600, "parameters": {"warm": False}} | settings
    plan = solve(problem, method, on_progress=news.append, **settings)
    return evaluate(problem, plan), proved_bound(stages_of(problem, news)), news


@cache
def tiny(seed):
    problem = random_problem(seed, 4, without=("even_hours", "split", "priorities"), is_tiny=True)
    return problem, brute_force(problem)


@pytest.mark.slow
@pytest.mark.parametrize("method", EXACT)
def test_tiny_problems_match_brute_force(method):
    improved = 0
    for seed in range(80):
        problem, optimum = tiny(seed)
        result, bound, news = proved(problem, method)
        assert result.violations == (), seed
        if optimum.feasible or (result.served == optimum.served and result.served):
            assert rank(result) == pytest.approx(rank(optimum)), seed
            assert bound <= optimum.cost + 1e-6, seed
            assert bound >= proving_bound(optimum.cost) or ON_EVERY_TRIP in news[-1].note, seed
            improved += rank(stages_of(problem, news)[0].evaluation) > rank(result)
    assert improved > 15


@pytest.mark.slow
def test_no_bound_is_above_an_optimum():
    cases = [tiny(seed) for seed in range(80)]
    for seed in range(25):
        problem = random_problem(seed, 3, without=("even_hours", "reload"), is_tiny=True)
        problem = replace(problem, rules=replace(problem.rules, split=True))
        cases.append((problem, brute_force(problem)))
    shares = [lower_bound(p, best.plan) / best.cost for p, best in cases if best.cost]
    assert max(shares) <= 1 + 1e-9
    assert sum(share > 0.999 for share in shares) > len(shares) / 3


@pytest.mark.slow
def test_no_bound_is_above_a_plan_of_the_search_under_any_mixture_of_rules():
    for seed in range(150):
        problem = random_problem(seed, 3 + seed % 10)
        found = evaluate(problem, solve(problem, parameters={"iterations": 1500}, workers=1))
        assert (lower_bound(problem, found.plan) or 0) <= found.cost * (1 + 1e-9), seed


@pytest.mark.parametrize("method", EXACT)
def test_a_route_is_rejected_without_its_reverse(method):
    """Three stops in a ring. The short way round is late at the last, and the long way is not."""
    sites = (
        Site("D", 0, 0, kind="depot"),
        *(Site(n, 0, 0) for n in "AB"),
        Site("C", 0, 0, close_min=25),
    )
    km = [[0, 10, 24, 11], [11, 0, 10, 99], [99, 11, 0, 10], [10, 99, 11, 0]]
    problem = Problem(sites, (VehicleType(count=1),), TravelMatrix("DABC", km))
    result, bound, _ = proved(problem, method)
    assert (result.plan, bound) == (plan_of("DCBAD"), pytest.approx(44))


def test_koc_et_als_model_limits_each_van_and_reloads_at_a_branch():
    branch = Site("R", 30, 20, kind="branch")
    problem = square({"capacity": 5, "count": 2}, Rules(reload=True), extra=[branch])
    assert proved(problem, "milp")[0].cost == 140
    short_days = replace(problem, fleet=(replace(problem.fleet[0], max_duration_min=130),))
    assert proved(short_days, "milp")[0].cost == 180


def test_the_classical_model_has_weight_volume_and_route_time():
    bulky = {"other_demands": {"m3": 2}}
    problem = square({"capacity": 9, "other_capacities": {"m3": 3}}, B=bulky, C=bulky)
    assert proved(problem, "milp")[0].cost == 200
    assert proved(square({"capacity": 9, "max_duration_min": 139}), "milp")[1] == pytest.approx(180)


@pytest.mark.parametrize("method", [*EXACT, "threshold"])
def test_stop_keeps_the_open_plan_and_claims_nothing(method):
    problem = replace(
        gaziantep_samples()[1].open().problem, rules=Rules(), fleet=(VehicleType(capacity=200),)
    )
    start = solve(problem, parameters={"iterations": 20_000}, workers=1)
    result, bound, _ = proved(problem, method, start=start, parameters={}, should_stop=lambda: True)
    assert result.feasible
    assert result.cost <= evaluate(problem, start).cost
    assert "optimal" not in verdict(result, bound)


def test_the_bound_rises_and_a_time_limit_ends_it_short_of_a_proof():
    result, bound, news = proved(samples()[2].open().problem, "set-covering", seconds=2)
    bounds = [progress.proof.bound for progress in news if progress.proof]
    assert bounds == sorted(bounds)
    assert bounds[0] < bound <= 741 < result.cost  # 741 is the best known
    assert verdict(result, bound).startswith("At most")


def test_a_short_fleet_and_a_locked_route_are_proved_for_what_they_are():
    result, bound, news = proved(square({"capacity": 5, "count": 1}), "milp")
    assert verdict(result, bound) == "Proved optimal for the stops that it serves"
    assert "No plan that serves every stop" in news[-1].note
    locked = replace(square(), locks=Locks(routes=plan_of("DCD").routes))
    result, bound, _ = proved(locked, "set-covering")
    assert bound == pytest.approx(100 + 120)
    assert verdict(result, bound) == "Proved optimal with these locks"
    assert proved(square({"capacity": 3}), "milp")[1] is None  # A takes a full load first


def test_a_bound_holds_for_a_plan_with_trips_that_have_no_stop():
    sites = Site("D", 0, 0, kind="depot"), Site("R", 1, 0, kind="branch"), Site("A", 2, 0, demand=1)
    travel = TravelMatrix("DRA", [[0, 5, 30], [5, 0, 5], [30, 5, 0]])
    problem = Problem(sites, (VehicleType(),), travel, rules=Rules(reload=True))
    result, bound, news = proved(problem, "milp")
    assert (result.cost, bound, verdict(result, bound)) == (40, pytest.approx(20), "")
    assert news[-1].note == ON_EVERY_TRIP
    by_the_branch = outcome(problem, "DRARD")
    assert (by_the_branch.feasible, by_the_branch.cost) == (True, 20)
    assert verdict(by_the_branch, lower_bound(problem, result.plan)) == "Proved optimal"


@pytest.mark.parametrize("method", [*EXACT, "threshold"])
def test_a_problem_that_is_too_large_is_refused_at_once(method):
    with pytest.raises(InputError, match=r"takes up to \d+ stops.*Use best"):
        solve(square(extra=[Site(str(n), n, 1) for n in range(400)]), method)


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (140, "Proved optimal"),
        (135.85, "At most 3.1% above the best possible"),
        (100, ""),
        (None, ""),
    ],
)
def test_a_bound_in_words(bound, words):
    assert verdict(outcome(square(), "DACBD"), bound) == words


def test_a_plan_that_breaks_a_rule_or_serves_nothing_has_no_bound():
    assert lower_bound(square({"capacity": 5}), plan_of("DACBD")) is None
    assert lower_bound(square(), Plan()) is None


@pytest.mark.parametrize("order", [1, -1])
def test_both_solvers_load_in_one_process(order):
    modules = ", ".join(["highspy", "ortools.sat.python.cp_model"][::order])
    assert subprocess.run([sys.executable, "-c", f"import {modules}"]).returncode == 0
