"""VRPLIB files with mixed fleets, several depots, and types whose rules are not kept."""

from pathlib import Path

import pytest

from engine import InputError, evaluate, read_problem, solve

FILES = Path(__file__).with_name("vrplib")


@pytest.fixture
def changed(tmp_path):
    def read(name, old, new):
        text = (FILES / f"{name}.vrp").read_text()
        assert old in text
        (path := tmp_path / "changed.vrp").write_text(text.replace(old, new))
        return read_problem(path)

    return read


def solved(problem):
    plan = solve(problem, seconds=30, workers=1, parameters={"iterations": 2000})
    return evaluate(problem, plan)


def test_a_mixed_fleet_keeps_each_vehicles_capacity_and_costs():
    problem = read_problem(FILES / "mixed-fleet.vrp")
    fleet = [(v.count, v.capacity, v.fixed_cost, v.cost_per_km) for v in problem.fleet]
    assert fleet == [(1, 4, 10, 1), (1, 10, 30, 2), (1, 14, 100, 3)]
    result = solved(problem)
    assert (result.feasible, result.distance_km, result.cost) == (True, 80, 160)


def test_vehicles_stay_at_their_own_depots():
    problem = read_problem(FILES / "two-depots.vrp")
    assert [(v.depot, v.count, v.capacity) for v in problem.fleet] == [("1", 2, 5), ("2", 1, 5)]
    result = solved(problem)
    assert (result.feasible, result.cost) == (True, 200)


def test_a_vehicle_visits_only_its_allowed_clients(changed):
    section = "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 4\n2 2 3\n3 2 3 4\nDEPOT_SECTION"
    problem = changed("mixed-fleet", "DEPOT_SECTION", section)
    allowed = [[s.id for s in problem.stops if not v.lacks_for(s)] for v in problem.fleet]
    assert allowed == [["2", "4"], ["2", "3"], ["2", "3", "4"]]


def test_a_cost_that_is_given_once_holds_for_every_vehicle(changed):
    problem = changed("two-depots", "CAPACITY: 5", "CAPACITY: 5\nVEHICLES_FIXED_COST: 7")
    assert [vehicle.fixed_cost for vehicle in problem.fleet] == [7, 7]


def test_a_travelling_salesman_has_one_vehicle(changed):
    assert [vehicle.count for vehicle in changed("open-routes", "OVRP", "TSP").fleet] == [1]


@pytest.mark.parametrize("name", ["VRPB", "PDPTW", "PCVRPTW", "SDVRP"])
def test_a_type_whose_rules_are_not_kept_is_refused_by_name(changed, name):
    with pytest.raises(InputError, match=f"TYPE {name} is not supported"):
        changed("backhauls", "VRPB", name)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "must list the vehicles from 1 to 4"),
        ("2 1\n3 2\n", "3 2\n2 1\n", "must list the vehicles from 1 to 3"),
        ("3 2\n", "3 4\n", "node 4, which is not a depot"),
        ("3 2\n", "3 1 2\n", "one value for each vehicle"),
        ("EOF", "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n3 2\nEOF", "reload at every depot"),
        ("EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 4\n3 9\nEOF", "unknown node 9"),
    ],
)
def test_a_fleet_that_cannot_be_read_as_it_is_meant_is_refused(changed, old, new, cause):
    with pytest.raises(InputError, match=cause):
        changed("two-depots", old, new)


def test_an_open_route_ends_at_its_last_stop():
    result = solved(read_problem(FILES / "open-routes.vrp"))
    assert (result.feasible, result.cost) == (True, 40)
