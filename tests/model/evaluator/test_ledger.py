"""Cash is conserved: stocks, pickups, shared loads and past loadings, and the ledger of them."""

import random
from dataclasses import astuple, replace

import pytest

from engine import Locks, Plan, Route, VehicleType, Visit, evaluate
from engine.model.freeze import Departure, Freeze, PastLoading
from tests.support.cash_days import VAN, at, line
from tests.support.daily_problems import daily_problem, random_route
from tests.support.square import broken, outcome, plan_of

RELOAD = Visit("R", reload=True)
TWO_VANS = (replace(VAN, count=2),)


def driving(problem, *routes):
    """Each route is its visits between two at the depot D."""
    ends = (Visit("D"),)
    plan = tuple(
        Route(f"Van {n}", "Van", ends + visits + ends) for n, visits in enumerate(routes, 1)
    )
    return evaluate(problem, Plan(plan))


def faults(result):
    return [(fault.rule, fault.id) for fault in result.violations]


def accounts(result):
    return {each.site.id: (each.went_out, each.came_in) for each in result.ledger.sites}


def cash_on_board(result):
    return [halt.on_board[""] for halt in result.journeys[0].halts]


@pytest.mark.parametrize(("stock", "expected"), [(120, []), (119, [("stock", "D")])])
def test_a_depots_stock_holds_over_all_vans(stock, expected):
    stops = at("A", 10, demand=60), at("B", 20, demand=60)
    assert broken(line(at("D", 0, stock=stock), *stops, fleet=TWO_VANS), "DAD", "DBD") == expected


@pytest.mark.parametrize(
    ("stock", "is_enough"), [(None, True), (100, True), (30, False), (0, False)]
)
def test_a_van_reloads_no_more_than_a_branch_holds(stock, is_enough):
    sites = at("R", 50, stock=stock), at("A", 49, demand=100), at("B", 51, demand=100)
    result = outcome(line(*sites, reload=True), "DARBD")
    assert faults(result) == ([] if is_enough else [("stock", "R")])
    assert accounts(result) == {"D": (100, 0), "R": (100, 0)}


def test_a_branch_that_orders_cash_has_none_to_give_unless_it_lists_a_stock():
    def passed_on(**stock):
        problem = line(at("R", 50, demand=100, **stock), at("A", 51, demand=100), reload=True)
        return driving(problem, (Visit("R"), RELOAD, Visit("A")))

    assert faults(passed_on()) == [("stock", "R")]
    assert faults(passed_on(stock=100)) == []
    assert accounts(passed_on(stock=100)) == {"D": (100, 0), "R": (100, 100)}


@pytest.mark.parametrize("stock", [None, 1000])
def test_no_branch_fills_its_own_order(stock):
    problem, load = line(at("R", 50, demand=200, stock=stock), reload=True), Visit("R", 100)
    assert faults(driving(problem, (load, RELOAD, load))) == [("stock", "R")]
    assert driving(problem, (load, Visit("D"), load)).feasible


def test_a_branch_that_orders_bags_gives_cash_but_no_bags():
    bags = {"other_demands": {"bags": 2}}
    problem = line(at("R", 50, **bags), at("A", 51, demand=9), at("B", 52, **bags), reload=True)
    assert faults(driving(problem, (Visit("R"), RELOAD, Visit("A")))) == []
    assert faults(driving(problem, (Visit("R"), RELOAD, Visit("B")))) == [("stock", "R")]


def test_pickups_stay_on_board_past_a_branch_and_reach_a_depot():
    sites = at("R", 50), at("A", 49, pickup=60), at("B", 51, demand=30, pickup=50)
    problem = line(*sites, reload=True)
    past_the_branch, by_the_depot = outcome(problem, "DARBD"), outcome(problem, "DADBD")
    assert cash_on_board(past_the_branch) == [0, 60, 90, 110, 0]
    assert faults(past_the_branch) == [("capacity", "B")]
    assert accounts(past_the_branch) == {"D": (0, 110), "R": (30, 0)}
    assert (cash_on_board(by_the_depot), by_the_depot.feasible) == ([0, 60, 30, 50, 0], True)
    assert accounts(by_the_depot) == {"D": (30, 110)}


