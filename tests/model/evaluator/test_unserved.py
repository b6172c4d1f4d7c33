"""Reasons and remedies, worked by hand. A van drives 1 km a minute."""

import copy
import pickle
from dataclasses import asdict, replace

import pytest

from engine import (
    Denomination,
    InputError,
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
)
from engine.documents.serialising import from_json, to_json
from engine.model.evaluator.reasons.trials import TrialPlan
from engine.model.evaluator.shortfalls import shortfall_notices
from engine.model.freeze import Departure, Freeze, PastLoading
from engine.model.problem import Unserved
from tests.support.remedies import checked_explanations
from tests.support.square import outcome, plan_of, square

HOUR = 60
DEPOT = Site("D", 0, 0, kind="depot")
DAY = VehicleType(count=1, start_min=6 * HOUR, end_min=18 * HOUR)
NIGHT = VehicleType(count=1, start_min=22 * HOUR, end_min=30 * HOUR)
FREE = "It is on no route, though a van is free."


def day(*sites, fleet=(DAY,), split=False, reload=False, locks=None, **security):
    depot = () if any(site.id == "D" for site in sites) else (DEPOT,)
    rules = Rules(split=split, reload=reload, security=Security(**security))
    return Problem((*depot, *sites), tuple(fleet), Planar(), rules=rules, locks=locks or Locks())


def atm(site_id, x, demand=1, **details):
    return Site(site_id, x, 0, demand=demand, **details)


def daily(site, opens, closes):
    return replace(site, open_min=opens * HOUR, close_min=closes * HOUR, is_daily=True)


def van(**details):
    return (VehicleType(**{"count": 1, **details}),)


def said(problem, *paths, vehicle_type="Van"):
    """The reason and remedy of the first unserved stop. Every remedy has to work."""
    routes = enumerate(paths, start=1)
    plan = Plan(
        tuple(Route(f"{vehicle_type} {n}", vehicle_type, tuple(map(Visit, p))) for n, p in routes)
    )
    evaluation = evaluate(problem, plan)
    checked_explanations(evaluation)
    return evaluation.unserved[0].reason, evaluation.unserved[0].remedy


EAST, WEST = atm("A", 40, 60), atm("B", -40, 60)


def test_the_one_van_with_the_key_is_blamed_while_others_stand_idle():
    fleet = (
        VehicleType("Keyed", count=1, capacity=100, has=("K1",)),
        VehicleType("Plain", count=3, capacity=100),
    )
    stops = atm("A", 10, 60, requires=("K1",)), atm("B", 20, 60, requires=("K1",))
    assert said(day(*stops, fleet=fleet), "DAD", vehicle_type="Keyed") == (
        "Only one van has K1, and it cannot fit this stop in. With it, Keyed 1 leaves Depot D "
        "with 120, which is 20 more than it holds.",
        "Give K1 to a van of the type Plain. Or raise the capacity of the type Keyed to 120. "
        "Or add a van of the type Keyed.",
    )


def test_a_short_range_is_blamed_and_reloading_is_not_advised_when_it_is_on():
    problem = day(EAST, WEST, fleet=van(capacity=1000, max_km=100), reload=True)
    assert said(problem, "DAD") == (
        "With it, Van 1 drives 160 km, and may drive 100 km.",
        "Raise the maximum distance to 160 km. Or add a van.",
    )


def test_the_exposure_of_a_shared_trip_is_blamed_in_a_van_that_is_nearly_empty():
    assert said(day(EAST, WEST, fleet=van(capacity=1000), risk_limit=3000), "DAD") == (
        "With it, Van 1 has an exposure of 9,600 cash·km, and the limit is 3,000.",
        "Raise the exposure limit to 9,600 cash·km. Or add a van. Or allow reloading.",
    )


def test_the_fleet_is_called_full_when_it_is():
    assert said(day(EAST, WEST, fleet=van(capacity=100)), "DAD") == (
        "The fleet is full. With it, Van 1 leaves Depot D with 120, which is 20 more than it "
        "holds.",
        "Raise the capacity to 120. Or add a van. Or allow reloading.",
    )


MORNING = daily(atm("A", 30), 9, 10)
LONG_JOB = daily(atm("A", 30, service_min=150), 10, 10)


