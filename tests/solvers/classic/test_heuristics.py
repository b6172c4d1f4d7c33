"""The papers' heuristics on problems that can be worked by hand."""

from dataclasses import replace

import pytest

from engine import (
    InputError,
    Locks,
    Pin,
    Planar,
    Problem,
    Rules,
    Site,
    TravelMatrix,
    VehicleType,
    evaluate,
    solve,
)
from engine.intake.samples import samples, thesis_samples
from engine.solvers.registry import IMPROVERS
from engine.solvers.stages import stages_of
from tests.support.heuristics import HEURISTICS, quick
from tests.support.square import SITES, plan_of, square


def paths(plan):
    return sorted("".join(visit.id for visit in route.visits) for route in plan.routes)


def one_way_ring():
    """Round D, A, C, B a leg is 1 km, and any other is 10."""
    ids = "DACB"
    km = [[0 if a == b else 1 if a + b in "DACBD" else 10 for b in ids] for a in ids]
    return Problem(SITES, (VehicleType(),), TravelMatrix(list(ids), km))


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_one_way_ring_is_driven_the_right_way(method):
    plan = quick(one_way_ring(), method, improve=["or-opt"] * (method in ("sard", "sadf")))
    assert paths(plan) == ["DACBD"]


@pytest.mark.parametrize("improver", ["2opt", "enhanced-2opt", "or-opt"])
def test_an_improver_uncrosses_a_route_unless_a_window_forbids_it(improver):
    crossed = plan_of("DABCD")
    assert evaluate(square(), solve(square(), improver, start=crossed)).cost == 140
    tight = square(A={"close_min": 30}, B={"close_min": 80})
    assert solve(tight, improver, start=crossed) == crossed


def test_2opt_counts_the_legs_that_it_turns_round():
    assert paths(solve(one_way_ring(), "enhanced-2opt", start=plan_of("DBCAD"))) == ["DACBD"]


def test_an_improver_does_not_save_km_at_a_greater_cost_in_wages():
    windows = {"A": {"close_min": 30}, "C": {"open_min": 110}}
    start = plan_of("DABCD")  # 160 km in 160 min; by way of C it is 140 km, but 180 min
    assert paths(solve(square(**windows), "or-opt", start=start)) == ["DACBD"]
    assert solve(square({"cost_per_hour": 120}, **windows), "or-opt", start=start) == start


def test_interchange_moves_one_stop_or_swaps_two_and_keeps_pins():
    start = plan_of("DABD", "DCD")
    assert evaluate(square(), solve(square(), "interchange", start=start)).cost == 140
    full = square({"capacity": 7}, C={"demand": 3.5}, A={"demand": 3.5})
    assert evaluate(full, solve(full, "interchange", start=start)).cost == 180
    pins = (Pin("A", "Van 1", "Van"), Pin("B", "Van 1", "Van"), Pin("C", "Van 2", "Van"))
    assert solve(replace(square(), locks=Locks(pins=pins)), "interchange", start=start) == start


def test_an_improver_leaves_a_broken_route_alone_and_says_so():
    news, start = [], plan_of("DABCD")
    assert solve(square({"capacity": 5}), "2opt", start=start, on_progress=news.append) == start
    assert news[-1].note == "2-opt leaves alone what breaks a rule: Van 1."


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_forced_pair_stays_back_to_back(method):
    problem = replace(square(), locks=Locks(pairs=(("A", "B"),)))
    plan = quick(problem, method, improve=list(IMPROVERS))
    assert "AB" in "".join(paths(plan))
    assert evaluate(problem, plan).feasible


@pytest.mark.parametrize("method", ["ssa", "sard", "sadf"])
def test_full_loads_go_first_and_vans_largest_first(method):
    fleet = (VehicleType("Small", capacity=5), VehicleType("Large", count=2, capacity=10))
    problem = square(fleet, A={"demand": 14})
    result = evaluate(problem, quick(problem, method))
    loads = [(j.vehicle, [halt.quantity for halt in j.stops]) for j in result.journeys]
    assert loads[0] == ("Large 1", [10])
    assert (loads[1][0], sorted(loads[1][1]), len(loads)) == ("Large 2", [2, 3, 4], 2)


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_short_fleet_drops_the_least_important(method):
    problem = square({"count": 1, "capacity": 5}, A={"priority": 1})
    assert paths(quick(problem, method)) == ["DAD"]


