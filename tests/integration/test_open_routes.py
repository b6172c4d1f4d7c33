"""Routes that end at their last stop, through the evaluator, the search, the editor and outputs."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from engine import (
    InputError,
    Locks,
    Plan,
    Planar,
    Problem,
    Route,
    Rules,
    Site,
    VehicleType,
    Visit,
    evaluate,
    lower_bound,
    solve,
)
from engine.editing.insertions import best_insertions
from engine.editing.past import freeze_at
from engine.editing.roster import Roster
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.model.direct_trips import direct_trips
from engine.outputs.geojson_export import plan_geojson
from engine.outputs.scene import scene_of_plan, shaded_by_cash
from engine.outputs.tables import TimeOfDay, crew_rows
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.safety import safest
from engine.tables.source import Source
from engine.week.model import WeekTerms
from engine.week.planning import prepare
from tests.solvers.test_properties import assert_sound, has_few_plans, searched
from tests.support.brute_force import brute_force, most_empty_trips, rank
from tests.support.random_problems import mixed_day

DEPOT = Site("D", 0, 0, kind="depot")
A, B = Site("A", 10, 0, demand=1, service_min=5), Site("B", 30, 0, demand=1, service_min=5)
OPEN = VehicleType(count=1, returns=False)


def day(*fleet, sites=(DEPOT, A, B), **fields):
    return Problem(sites, fleet or (OPEN,), Planar(), **fields)


def plan_of(ids):
    return Plan((Route("Van 1", "Van", tuple(map(Visit, ids))),))


def solved(problem):
    return evaluate(problem, solve(problem, workers=1, parameters={"iterations": 2000}))


def with_open_routes(problem, seed):
    """For odd seeds only the first vehicle type stays out."""
    fleet = [replace(van, returns=False, end_depot=None) for van in problem.fleet]
    return replace(problem, fleet=(fleet[0], *(problem.fleet if seed % 2 else fleet)[1:]))


def test_nothing_is_counted_after_the_last_stop():
    result = evaluate(day(replace(OPEN, cost_per_hour=60)), plan_of("DABD"))
    assert (result.distance_km, result.latest_return_min, result.cost) == (30, 40, 70)


def test_the_depot_may_close_before_the_day_ends():
    sites = replace(DEPOT, close_min=5), A, B
    assert evaluate(day(sites=sites), plan_of("DABD")).feasible
    assert solved(day(sites=sites)).cost == 30
    assert not evaluate(day(VehicleType(), sites=sites), plan_of("DABD")).feasible


def test_the_shift_lasts_until_the_last_service_ends():
    assert evaluate(day(replace(OPEN, end_min=40)), plan_of("DABD")).feasible
    (fault,) = evaluate(day(replace(OPEN, end_min=39)), plan_of("DABD")).violations
    assert fault.message.startswith("Van 1 finishes 1 min after its shift ends")
    assert direct_trips(day(replace(OPEN, end_min=40)), [B])[0].last_min == 35


def test_only_the_last_trip_is_open():
    result = solved(day(replace(OPEN, capacity=1), rules=Rules(reload=True)))
    assert (result.feasible, result.cost) == (True, 10 + 10 + 30)


def test_a_pickup_takes_a_van_that_returns():
    sites = DEPOT, A, replace(B, pickup=1)
    (fault,) = evaluate(day(sites=sites), plan_of("DABD")).violations
    assert (fault.rule, fault.id) == ("open_route", "B")
    result = solved(day(OPEN, VehicleType("Collector"), sites=sites))
    assert (result.feasible, result.cost) == (True, 60)


def test_the_remedy_for_a_pickup_is_to_return():
    (stop,) = solved(day(sites=(DEPOT, A, replace(B, pickup=1)))).unserved
    assert stop.reason == "ATM B has a pickup, and a van does not return to a depot."
    assert "return to a depot" in stop.remedy


def test_a_return_that_would_break_another_route_is_no_remedy():
    sites = DEPOT, replace(A, pickup=1), B
    problem = day(replace(OPEN, count=2, max_km=30), sites=sites)
    (stop,) = evaluate(problem, plan_of("DBD")).unserved
    assert stop.remedy != "Let the vans return to a depot."


def test_an_end_depot_is_refused():
    with pytest.raises(InputError, match="an end depot, but does not return"):
        replace(OPEN, end_depot="D")


@pytest.mark.parametrize("method", sorted({*METHODS, *IMPROVERS} - {"best"}))
def test_every_other_method_refuses(method):
    with pytest.raises(InputError, match="cannot honour routes that end at their last stop"):
        solve(day(), method)


def test_no_bound_is_given():
    assert lower_bound(day(), plan_of("DABD")) is None


def test_a_freeze_is_refused_once_the_van_is_out():
    freeze = freeze_at(evaluate(day(), plan_of("DABD")), 12)
    with pytest.raises(InputError, match="cannot be frozen once Van 1 has set out"):
        day(locks=Locks(freeze=freeze))


def test_a_week_is_refused():
    path = Path(__file__).parents[1] / "intake" / "vrplib" / "open-routes.vrp"
    draft = Draft(SitesFile(Source(path.name, path.read_bytes())))
    with pytest.raises(InputError, match="A week cannot be planned with routes that end"):
        prepare(draft, WeekTerms(), None)


def test_the_safety_pass_keeps_the_cost_and_drops_the_large_amount_first():
    sites = DEPOT, Site("A", 30, 40, demand=1), Site("B", 30, -40, demand=9)
    assert safest(day(sites=sites), plan_of("DABD")) == plan_of("DBAD")
    assert safest(day(sites=(DEPOT, A, replace(B, demand=9))), plan_of("DABD")) == plan_of("DABD")


def test_the_editor_prices_an_insertion_without_the_drive_back():
    (best,) = best_insertions(Roster(day(), plan_of("DAD")), Visit("B"), most=1)
    assert (best.after, best.km) == (A, 20)


def test_no_leg_is_drawn_back_to_the_depot():
    result = evaluate(day(), plan_of("DABD"))
    (path,) = shaded_by_cash(scene_of_plan(result), result).paths
    assert [leg[-1] for leg in path.legs] == [(10, 0), (30, 0)]
    assert len(path.shades) == 2
    line = json.loads(plan_geojson(result))["features"][0]
    assert line["geometry"]["coordinates"] == [[0, 0], [10, 0], [30, 0]]


def test_the_crews_sheet_finishes_at_the_last_stop():
    rows = crew_rows(day(), evaluate(day(), plan_of("DABD")).journeys[0])
    assert [row["Action"] for row in rows] == ["Load", "Serve", "Serve", "Finish"]
    assert (rows[-1]["Site"], rows[-1]["Leave"]) == (None, TimeOfDay(40))


@pytest.mark.slow
def test_the_search_breaks_no_rule_and_its_cost_is_the_evaluators():
    for seed in range(150):
        closed = mixed_day(seed, 3 + seed % 12)
        start = searched(closed, 50)[0].plan if seed % 3 == 0 else None
        result, cost = searched(with_open_routes(closed, seed), 300, start)
        assert_sound(result, seed, but_for=["arrival"])
        if not closed.has_several_turns:  # among several, the evaluator makes its own choice
            assert cost == pytest.approx(result.cost, rel=1e-6, abs=1e-5), seed
        safer = evaluate(result.problem, safest(result.problem, result.plan))
        assert_sound(safer, seed, but_for=["arrival"])
        assert safer.cost == pytest.approx(result.cost), seed
        assert all(stop.reason for stop in result.unserved), seed


@pytest.mark.slow
def test_tiny_days_match_brute_force():
    without = "even_hours", "split", "large"
    days = {seed: mixed_day(seed, 3, without=without, is_tiny=True) for seed in range(60)}
    for seed in (seed for seed in days if has_few_plans(days[seed])):
        problem = with_open_routes(days[seed], seed // 2)
        found = searched(problem, 6000)[0]
        optimum = rank(brute_force(problem, max(1, most_empty_trips(found))))
        if found.violations:  # it serves more than any plan that keeps every arrival apart
            assert rank(found)[:-1] < optimum[:-1], seed
        else:
            assert rank(found) == pytest.approx(optimum), seed