@pytest.mark.parametrize(
    ("problem", "reason", "remedy"),
    [
        (
            day(replace(MORNING, release_min=11 * HOUR)),
            "The cash is not ready until 11:00; it would have to be 09:30.",
            "Have the cash ready by 09:30. Or keep it open until 11:30.",
        ),
        (
            day(daily(DEPOT, 10, 18), MORNING),
            "Depot D opens at 10:00; it would have to be 09:30.",
            "Open Depot D at 09:30. Or keep it open until 10:30.",
        ),
        (
            day(atm("A", 100), fleet=[replace(DAY, max_duration_min=3 * HOUR)]),
            "The trip takes 3 h 20 min, and a crew may work 3 h 00 min.",
            "Let a crew work 3 h 20 min.",
        ),
        (
            day(daily(atm("A", 30), 5, 6.25)),
            "It closes at 06:15, before anyone can arrive (06:30 on a direct trip).",
            "Keep it open until 06:30. Or start the shift at 05:45.",
        ),
        (
            day(atm("A", 200), fleet=van(break_min=45, max_duration_min=420)),
            "The trip takes 7 h 25 min with the break, and a crew may work 7 h 00 min.",
            "Let a crew work 7 h 25 min.",
        ),
        (
            day(LONG_JOB, fleet=van(break_min=30, break_from_min=660, break_until_min=720)),
            "A crew has to start its break by 12:00, and that makes it late.",
            "Let the break start as late as 12:30. Or keep it open until 11:30.",
        ),
        (
            day(replace(DEPOT, stock=40), EAST),
            "Depot D would give out 60, and holds 40.",
            "Raise the stock of Depot D to 60.",
        ),
        (
            day(atm("A", 10, 0, other_demands={"kg": 1}), fleet=van(other_capacities={"kg": 0.5})),
            "It is too large for any van: 1 kg against a capacity of 0.5.",
            "Raise the capacity to 1 kg.",
        ),
        (
            day(atm("A", 10, 1100), denominations=(Denomination(1, 1, 100),)),
            "ATM A needs at least 11 cassettes, and holds 4.",
            "Lower the demand of ATM A to 400.",
        ),
    ],
)
def test_what_binds_a_stop_alone_is_named_with_the_least_change(problem, reason, remedy):
    assert said(problem) == (reason, remedy)


def test_changes_are_combined_where_none_is_enough_by_itself():
    assert said(day(atm("A", 60, requires=("K1",)), fleet=van(max_km=100))) == (
        "It is too far: there and back is 120 km, and a van may drive 100. It takes a van that has "
        "K1, and there is none.",
        "Raise the maximum distance to 120 km and give K1 to a van.",
    )


@pytest.mark.parametrize("source", [{"kind": "branch", "stock": 500}, {"kind": "depot"}])
def test_a_van_may_drive_out_empty_and_load_near_the_stop(source):
    sites = Site("B", 50, 0, name="B", **source), atm("A", 52, 100)
    problem = day(*sites, fleet=van(capacity=100, depot="D"), reload=True, risk_limit=500)
    assert said(problem)[0] == "It is on no route, though a free van can serve it by way of B."
    assert list(shortfall_notices(problem)) == []


def test_stops_on_a_one_way_loop_are_not_called_too_far():
    roads = TravelMatrix("DAB", [[0, 10, 100], [100, 0, 10], [10, 100, 0]])
    loop = Problem((DEPOT, atm("A", 10), atm("B", 20)), van(max_km=40), roads)
    assert said(loop)[0] == "It is on no route, though a free van can serve it by way of ATM B."
    assert said(replace(loop, fleet=van(max_km=20))) == (
        "By way of ATM B, Van 1 drives 30 km, and may drive 20 km.",
        "Raise the maximum distance to 30 km.",
    )


LARGE, PICKUP = atm("A", 10, 150), atm("A", 10, 0, pickup=150)
TWO_VANS = van(count=2, capacity=100, start_min=490)
KEYED_AND_BIG = VehicleType(count=2, capacity=100, has=("K1",)), VehicleType("Big", capacity=200)
BAG_VANS = van(count=3, other_capacities={"bags": 10})
UNEQUAL_VANS = VehicleType(count=1, capacity=100), VehicleType("Small", count=1, capacity=50)


