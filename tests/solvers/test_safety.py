"""Of two plans at one cost, the safer wins."""

import random
from dataclasses import replace
from itertools import permutations, product
from statistics import pvariance

import pytest

from engine import (
    Locks,
    Pin,
    Plan,
    Planar,
    Problem,
    Route,
    Rules,
    Security,
    Site,
    TravelMatrix,
    VehicleType,
    Visit,
    evaluate,
    solve,
)
from engine.editing.past import freeze_at
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from engine.solvers.method import Progress
from engine.solvers.runner import run_methods
from engine.solvers.safety import safest
from engine.solvers.safety.risk import Risk
from engine.solvers.solve_job import SolveJob, SolveUpdate
from tests.support.random_problems import random_problem, with_random_locks, with_random_security

DEPOT = Site("D", 0, 0, kind="depot")
RELOADING = Rules(reload=True)


def day(*sites, van=None, **more):
    return Problem((DEPOT, *sites), (van or VehicleType(),), Planar(), **more)


def plan_of(*paths):
    routes = (tuple(map(Visit, path.split())) for path in paths)
    return Plan(tuple(Route(f"Van {n}", "Van", visits) for n, visits in enumerate(routes, 1)))


def paths(plan):
    return [" ".join(visit.id for visit in route.visits) for route in plan.routes]


def made_safe(problem, *given):
    return paths(safest(problem, plan_of(*given)))


def square(load="demand", **more):
    corners = ("A", 10, 0, 900), ("B", 10, 10, 50), ("C", 0, 10, 50)
    return day(*(Site(name, x, y, **{load: cash}) for name, x, y, cash in corners), **more)


def kerb(**more):
    early = Site("A", 10, 0, demand=10, service_min=10, open_min=480, close_min=510)
    late = Site("B", -10, 0, demand=900, service_min=10, open_min=900, close_min=960)
    return day(early, late, **more)


def test_the_big_drop_comes_first():
    result = evaluate(square(), safest(square(), plan_of("D C B A D")))
    assert (paths(result.plan), result.cost, result.exposure) == (["D A B C D"], 40, 11_500)


def test_the_big_pickup_comes_last():
    assert made_safe(square("pickup"), "D A B C D") == ["D C B A D"]


def test_a_van_that_passes_its_depot_waits_there_and_not_at_the_kerb():
    problem = kerb(rules=RELOADING)
    result = evaluate(problem, safest(problem, plan_of("D A B D")))
    assert (paths(result.plan), result.exposure, result.long_waits) == (["D A D B D"], 9000, ())


def test_without_reloading_the_wait_stays_and_is_reported():
    result = evaluate(kerb(), safest(kerb(), plan_of("D A B D")))
    assert [(wait.site.id, wait.minutes, wait.cash) for wait in result.long_waits] == [
        ("B", 360, 900)
    ]


def test_a_building_gets_one_stop():
    atms = ("A1", 20, 600), ("A2", 10, 300), ("A3", 10, 500)
    problem = day(*(Site(name, x, 0, demand=cash) for name, x, cash in atms))
    result = evaluate(problem, safest(problem, plan_of("D A3 A1 A2 D")))
    assert (paths(result.plan)[0][-4:], result.exposure) == ("A1 D", 20_000)


def test_a_building_gets_one_stop_even_with_no_cash_at_stake():
    problem = day(Site("A", 10, 0), Site("B", 20, 0), Site("C", 10, 0))
    assert Risk.of(evaluate(problem, safest(problem, plan_of("D A B C D"))).journeys).buildings == 3


def test_a_van_collects_after_its_wait():
    problem = day(
        Site("A", 10, 0, demand=10, service_min=5, open_min=480, close_min=490),
        Site("P", 20, 0, pickup=900, service_min=5),
        Site("B", 30, 0, demand=10, service_min=5, open_min=660, close_min=670),
    )
    result = evaluate(problem, safest(problem, plan_of("D A P B D")))
    assert (paths(result.plan), result.exposure) == (["D A B P D"], 18_400)


def test_at_one_exposure_the_van_waits_with_less_on_board():
    problem = day(
        Site("A", 10, 0, demand=1, close_min=10),
        Site("Late", 20, 0, demand=1, open_min=300),
        Site("Big", 20, 0, demand=900),
    )
    assert made_safe(problem, "D A Late Big D") == ["D A Big Late D"]


def test_trips_change_places_so_that_the_break_is_taken_empty():
    van = VehicleType(capacity=9, break_min=30, break_from_min=40, break_until_min=50)
    stops = Site("Far", 100, 0, demand=9), Site("Near", -30, 0, demand=9)
    problem = day(*stops, van=van, rules=RELOADING)
    assert made_safe(problem, "D Far D Near D") == ["D Near D Far D"]


