"""The methods against the evaluator, on seeded mixtures of every rule."""

from collections import Counter
from dataclasses import replace

import pytest

from engine import evaluate, solve
from engine.solvers.method import Run
from engine.solvers.needs import needs_of
from engine.solvers.registry import METHODS
from engine.solvers.search.driver import search
from tests.support.brute_force import brute_force, rank
from tests.support.random_problems import random_problem, with_random_locks


def batches(count, size=50):
    return [range(first, first + size) for first in range(0, count, size)]


def searched(problem, iterations, start=None):
    run = Run(
        seconds=1,
        seed=0,
        workers=1,
        start=start,
        parameters={"iterations": iterations},
        on_progress=lambda progress: None,
        should_stop=lambda: False,
    )
    result = search(problem, run)
    return evaluate(problem, result.plan), result.cost


def assert_sound(evaluation, seed):
    problem = evaluation.problem
    assert evaluation.violations == (), seed
    visits = Counter(halt.site.id for journey in evaluation.journeys for halt in journey.stops)
    unserved = [stop.id for stop in evaluation.unserved]
    assert sorted([*visits, *unserved]) == sorted(stop.id for stop in problem.stops), seed
    assert all(count == 1 or problem.may_split(problem.site(s)) for s, count in visits.items()), (
        seed
    )


@pytest.mark.parametrize("seeds", batches(300))
def test_the_search_breaks_no_rule_and_its_cost_is_the_evaluators(seeds):
    for seed in seeds:
        evaluation, cost = searched(random_problem(seed, stops=3 + seed % 20), 600)
        assert_sound(evaluation, seed)
        assert cost == pytest.approx(evaluation.cost, rel=1e-7), seed


@pytest.mark.parametrize("seeds", batches(200))
def test_the_search_breaks_no_lock(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=6 + seed % 12)
        plan = searched(problem, 200)[0].plan
        locked = with_random_locks(problem, plan, seed)
        assert_sound(searched(locked, 400, plan if seed % 3 else None)[0], seed)


@pytest.mark.parametrize("seeds", batches(100))
def test_a_warm_start_is_never_made_worse(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=15, without=("even_hours", "oversize"))
        before, _ = searched(problem, 2000)
        after, _ = searched(problem, 1, before.plan)
        assert rank(after)[:-1] < rank(before)[:-1] or (
            rank(after)[:-1] == rank(before)[:-1] and after.cost <= before.cost * (1 + 1e-9)
        ), seed


@pytest.mark.parametrize("seeds", batches(100))
def test_a_warm_start_from_another_problem_is_mended(seeds):
    for seed in seeds:
        stale = searched(random_problem(seed + 1000, stops=14), 100)[0].plan
        assert_sound(searched(random_problem(seed, stops=12), 100, stale)[0], seed)


@pytest.mark.parametrize("seeds", batches(150))
def test_tiny_problems_match_brute_force(seeds):
    for seed in seeds:
        problem = random_problem(seed, stops=4, without=("even_hours", "split"), is_tiny=True)
        assert rank(searched(problem, 6000)[0]) == pytest.approx(rank(brute_force(problem))), seed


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
    within_reach = {s: p for s, p in problems.items() if needs_of(p) <= METHODS["pyvrp"].honours}
    assert len(within_reach) > 25
    for seed, problem in within_reach.items():
        assert_sound(
            evaluate(problem, solve(problem, "pyvrp", parameters={"iterations": 50})), seed
        )