def test_a_pickup_is_shared_in_whole_units_that_add_up():
    problem = line(at("A", 10, pickup=150), fleet=TWO_VANS)

    def shared(*parts):
        return driving(problem, *((Visit("A", part),) for part in parts))

    assert shared(100, 50).feasible
    assert [each.collected for each in shared(100, 50).ledger.vehicles] == [100, 50]
    assert accounts(shared(100, 50)) == {"D": (0, 150)}
    assert faults(shared(100, 40)) == faults(shared(74.5, 75.5)) == [("quantity", "A")]
    assert faults(shared(110, 40)) == [("capacity", "A")]


def test_a_pickup_that_fits_one_van_is_shared_only_with_splitting_on():
    halves = (Visit("A", 40),), (Visit("A", 40),)
    plain, split = (line(at("A", 10, pickup=80), fleet=TWO_VANS, split=on) for on in (False, True))
    assert faults(driving(plain, *halves)) == [("duplicate", "A")]
    assert driving(split, *halves).feasible


def test_bags_are_shared_and_are_not_cash():
    fleet = (VehicleType(other_capacities={"bags": 10}),)
    result = driving(
        line(at("A", 10, other_demands={"bags": 30}), fleet=fleet), *[(Visit("A", 10),)] * 3
    )
    assert result.feasible
    assert result.journeys[0].stops[0].delivered == pytest.approx({"": 0, "bags": 10})
    assert accounts(result) == {"D": (0, 0)}


def frozen(problem, driven, *loadings, until_min=30):
    (route,) = plan_of(driven).routes
    departure = Departure(route, loadings[0].start_min, loadings=loadings)
    return replace(problem, locks=Locks(freeze=Freeze(until_min, (departure,))))


def test_what_was_loaded_stays_loaded_and_comes_back():
    stops = at("A", 40, demand=30, other_demands={"bags": 1}), at("B", 50, demand=50)
    result = outcome(frozen(line(*stops), "DA", PastLoading(0, {"": 80, "bags": 3})), "DAD")
    assert (cash_on_board(result), faults(result)) == ([80, 50, 0], [])
    assert result.journeys[0].halts[-1].handed_in == {"": 50, "bags": 2}
    assert astuple(result.ledger.vehicles[0]) == ("Van 1", 80, 0, 30, 50, 0)


def test_a_van_that_is_out_delivers_only_what_it_has_or_fetches():
    problem = line(at("A", 40, demand=30), at("B", 50, demand=50), reload=True)
    problem = frozen(problem, "DA", PastLoading(0, {"": 30}))
    short = outcome(problem, "DABD")
    assert (faults(short), short.ledger.vehicles[0].short) == ([("lock", None)], 50)
    assert outcome(problem, "DADBD").feasible


def test_a_past_reload_keeps_its_time_and_counts_against_the_stock():
    sites = (
        at("R", 10, stock=60),
        at("A", 5, demand=9),
        at("B", 40, demand=20),
        at("C", 50, demand=30),
    )
    loadings = PastLoading(0, {"": 9}), PastLoading(25, {"": 50})
    problem = frozen(line(*sites, fleet=TWO_VANS, reload=True), "DARB", *loadings)
    result = outcome(problem, "DARBD", "DRCD")
    assert result.journeys[0].halts[2].start_min == 25
    assert (accounts(result), faults(result)) == ({"D": (9, 30), "R": (80, 0)}, [("stock", "R")])


def test_the_ledger_balances_for_any_plan_frozen_or_not():
    for seed in range(150):
        rng, problem = random.Random(seed), daily_problem(seed, 6)
        shares = problem.stops[:3], problem.stops[3:]
        routes = [random_route(problem, rng, f"Van {n}", own) for n, own in enumerate(shares)]
        if seed % 2:
            loading = PastLoading(500, {"": rng.randint(0, 15)})
            out = Departure(
                replace(routes[0], visits=routes[0].visits[:1]), 500, loadings=(loading,)
            )
            problem = replace(problem, locks=Locks(freeze=Freeze(510, (out,))))
        ledger = evaluate(problem, Plan(tuple(routes))).ledger
        for van in ledger.vehicles:
            assert van.loaded + van.collected + van.short == van.delivered + van.returned, seed
        given = sum(site.went_out for site in ledger.sites) + ledger.collected_elsewhere
        taken = sum(site.came_in for site in ledger.sites) + ledger.delivered_elsewhere
        assert given + sum(van.short for van in ledger.vehicles) == taken, seed
        assert sum(van.delivered for van in ledger.vehicles) == sum(s.demand for s in problem.stops)