def test_a_stop_on_the_way_of_both_goes_to_the_less_exposed_van():
    sites = ("A", 30, 900), ("B", 20, 100), ("M", 10, 100)
    problem = day(*(Site(name, x, 0, demand=cash) for name, x, cash in sites))
    assert sorted(made_safe(problem, "D M A D", "D B D")) == ["D A D", "D M B D"]
    pinned = replace(problem, locks=Locks(pins=(Pin("M", "Van 1", "Van"),)))
    assert made_safe(pinned, "D M A D", "D B D") == ["D M B D", "D A D"]


def test_even_hours_do_not_get_less_even():
    sites = ("A", 30, 900, 0), ("B", 20, 100, 40), ("M", 10, 100, 20)
    stops = (Site(name, x, 0, demand=cash, service_min=work) for name, x, cash, work in sites)
    problem = day(*stops, rules=Rules(even_hours=True))
    assert made_safe(problem, "D M A D", "D B D") == ["D M A D", "D B D"]


@pytest.mark.parametrize(("stock", "first"), [(200, "D K A D"), (150, "D A D")])
def test_a_branch_on_the_way_gives_what_the_other_vans_leave_of_its_stock(stock, first):
    branch = Site("K", 10, 0, kind="branch", stock=stock)
    problem = day(branch, *(Site(n, 20, 0, demand=100) for n in "AB"), rules=RELOADING)
    assert made_safe(problem, "D A D", "D K B D") == [first, "D K B D"]


def test_a_one_way_loop_is_not_driven_backwards():
    km = [[0, 10, 20], [20, 0, 10], [10, 20, 0]]
    sites = DEPOT, Site("A", 1, 0, demand=1), Site("B", 0, 1, demand=900)
    problem = Problem(sites, (VehicleType(),), TravelMatrix("DAB", km))
    assert made_safe(problem, "D A B D") == ["D A B D"]


@pytest.mark.parametrize(("wage", "path"), [(0, "D B A D"), (60, "D A B D")])
def test_a_slower_way_round_is_taken_only_if_it_costs_no_wages(wage, path):
    minutes = [[0, 10, 20], [20, 0, 10], [10, 20, 0]]
    sites = DEPOT, Site("A", 1, 0, demand=1), Site("B", 0, 1, demand=900)
    travel = TravelMatrix("DAB", [[10] * 3] * 3, minutes)
    problem = Problem(sites, (VehicleType(cost_per_hour=wage),), travel)
    assert made_safe(problem, "D A B D") == [path]


def test_a_cheaper_order_is_left_to_the_method():
    assert evaluate(square(), safest(square(), plan_of("D B A C D"))).cost == pytest.approx(
        20 + 2 * 200**0.5
    )


def test_locked_visits_stay():
    (route,) = plan_of("D C B A D").routes
    begun = replace(route, visits=route.visits[:2])
    for locks in Locks(routes=(route,)), Locks(beginnings=(begun,)), Locks(pairs=(("B", "A"),)):
        assert made_safe(square(locks=locks), "D C B A D") == ["D C B A D"]


def test_no_arrival_is_made_to_repeat():
    security = Security(arrival_gap_min=5, past_arrivals={"A": (10,)})
    problem = square(van=VehicleType(end_min=40), rules=Rules(security=security))
    assert made_safe(problem, "D C B A D") == ["D C B A D"]


def test_every_trip_of_a_long_day_is_turned_round():
    stops = [
        Site(f"{name}{n}", x * (n + 1), y, demand=cash)
        for n in range(60)
        for name, x, y, cash in (("S", 1, 7, 1), ("L", 1, -7, 90))
    ]
    problem = day(*stops, van=VehicleType(capacity=91), rules=RELOADING)
    (path,) = made_safe(problem, "D " + " ".join(f"S{n} L{n} D" for n in range(60)))
    assert all(f"L{n} S{n} D" in path for n in range(60))


@pytest.mark.parametrize("method", ["savings", "sweep"])
def test_solve_returns_the_safer_plan_even_if_it_is_stopped(method):
    for load, path in ("demand", "D A B C D"), ("pickup", "D C B A D"):
        assert paths(solve(square(load), method)) == [path]
    stopped = solve(square(), "2opt", start=plan_of("D C B A D"), should_stop=lambda: True)
    assert paths(stopped) == ["D A B C D"]


def test_a_job_whose_worker_was_ended_gives_the_safer_form_of_its_last_plan():
    job = SolveJob(square(), "savings")
    job.wait()
    job.result, job.messages = None, [SolveUpdate(Progress(1, 1, plan_of("D C B A D")), 40)]
    assert paths(job.best_plan) == ["D A B C D"]


