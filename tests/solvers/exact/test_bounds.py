"""No bound is above a plan that the evaluator accepts, whatever its cuts, trips and turns."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations, product

import pytest

from engine import (
    Planar,
    Problem,
    Route,
    Rules,
    Site,
    TravelMatrix,
    VehicleType,
    Visit,
    evaluate,
    lower_bound,
    solve,
)
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.optimality import proving_bound, verdict
from engine.model.evaluator.rule_checks import PLAN_RULES, route_violations
from engine.solvers.exact.threshold.routing import ClusterRouting
from engine.solvers.integer_program import Deadline
from engine.solvers.stages import proved_bound, stages_of
from tests.support.daily_problems import daily_problem
from tests.support.square import outcome, plan_of, square

EXACT = ("milp", "set-covering")
DEPOT = Site("D", 0, 0, kind="depot")


def proved(problem, method, start=None):
    news, parameters = [], {"warm": False} if method in EXACT else {}
    settings = {"seconds": 600, "parameters": parameters, "start": start}
    plan = solve(problem, method, on_progress=news.append, **settings)
    return evaluate(problem, plan), proved_bound(stages_of(problem, news))


def with_reloads(problem, visits):
    """The visits with up to two reloads anywhere, so also with trips that have no stop."""
    reloads = [Visit(site.id, reload=True) for site in problem.reload_sites]
    for count in range(3):
        for places in combinations_with_replacement(range(len(visits) + 1), count):
            for chosen in product(reloads, repeat=count):
                longer = list(visits)
                for place, reload in reversed(list(zip(places, chosen, strict=True))):
                    longer.insert(place, reload)
                yield longer


def least_cost(found):
    """The least cost of any plan of two vans for the same stops, each in one visit or two."""
    problem, ceiling = found.problem, found.cost + 1e-6
    vans = [vehicle for vehicle in problem.fleet for _ in range(vehicle.count)]
    row = {site.id: number for number, site in enumerate(problem.sites)}
    km = problem.travel.matrix(problem.sites).km.tolist()

    @cache
    def journeys(number, calls):
        van, kept = vans[number], []
        for (start, end), order in product(problem.depot_pairs(van), set(permutations(calls))):
            for between in with_reloads(problem, order):
                visits = (Visit(start.id), *between, Visit(end.id))
                length = sum(km[row[a.id]][row[b.id]] for a, b in pairwise(visits))
                if van.fixed_cost + length * (1 + van.cost_per_hour / 60) <= ceiling:
                    journey = evaluate_route(problem, Route(str(number), van.name, visits))
                    kept += [] if route_violations(problem, journey) else [journey]
        return kept

    def cuts(stop):
        size = int(stop.order_size) if problem.may_split(stop) else 0
        halves = ((Visit(stop.id, n), Visit(stop.id, size - n)) for n in range(1, size // 2 + 1))
        return [(Visit(stop.id),), *halves]

    least = found.cost
    for parts in product(*(cuts(stop) for stop in problem.stops if stop.id in found.served)):
        visits = [visit for part in parts for visit in part]
        for owners in product((0, 1), repeat=len(visits)):
            calls = [
                tuple(v for v, o in zip(visits, owners, strict=True) if o == n) for n in (0, 1)
            ]
            for plan in product(*(journeys(n, own) for n, own in enumerate(calls) if own)):
                cost = sum(journey.cost for journey in plan)
                if cost < least and not any(any(rule(problem, plan)) for rule in PLAN_RULES):
                    least = cost
    return least


@pytest.mark.slow
def test_no_bound_or_proof_is_above_the_least_cost():
    seen = Counter()
    for seed in range(56):
        problem = daily_problem(seed, 2, without=["oversize"] if seed % 3 else [], vans=2)
        found, proof = proved(problem, EXACT[seed % 2])
        assert found.violations == (), seed
        if found.journeys:
            least = least_cost(found)
            assert max(proof or 0, lower_bound(problem, found.plan)) <= least + 1e-6, seed
            seen["proved" if (proof or 0) >= proving_bound(least) else "open"] += 1
    assert seen["proved"] > 30
    assert seen["open"] > 3


@pytest.mark.parametrize("method", EXACT)
def test_stops_that_can_be_served_only_together_are(method):
    sites = DEPOT, *(Site(name, 0, 0, demand=1) for name in "ABC")
    km = [[0, 10, 99, 99], [99, 0, 10, 99], [99, 99, 0, 10], [10, 99, 99, 0]]
    problem = Problem(sites, (VehicleType(count=1, max_km=40),), TravelMatrix("DABC", km))
    found, bound = proved(problem, method)
    assert (found.plan, verdict(found, bound)) == (plan_of("DABCD"), "Proved optimal")


@pytest.mark.parametrize("method", EXACT)
def test_each_depot_gives_out_no_more_than_its_stock(method):
    sites = (
        replace(DEPOT, stock=100),
        Site("E", 40, 0, kind="depot", stock=1000),
        Site("A", 10, 0, demand=100),
        Site("B", 0, 10, demand=100),
    )
    found, bound = proved(Problem(sites, (VehicleType(capacity=100),), Planar()), method)
    assert (found.feasible, found.cost, verdict(found, bound)) == (True, 80, "Proved optimal")


@pytest.mark.parametrize("method", EXACT)
def test_a_van_drives_out_empty_to_the_branch_that_has_the_cash(method):
    sites = replace(DEPOT, stock=0), Site("R", 0, 40, kind="branch"), Site("A", 30, 0, demand=5)
    problem = Problem(sites, (VehicleType(),), Planar(), rules=Rules(reload=True))
    found, bound = proved(problem, method)
    assert (found.feasible, found.cost, verdict(found, bound)) == (True, 120, "Proved optimal")


@pytest.mark.parametrize("method", EXACT)
def test_a_nearer_branch_does_not_hide_the_depot_that_takes_the_pickups(method):
    stops = Site("A", 49, 0, pickup=100), Site("B", 51, 0, pickup=100)
    sites, fleet = (
        (DEPOT, Site("R", 50, 0, kind="branch"), *stops),
        (VehicleType(count=1, capacity=100),),
    )
    found, bound = proved(Problem(sites, fleet, Planar(), rules=Rules(reload=True)), method)
    assert (found.feasible, found.cost, verdict(found, bound)) == (True, 200, "Proved optimal")


@pytest.mark.parametrize("method", [*EXACT, "threshold"])
def test_a_day_van_and_a_night_van_each_meet_their_own_turn(method):
    fleet = (
        VehicleType("Day", count=1, capacity=4, start_min=480, end_min=1020),
        VehicleType("Night", count=1, capacity=5, start_min=1320, end_min=1800),
    )
    early = {"open_min": 300, "close_min": 540, "is_daily": True}
    problem = square(fleet, A=early, B=early, C=early | {"open_min": 240})
    found, bound = proved(problem, method, start=solve(problem, "savings"))
    assert (found.feasible, found.cost, verdict(found, bound)) == (True, 180, "Proved optimal")


def test_the_bound_allows_for_any_cut_of_an_oversize_stop():
    fleet = VehicleType("Truck", capacity=100, fixed_cost=1000), VehicleType(capacity=60)
    problem = Problem((DEPOT, Site("A", 10, 0, demand=120)), fleet, Planar())
    full_loads_first, proof = proved(problem, "milp")
    assert (full_loads_first.cost, proof) == (1040, None)
    assert lower_bound(problem, full_loads_first.plan) == pytest.approx(40)


def test_model_ipm_splits_a_pickup_to_save_a_van():
    stops = {name: {"demand": 0, "pickup": 4} for name in "ABC"}
    problem = square({"capacity": 6, "count": 3, "fixed_cost": 50}, Rules(split=True), **stops)
    cluster = ClusterRouting(outcome(problem, "DAD", "DBD", "DCD"))
    cluster.route(Deadline(600), workers=1)
    assert (cluster.best.cost, cluster.best.feasible, cluster.is_proved) == (340, True, True)
