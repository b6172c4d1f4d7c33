"""The heuristics and improvers under the rules that their papers leave out."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from engine import Problem, Security, TravelMatrix, VehicleType, Visit, evaluate, solve
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.quick_check import QuickCheck
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.registry import IMPROVERS
from tests.support.cash_days import LEAST_KM, VAN, at, line
from tests.support.daily_problems import daily_problem
from tests.support.heuristics import HEURISTICS, quick
from tests.support.square import plan_of

pytestmark = pytest.mark.without_search


@pytest.mark.parametrize("method", HEURISTICS)
def test_the_days_worked_by_hand(method):
    for name, (problem, km) in LEAST_KM.items():
        result = evaluate(problem, quick(problem, method))
        assert (result.feasible, result.distance_km) == (True, km), name


@pytest.mark.parametrize("method", HEURISTICS)
def test_vans_share_a_depots_stock(method):
    stops = at("A", 10, demand=100), at("B", -10, demand=100)
    problem = line(at("D", 0, stock=100), at("E", 40), *stops, fleet=(replace(VAN, count=2),))
    result = evaluate(problem, quick(problem, method))
    assert result.feasible
    assert [account.went_out for account in result.ledger.sites] == [100, 100]


def test_interchange_moves_no_stop_to_a_depot_that_has_run_out():
    def improved_km(stock):
        sites = at("D", 0, stock=stock), at("E", 40), at("A", 10, demand=5), at("B", 11, demand=5)
        problem = line(*sites, fleet=(VehicleType(),))
        return evaluate(problem, solve(problem, "interchange", start=plan_of("DAD", "EBE")))

    assert (improved_km(10).distance_km, improved_km(9).distance_km) == (22, 60)


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_van_drives_out_empty_where_the_exposure_limit_requires(method):
    problem = line(
        at("R", 50), at("A", 52, demand=100), reload=True, security=Security(risk_limit=500)
    )
    result = evaluate(problem, quick(problem, method))
    assert (result.feasible, result.distance_km, result.exposure) == (True, 104, 200)


@pytest.mark.parametrize("method", HEURISTICS)
def test_two_stops_on_a_one_way_loop_are_served_though_neither_can_be_alone(method):
    travel = TravelMatrix("DAB", [[0, 10, 100], [100, 0, 10], [10, 100, 0]])
    problem = Problem((at("D", 0), at("A", 10), at("B", 20)), (replace(VAN, max_km=40),), travel)
    assert quick(problem, method) == plan_of("DABD")


@pytest.mark.slow
def test_no_heuristic_or_improver_breaks_a_rule_on_random_days():
    for seed in range(56):
        problem, method = daily_problem(seed, 2 + seed % 8), list(HEURISTICS)[seed % 7]
        before = evaluate(problem, quick(problem, method))
        plan = solve(problem, "2opt", improve=list(IMPROVERS), start=before.plan, seconds=600)
        after = evaluate(problem, plan)
        assert (before.violations, after.violations, after.served) == ((), (), before.served), seed
        assert after.cost <= before.cost + 1e-6, seed


@pytest.mark.slow
def test_the_quick_check_agrees_with_the_evaluator_on_turns_stocks_and_own_breaks():
    verdicts = Counter()
    for seed in range(200):
        problem = daily_problem(seed, 5, without=("releases", "pickups", "bags", "oversize"))
        network = Network(problem, [(Visit(stop.id),) for stop in problem.stops], [])
        checker, quick_check, rng = TourChecker(network), QuickCheck(network), random.Random(seed)
        for van in SpareVehicles(network).largest_first() * 6:
            tour = Tour(van, tuple(rng.sample([*network.clients, *network.reloads], 3)))
            if set(tour.nodes) & set(network.clients) and checker.stocks.cover([tour]):
                verdicts[verdict := quick_check.verdict(tour)] += 1
                assert verdict in (None, checker.cost(tour) < math.inf), seed
    assert min(verdicts[True], verdicts[False]) > 200
    assert verdicts[None] > 20