def on_a_grid(problem):
    """Few positions make many ties."""
    if not isinstance(problem.travel, Planar):
        return problem
    sites = (replace(s, x=s.x // 15 * 10, y=s.y // 25 * 10) for s in problem.sites)
    return replace(problem, sites=tuple(sites))


def shuffled_plan(problem, rng):
    """A plan made with no regard for the rules."""
    routes, stops = [], rng.sample(problem.stops, len(problem.stops) - 1)
    for number in range(3):
        van = rng.choice(problem.fleet)
        start, end = rng.choice(problem.depot_pairs(van))
        visits = [Visit(stop.id) for stop in stops[number::3]]
        if problem.reload_sites:
            visits.insert(1, Visit(rng.choice(problem.reload_sites).id, reload=True))
        routes.append(Route(f"Van {number}", van.name, (Visit(start.id), *visits, Visit(end.id))))
    return Plan(tuple(routes))


def loads(result):
    return sorted((h.site.id, h.part) for journey in result.journeys for h in journey.stops)


def faults(result):
    return {fault.id if fault.rule == "arrival" else fault for fault in result.violations}


@pytest.mark.parametrize("block", range(4))
def test_never_dearer_never_a_new_violation_never_more_exposed(block):
    changed = 0
    for seed in range(25 * block, 25 * block + 25):
        problem = on_a_grid(random_problem(seed, 9))
        problem = with_random_security(problem, seed) if seed % 3 == 0 else problem
        plan = shuffled_plan(problem, random.Random(seed))
        if seed % 4:
            plan = run_methods(problem, parameters={"iterations": 30}, workers=1)
        if seed % 4 == 2:
            problem = with_random_locks(problem, plan, seed // 4)
        if seed % 4 == 3:
            problem = replace(problem, locks=Locks(freeze=freeze_at(evaluate(problem, plan), 90)))
        before, after = evaluate(problem, plan), evaluate(problem, safest(problem, plan))
        assert after.cost == pytest.approx(before.cost, rel=1e-8), seed
        assert loads(after) == loads(before), seed
        assert faults(after) <= faults(before), seed
        assert after.plan == plan or Risk.of(after.journeys).is_below(Risk.of(before.journeys))
        if problem.rules.even_hours and plan.routes:
            hours = ([j.timetable.duration_min for j in r.journeys] for r in (after, before))
            assert pvariance(next(hours)) <= pvariance(next(hours)) + 1e-6, seed
        assert safest(problem, plan) == after.plan, seed
        changed += after.plan != plan
    assert changed >= 3  # or the test would show nothing


def tiny_day(seed):
    rng = random.Random(seed)

    def stop(name):
        opens = rng.choice([0, 0, 0, 60, 120])
        loads = {rng.choice(["demand", "demand", "pickup"]): rng.choice([1, 2, 5, 9])}
        point = 10 * rng.randint(-1, 2), 10 * rng.randint(0, 1)
        return Site(name, *point, **loads, open_min=opens, close_min=opens + rng.choice([60, 999]))

    van = VehicleType(count=2, capacity=rng.choice([10, 15, 40]))
    return day(*map(stop, "ABCE"), van=van, rules=Rules(reload=rng.random() < 0.5))


def cheapest_plans(problem):
    """Every plan of the least cost that serves all, with the fewest vans."""
    found, known = [], {}
    for order in permutations(stop.id for stop in problem.stops):
        gaps = [" ", " D|D ", *([" D "] if problem.rules.reload else [])]
        for chosen in product(gaps, repeat=len(order) - 1):
            text = "".join(a + b for a, b in zip(order, (*chosen, " D"), strict=True))
            routes = f"D {text}".split("|")
            for path in set(routes) - known.keys():
                journey = evaluate_route(problem, plan_of(path).routes[0])
                known[path] = 1e9 if route_violations(problem, journey) else journey.cost
            if len(routes) <= 2 and routes == sorted(routes):
                found.append(((round(sum(map(known.get, routes)), 6), len(routes)), routes))
    least = min(key for key, _ in found)
    return [plan_of(*routes) for key, routes in found if key == least and least[0] < 1e9]


def share_that_reaches_the_least_exposure(seeds):
    reached = []
    for problem in map(tiny_day, seeds):
        plans = cheapest_plans(problem)
        exposures = [evaluate(problem, plan).exposure for plan in plans]
        if plans and max(exposures) > min(exposures) + 1e-6:
            worst = plans[exposures.index(max(exposures))]
            reached.append(
                evaluate(problem, safest(problem, worst)).exposure < min(exposures) + 1e-6
            )
    return sum(reached), len(reached)


@pytest.mark.slow
def test_from_the_most_exposed_of_the_cheapest_plans_it_nearly_always_reaches_the_least():
    reached, days = share_that_reaches_the_least_exposure(range(40))
    assert days >= 15
    assert reached >= 0.9 * days
