"""The methods against the evaluator, on seeded mixtures of every rule."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from engine import Locks, Visit, evaluate, solve
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.quick_check import QuickCheck
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.features import features_of
from engine.solvers.method import Run
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.search.driver import search
from tests.support.brute_force import brute_force, most_empty_trips, rank
from tests.support.daily_problems import daily_problem, round_the_clock
from tests.support.heuristics import HEURISTICS, quick
from tests.support.random_problems import (
    mixed_day,
    random_problem,
    with_random_locks,
    with_random_security,
)


def batches(count, size=50):
    return [range(first, first + size) for first in range(0, count, size)]


def run_of(iterations, start=None):
    return Run(
        seconds=1,
        seed=0,
        workers=1,
        start=start,
        parameters={"iterations": iterations},
        on_progress=lambda progress: None,
        should_stop=lambda: False,
    )


def searched(problem, iterations, start=None):
    result = search(problem, run_of(iterations, start))
    return evaluate(problem, result.plan), result.cost


def secure_problem(seed, stops, *, without=(), **settings):
    problem = random_problem(seed, stops, without=without, **settings)
    return with_random_security(problem, seed, without=without)


def assert_sound(evaluation, seed, *, but_for=()):
    problem = evaluation.problem
    assert [fault for fault in evaluation.violations if fault.rule not in but_for] == [], seed
    visits = Counter(halt.site.id for journey in evaluation.journeys for halt in journey.stops)
    unserved = [stop.id for stop in evaluation.unserved]
    assert sorted([*visits, *unserved]) == sorted(stop.id for stop in problem.stops), seed
    assert all(count == 1 or problem.may_split(problem.site(s)) for s, count in visits.items()), (
        seed
    )


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(300))
def test_the_search_breaks_no_rule_and_its_cost_is_the_evaluators(seeds):
    for seed in seeds:
        evaluation, cost = searched(random_problem(seed, stops=3 + seed % 20), 600)
        assert_sound(evaluation, seed)
        assert cost == pytest.approx(evaluation.cost, rel=1e-7), seed


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(400))
def test_the_search_keeps_the_security_rules_and_counts_no_fewer_clashes(seeds):
    for seed in seeds:
        problem = secure_problem(seed, stops=3 + seed % 20)
        result = search(problem, run_of(600))
        evaluation = evaluate(problem, result.plan)
        assert_sound(evaluation, seed, but_for=["arrival"])
        assert len(evaluation.violations) <= result.repeated_arrivals, seed
        assert result.cost == pytest.approx(evaluation.cost, rel=1e-7), seed
        if seed % 3 == 0:
            locked = with_random_locks(problem, result.plan, seed)
            assert_sound(searched(locked, 300, result.plan)[0], seed, but_for=["arrival"])


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(100))
def test_tiny_secure_problems_match_brute_force(seeds):
    for seed in seeds:
        problem = secure_problem(seed, 4, without=("even_hours", "split"), is_tiny=True)
        found = searched(problem, 6000)[0]
        optimum = rank(brute_force(problem, most_empty_trips(found)))
        if found.violations:  # it serves more than any plan that keeps every arrival apart
            assert rank(found)[:-1] < optimum[:-1], seed
        else:
            assert rank(found) == pytest.approx(optimum), seed


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(400))
def test_the_search_keeps_stocks_own_breaks_and_daily_times(seeds):
    for seed in seeds:
        problem = mixed_day(seed, 3 + seed % 14)
        evaluation, cost = searched(problem, 600)
        assert_sound(evaluation, seed, but_for=["arrival"])
        if not problem.has_several_turns:  # among several, the evaluator makes its own choice
            assert cost == pytest.approx(evaluation.cost, rel=1e-7), seed
        if seed % 3 == 0:
            locked = with_random_locks(problem, evaluation.plan, seed)
            assert_sound(searched(locked, 300, evaluation.plan)[0], seed, but_for=["arrival"])


def has_few_plans(problem):
    """Brute force tries every cut of an order with every choice of reloads."""
    cuts = math.prod(stop.order_size for stop in problem.stops if problem.may_split(stop))
    return cuts * len(problem.reload_sites) ** 3 < 30


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(150))
@pytest.mark.parametrize(("stops", "without"), [(3, ("split", "large")), (2, ())])
def test_tiny_days_that_mix_all_the_rules_match_brute_force(seeds, stops, without):
    days = {s: mixed_day(s, stops, without=("even_hours", *without), is_tiny=True) for s in seeds}
    days = {seed: problem for seed, problem in days.items() if has_few_plans(problem)}
    assert len(days) > 25
    for seed, problem in days.items():
        found = searched(problem, 6000)[0]
        optimum = rank(brute_force(problem, max(1, most_empty_trips(found))))
        assert_sound(found, seed, but_for=["arrival"])
        visits = Counter(halt.site.id for journey in found.journeys for halt in journey.stops)
        if found.violations:  # it serves more than any plan that keeps every arrival apart
            assert rank(found)[:-1] < optimum[:-1], seed
        elif rank(found) != pytest.approx(optimum):  # brute force gives a stop up to two visits
            assert rank(found) < optimum, seed
            assert max(visits.values()) > 2, seed


@pytest.mark.slow
def test_moving_a_day_round_the_clock_changes_the_cost_of_no_best_plan():
    for seed in range(60):
        problem = daily_problem(seed, 4, without=("oversize",), vans=2)
        moved = round_the_clock(problem, random.Random(seed).randrange(2, 1440, 10))
        ranks = [rank(searched(each, 4000)[0]) for each in (problem, moved)]
        assert ranks[1] == pytest.approx(ranks[0]), seed


@pytest.mark.slow
@pytest.mark.parametrize("method", HEURISTICS)
def test_a_heuristic_keeps_the_security_rules(method):
    for seed in range(50):
        problem = secure_problem(seed, 1 + seed % 12, without=("split", "even_hours", "arrivals"))
        assert_sound(evaluate(problem, quick(problem, method)), seed)


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(200))
def test_the_search_breaks_no_lock(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=6 + seed % 12)
        plan = searched(problem, 200)[0].plan
        locked = with_random_locks(problem, plan, seed)
        assert_sound(searched(locked, 400, plan if seed % 3 else None)[0], seed)


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(100))
def test_a_warm_start_is_never_made_worse(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=15, without=("even_hours", "oversize"))
        before, _ = searched(problem, 2000)
        after, _ = searched(problem, 1, before.plan)
        assert rank(after)[:-1] < rank(before)[:-1] or (
            rank(after)[:-1] == rank(before)[:-1] and after.cost <= before.cost * (1 + 1e-9)
        ), seed


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(100))
def test_a_warm_start_from_another_problem_is_mended(seeds):
    for seed in seeds:
        stale = searched(random_problem(seed + 1000, stops=14), 100)[0].plan
        assert_sound(searched(random_problem(seed, stops=12), 100, stale)[0], seed)


@pytest.mark.slow
@pytest.mark.parametrize("seeds", batches(150))
def test_tiny_problems_match_brute_force(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=4, without=("even_hours", "split"), is_tiny=True)
        found = searched(problem, 6000)[0]
        optimum = brute_force(problem, most_empty_trips(found))
        assert rank(found) == pytest.approx(rank(optimum)), seed


@pytest.mark.slow
def test_tiny_split_problems_match_brute_force():
    for seed in range(50):
        problem = random_problem(seed, stops=3, without=("even_hours", "reload"), is_tiny=True)
        problem = replace(problem, rules=replace(problem.rules, split=True))
        assert rank(searched(problem, 6000)[0]) == pytest.approx(rank(brute_force(problem))), seed


@pytest.mark.parametrize("seeds", batches(150))
def test_pyvrp_breaks_no_rule(seeds):
    problems = {
        seed: random_problem(seed, 3 + seed % 15, without=("priorities", "split", "even_hours"))
        for seed in seeds
    }
    within_reach = {
        s: p for s, p in problems.items() if features_of(p) <= METHODS["pyvrp"].supports
    }
    assert len(within_reach) > 25
    for seed, problem in within_reach.items():
        assert_sound(
            evaluate(problem, solve(problem, "pyvrp", parameters={"iterations": 50})), seed
        )


@pytest.mark.slow
@pytest.mark.parametrize("method", HEURISTICS)
def test_a_heuristic_breaks_no_rule_and_leaves_out_nothing_that_a_free_van_could_serve(method):
    for seed in range(150):
        problem = random_problem(seed, 1 + seed % 16, without=("split", "even_hours"))
        if seed % 3 == 0:
            locks = with_random_locks(problem, quick(problem, "ssa"), seed).locks
            problem = replace(problem, locks=Locks(routes=locks.routes, pairs=locks.pairs))
        result = evaluate(problem, quick(problem, method))
        assert_sound(result, seed)
        assert not any("a van is free" in stop.reason for stop in result.unserved), seed


@pytest.mark.slow
@pytest.mark.parametrize("improver", IMPROVERS)
def test_an_improver_keeps_every_rule_lock_and_stop_and_never_costs_more(improver):
    gains = 0
    for seed in range(150):
        problem = random_problem(seed, 4 + seed % 16, without=("even_hours",))
        plan = searched(problem, 1)[0].plan
        if seed % 4 == 0:
            problem = with_random_locks(problem, plan, seed)
        before = evaluate(problem, plan)
        after = evaluate(problem, solve(problem, improver, start=plan, seconds=600))
        assert set(after.violations) == set(before.violations), seed
        assert after.stops_served == before.stops_served, seed
        assert after.cost <= before.cost * (1 + 1e-9), seed
        gains += after.cost < before.cost
    assert gains


def test_the_heuristics_quick_check_never_contradicts_the_evaluator():
    verdicts = Counter()
    for seed in range(400):
        without = ("pickups", "loads", "releases", "oversize") if seed % 4 else ()
        problem, rng = random_problem(seed, 8, without=without), random.Random(seed)
        network = Network(problem, [(Visit(stop.id),) for stop in problem.stops], [])
        checker, quick_check = TourChecker(network), QuickCheck(network)
        for van in SpareVehicles(network).largest_first() * 8:
            nodes = rng.sample([*network.clients, *network.reloads], rng.randint(1, 4))
            tour = network.without_empty_trips(Tour(van, tuple(nodes)))
            if tour.nodes:
                verdicts[verdict := quick_check.verdict(tour)] += 1
                assert verdict in (None, checker.cost(tour) < math.inf), seed
    assert min(verdicts[True], verdicts[False]) > 1000