@pytest.mark.parametrize(
    ("problem", "parts"),
    [
        (day(LARGE, fleet=TWO_VANS, split=True, risk_limit=800), 2),
        (day(LARGE, fleet=TWO_VANS, split=True, curfew_min=540, pavement_limit=10), 2),
        (day(replace(LARGE, requires=("K1",)), fleet=KEYED_AND_BIG), 2),
        (day(LARGE, fleet=UNEQUAL_VANS), 2),
        (day(PICKUP, fleet=TWO_VANS, split=True), 2),
        (day(PICKUP, fleet=van(capacity=100), split=True, reload=True), 2),
        (day(atm("A", 10, 0, other_demands={"bags": 30}), fleet=BAG_VANS, split=True), 3),
    ],
)
def test_a_stop_that_fits_in_parts_is_not_called_too_large(problem, parts):
    assert said(problem)[0] == f"It is on no route, though it fits in {parts} parts."
    assert list(shortfall_notices(problem)) == []


NO_END = replace(NIGHT, end_min=float("inf"), max_duration_min=8 * HOUR)
DAY_AND_NIGHT = DAY, replace(NIGHT, name="Night")
CURFEW = {"curfew_min": 3 * HOUR, "is_curfew_daily": True}
SHORT_DAY = replace(DAY, break_min=45, max_duration_min=HOUR)


@pytest.mark.parametrize(
    "problem",
    [
        day(MORNING, fleet=DAY_AND_NIGHT, **CURFEW),
        day(daily(atm("A", 20), 23, 23.75), fleet=[NO_END], **CURFEW),
        day(daily(DEPOT, 0, 24), daily(atm("A", 10), 22.5, 23.5), fleet=[NIGHT]),
        day(daily(atm("A", 10), 1, 3), fleet=[NO_END]),
        day(daily(DEPOT, 22, 30), daily(atm("A", 10), 1, 3), fleet=van()),
        day(daily(atm("A", 10), 18, 34)),
        day(daily(atm("A", 20, service_min=10), 11, 11.1), fleet=[SHORT_DAY]),
    ],
)
def test_no_time_is_blamed_that_a_free_van_can_keep(problem):
    assert said(problem) == (FREE, "Give it to a van, or solve.")
    assert list(shortfall_notices(problem)) == []


def test_the_night_van_is_free_for_the_next_turn_of_a_window():
    stops = [daily(atm(name, 10, 10), 5, 9) for name in "AB"]
    fleet = [replace(vehicle, capacity=10) for vehicle in DAY_AND_NIGHT]
    assert said(day(*stops, fleet=fleet), "DAD")[0] == FREE


def test_a_stop_that_fits_in_a_route_names_the_van():
    assert said(day(EAST, WEST), "DAD")[0] == "It is on no route, though Van 1 can fit it in."


def test_a_later_curfew_is_not_offered_if_it_would_cut_the_day_vans_day_short():
    stops = daily(atm("A", 10), 14, 15), daily(atm("B", 10, requires=("K",)), 9, 10)
    fleet = DAY, replace(NIGHT, name="Night", end_min=36 * HOUR, has=("K",))
    alone, beside = (
        said(day(*sites, fleet=fleet, **CURFEW), *paths)[1]
        for sites, paths in [(stops[1:], []), (stops, ["DAD"])]
    )
    assert "curfew to 09:00" in alone
    assert "curfew" not in beside


def test_a_larger_van_is_not_offered_if_a_served_stop_could_no_longer_be_split():
    problem = day(atm("A", 10, 150), atm("B", 10, 90), fleet=van(count=2, capacity=100))
    halves = [Route(f"Van {n}", "Van", (Visit("D"), Visit("A", 75), Visit("D"))) for n in (1, 2)]
    (explanation,) = checked_explanations(evaluate(problem, Plan(tuple(halves))))
    assert explanation.advice == "Add a van. Or allow reloading."


