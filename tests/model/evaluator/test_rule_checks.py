"""Each rule with a case that just holds and one that just fails, worked by hand."""

import pytest

from engine import InputError, Plan, Route, Rules, Site, Visit, evaluate
from tests.support.square import broken, outcome, plan_of, square

BRANCH = Site("R", 15, 20, kind="branch")
SECOND_DEPOT = Site("E", 60, 40, kind="depot")


def test_capacity_holds_the_sum_of_a_trip():
    assert broken(square({"capacity": 9}), "DACBD") == []
    assert broken(square({"capacity": 8.99}), "DACBD") == [("capacity", "D")]


def test_capacity_in_lira_notices_one_lira_too_many():
    problem = square({"capacity": 18_000_000}, A={"demand": 17_999_996})
    assert broken(problem, "DACBD") == [("capacity", "D")]


def test_a_pickup_rides_on_top_of_the_deliveries_still_aboard():
    problem = square({"capacity": 10}, A={"pickup": 6})
    assert broken(problem, "DBCAD") == []  # 9, 6, 4, 6
    assert broken(problem, "DACBD") == [("capacity", "A")]  # 9, 11


def test_each_load_dimension_has_its_own_limit():
    loads = {site: {"other_demands": {"kg": 50}} for site in "AB"}
    assert broken(square({"other_capacities": {"kg": 100}}, **loads), "DACBD") == []
    (fault,) = outcome(square({"other_capacities": {"kg": 99}}, **loads), "DACBD").violations
    assert "100 kg, which is 1 more than it holds" in fault.message


def test_a_window_limits_the_start_of_service_not_its_end():
    assert broken(square(C={"close_min": 70, "service_min": 30}), "DACBD") == []
    (fault,) = outcome(square(C={"close_min": 45, "name": "Levent"}), "DACBD").violations
    assert fault.message == "Van 1 reaches Levent 25 min after it closes."


def test_a_shift_limits_the_return():
    assert broken(square({"start_min": 480, "end_min": 620}), "DACBD") == []
    assert broken(square({"start_min": 480, "end_min": 619}), "DACBD") == [("shift", None)]


def test_a_depot_closes_too():
    assert broken(square(D={"close_min": 139}), "DACBD") == [("window", "D")]


def test_the_longest_day_counts_from_the_real_start():
    late_stop = {"open_min": 600}
    assert broken(square({"max_duration_min": 140}, A=late_stop), "DACBD") == []
    assert broken(square({"max_duration_min": 139}, A=late_stop), "DACBD") == [("shift", None)]


def test_maximum_distance():
    assert broken(square({"max_km": 140}), "DACBD") == []
    assert broken(square({"max_km": 139}), "DACBD") == [("max_km", None)]


def test_a_break_cannot_start_in_the_middle_of_a_job():
    fleet = {"break_min": 30, "break_from_min": 100, "break_until_min": 110}
    assert broken(square(fleet, D={"service_min": 110}), "DAD") == []
    assert broken(square(fleet, D={"service_min": 111}), "DAD") == [("break", None)]


def test_the_fleet_has_only_so_many_vans():
    assert broken(square({"count": 2}), "DAD", "DBCD") == []
    assert broken(square({"count": 1}), "DAD", "DBCD") == [("fleet", None)]


def test_a_van_has_one_route():
    routes = plan_of("DAD").routes + plan_of("DBCD").routes
    assert [fault.rule for fault in evaluate(square(), Plan(routes)).violations] == ["fleet"]


def test_a_van_returns_to_its_depot_unless_it_has_an_end_depot():
    assert broken(square(extra=[SECOND_DEPOT]), "ECE") == []
    assert broken(square(extra=[SECOND_DEPOT]), "DCE") == [("depot", "E")]
    assert broken(square({"depot": "D", "end_depot": "E"}, extra=[SECOND_DEPOT]), "DCE") == []
    assert broken(square({"depot": "E"}, extra=[SECOND_DEPOT]), "DCE") == [("depot", "D")]


def test_reloading_needs_leave_and_resets_the_load():
    small = {"capacity": 5}
    assert broken(square(small, Rules(reload=True), [BRANCH]), "DARBCD") == []
    assert broken(square(small, extra=[BRANCH]), "DARBCD") == [("reload", "R")]
    at_depots = Rules(reload=True, reload_at_branches=False)
    assert broken(square(small, at_depots, [BRANCH]), "DARBCD") == [("reload", "R")]


def test_a_stop_is_visited_once():
    assert broken(square(), "DAD", "DACBD") == [("duplicate", "A")]


def test_a_stop_gets_its_whole_demand():
    short = Plan((Route("Van 1", "Van", (Visit("D"), Visit("A", 3), Visit("D"))),))
    (fault,) = evaluate(square(), short).violations
    assert (fault.rule, fault.message) == ("quantity", "ATM A gets 3, and asks for 4.")


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        (plan_of("DZD"), 'no site with the id "Z"'),
        (plan_of("DAD", vehicle_type="Bus"), 'no vehicle type "Bus"'),
        (plan_of("ACD"), "must start and end at a depot"),
    ],
)
def test_a_plan_for_another_problem_is_refused(plan, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(square(), plan)


@pytest.mark.parametrize(
    ("split", "parts", "rules"),
    [
        (True, (1, 3), []),
        (False, (1, 3), ["duplicate"]),
        (True, (1, 2), ["quantity"]),
        (True, (1.5, 2.5), ["quantity"]),
    ],
)
def test_a_split_needs_leave_and_adds_up_in_whole_units(split, parts, rules):
    routes = (Route(f"{part}", "Van", (Visit("D"), Visit("A", part), Visit("D"))) for part in parts)
    evaluation = evaluate(square(rules=Rules(split=split)), Plan(tuple(routes)))
    assert [fault.rule for fault in evaluation.violations] == rules