def test_tabu_reloads_at_a_branch():
    far = [Site(name, 100, y, demand=5) for name, y in (("A", 0), ("B", 10))]
    sites = (SITES[0], Site("R", 100, 5, kind="branch"), *far)
    problem = Problem(sites, (VehicleType(capacity=5),), Planar(), rules=Rules(reload=True))
    assert paths(quick(problem, "tabu")) in (["DARBD"], ["DBRAD"])


@pytest.mark.slow
def test_tabu_gets_past_where_the_improvers_stop_and_repeats_for_a_seed():
    problem = samples()[2].open().problem
    settings = {"parameters": {"iterations": 1000}, "seed": 3}
    plan = solve(problem, "tabu", **settings)
    stuck = solve(problem, "tabu", parameters={"iterations": 1}, improve=["interchange", "or-opt"])
    assert evaluate(problem, plan).cost < 774 < evaluate(problem, stuck).cost
    assert solve(problem, "tabu", **settings) == plan


def test_sweep_gives_each_van_a_sector():
    compass = {"E": (9, 1), "N": (-1, 9), "W": (-9, -1), "S": (1, -9)}
    sites = (SITES[0], *(Site(name, *at, demand=1) for name, at in compass.items()))
    problem = Problem(sites, (VehicleType(capacity=2),), Planar())
    for angle, sectors in ((0, ["EN", "SW"]), (90, ["ES", "NW"])):
        plan = solve(problem, "sweep", parameters={"start_angle": angle})
        assert sorted("".join(sorted(path[1:-1])) for path in paths(plan)) == sectors


def test_cavrs_reports_its_four_stages_and_an_improver_adds_one():
    problem, news = samples()[2].open().problem, []
    plan = solve(problem, "cavrs", improve=["2opt"], on_progress=news.append)
    stages = stages_of(problem, news)
    names = ["Savings", "Single-route 2-opt", "Interchange", "Or-opt", "2-opt"]
    costs = [stage.evaluation.cost for stage in stages]
    assert [stage.name for stage in stages] == names
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == evaluate(problem, plan).cost


def test_a_sweep_that_is_stopped_keeps_its_best_and_says_how_far_it_got():
    problem, news, asked = thesis_samples()[0].open().problem, [], iter(range(999))
    plan = solve(problem, "sadf", on_progress=news.append, should_stop=lambda: next(asked) >= 6)
    assert news[-1].note == "There was time for 7 of the 500 settings."
    assert evaluate(problem, plan).cost == pytest.approx(min(t.cost for t in news[-1].trials))


def test_one_parameter_can_be_fixed_while_the_other_is_swept():
    news = []
    solve(square(), "sadf", parameters={"distance_weight": "7"}, on_progress=news.append)
    assert sorted(t.setting["angle_weight"] for t in news[-1].trials) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("problem", "method", "settings", "cause"),
    [
        (
            square(),
            "sard",
            {"parameters": {"root_degree": 0}},
            "whole number from 1 to 50, or sweep",
        ),
        (square(), "sadf", {"parameters": {"angle_weight": 2.5}}, "whole number from 1 to 5"),
        (square(), "ssa", {"parameters": {"restart": "maybe"}}, "yes or no"),
        (square(), "ssa", {"improve": ["3opt"]}, 'no improver "3opt"'),
        (square(), "ssa", {"start": plan_of("DAD")}, "cannot start from a plan"),
        (square(), "2opt", {}, "needs a plan to start from"),
        (square(rules=Rules(split=True)), "savings", {}, "cannot honour split deliveries"),
        (square(rules=Rules(even_hours=True)), "best", {"improve": ["2opt"]}, "2opt cannot honour"),
        (square(extra=[Site(str(n), n, 1) for n in range(3000)]), "ssa", {}, "up to 3,000 stops"),
    ],
)
def test_a_refusal_names_its_cause(problem, method, settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem, method, **settings)