def test_locks_are_blamed_where_they_bind():
    two, served = van(count=2, capacity=100), plan_of("DAD").routes
    pinned = day(EAST, WEST, fleet=two, locks=Locks(pins=(Pin("B", "Van 1", "Van"),)))
    reason, remedy = said(pinned, "DAD")
    assert reason.startswith("It is pinned to Van 1, which cannot fit it in. With it, Van 1 leaves")
    assert remedy == "Remove the pin. Or raise the capacity to 120. Or allow reloading."
    paired = day(EAST, WEST, fleet=two, locks=Locks(pairs=(("A", "B"),)))
    assert said(paired)[1] == "Unpair it from ATM B. Or raise the capacity to 120."
    locked = day(EAST, WEST, locks=Locks(routes=served))
    assert said(locked, "DAD") == ("Van 1 is locked.", "Unlock Van 1. Or add a van.")
    at_home = day(EAST, locks=Locks(routes=plan_of("DD").routes))
    assert said(at_home) == ("Van 1 is out of service.", "Put Van 1 back in service. Or add a van.")


def test_a_van_on_the_road_cannot_deliver_what_it_did_not_load():
    out = Departure(plan_of("DA").routes[0], 360, loadings=(PastLoading(360, {"": 60}),))
    assert said(day(EAST, WEST, locks=Locks(freeze=Freeze(380, (out,)))), "DAD") == (
        "No van is free. With it, Van 1 set out at 06:00 with 60 less than this route needs.",
        "Add a van. Or allow reloading.",
    )


def test_a_plan_that_breaks_rules_already_still_gets_remedies_that_break_no_more():
    twice = plan_of("DAD").routes + plan_of("DBD").routes  # Van 1 has both
    (explanation,) = checked_explanations(evaluate(square({"count": 2}), Plan(twice)))
    assert (explanation.reason, explanation.advice) == ("No van is free.", "Add a van.")


def test_counting_the_unserved_stops_makes_no_trial(monkeypatch):
    monkeypatch.setattr(TrialPlan, "tried", lambda *_: pytest.fail("a trial was made"))
    evaluation = outcome(square(), "DAD")
    assert not evaluation.feasible
    assert {stop.label for stop in set(evaluation.unserved)} == {"ATM B", "ATM C"}


@pytest.mark.parametrize(
    "copied",
    [
        lambda stop: stop,
        replace,
        copy.deepcopy,
        lambda stop: pickle.loads(pickle.dumps(stop)),
        lambda stop: Unserved(**asdict(stop)),
        lambda stop: from_json(Unserved, to_json(stop)),
    ],
)
def test_an_unserved_stop_is_a_plain_value_before_it_is_read(copied):
    (stop,) = outcome(square(), "DABD").unserved
    assert copied(stop) == Unserved("C", "ATM C", FREE, "Give it to a van, or solve.")


def test_a_stop_with_no_distances_is_refused_at_once():
    problem = Problem((DEPOT, EAST), van(), TravelMatrix("D", [[0]]))
    with pytest.raises(InputError, match="no row for ATM A"):
        evaluate(problem, Plan())


def test_a_notice_gives_a_limit_as_a_remedy_only_if_it_is_enough():
    notice = "No direct trip can serve ATM A within the exposure limit. "
    assert list(shortfall_notices(day(EAST, risk_limit=9))) == [
        notice + "Raise the limit to 2,400 cash·km."
    ]
    too_far = day(EAST, fleet=van(max_km=50), risk_limit=9)
    assert list(shortfall_notices(too_far)) == [
        notice + "It would have to be at least 2,400 cash·km."
    ]


def test_a_notice_allows_for_cash_that_is_released_late_being_loaded_near_the_stop():
    sites = Site("B", 50, 0, kind="branch"), atm("A", 52, release_min=600)
    assert list(shortfall_notices(day(*sites, reload=True, curfew_min=602))) == []
    (notice,) = shortfall_notices(day(*sites, reload=True, curfew_min=601))
    assert notice.endswith("Move the curfew to 10:02.")


def test_a_branch_takes_no_pickup_and_fills_no_order_of_its_own_in_a_notice():
    sites = Site("B", 50, 0, kind="branch", demand=1, stock=9), atm("A", 50, 0, pickup=1)
    (notice,) = shortfall_notices(day(*sites, reload=True, risk_limit=10))
    assert notice.startswith("No direct trip can serve Branch B and ATM A within the exposure")
