"""From a list of sites to one day's problem."""

import datetime as dt
from dataclasses import replace

import pytest

from engine import InputError, Plan, VehicleType, evaluate
from engine.intake.draft import MissingDayError, MissingDepotError
from engine.intake.fleet import read_fleet, rows_of, vehicle_of
from engine.model.daily_times import windows_for
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.reading import draft_of, said

MIXED = "id,kind,x,y\n1,atm,1,1\n1,branch,2,2\n1-2,hospital,3,3\n"
DATED = """id,kind,x,y,date
D,depot,0,0,
a,atm,1,1,2026-03-04
a,atm,1,1,2026-03-05
b,atm,2,2,2026-03-05"""
VRPLIB = """NAME: t
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
CAPACITY: 9
EDGE_WEIGHT_SECTION
0 1 2
3 0 4
5 6 0
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF"""


def stop_ids(draft):
    return [stop.id for stop in draft.problem.stops]


def fleet_of(text):
    return read_fleet(Source("fleet.csv", text.encode()), ReadOptions())[0]


def test_without_demands_each_stop_is_one_unit_and_a_branch_is_no_stop():
    draft = replace(draft_of(MIXED), depot=(0, 0))
    assert [(stop.id, stop.demand) for stop in draft.problem.stops] == [("1", 1), ("1-2", 1)]
    assert "each stop counts as one unit" in said(draft)


def test_an_atm_with_no_demand_and_a_branch_with_some_are_stops():
    draft = draft_of(
        "id,kind,x,y,demand\nD,depot,0,0,\na,atm,1,1,0\nb,branch,2,2,5\nc,branch,3,3,0"
    )
    assert stop_ids(draft) == ["a", "b"]


def test_a_repeated_id_gets_one_that_nobody_has():
    draft = draft_of(MIXED)
    assert [site.id for site in draft.sites] == ["1", "1-3", "1-2"]
    assert 'row 3, column "id": 1 duplicate id made unique' in said(draft)


def test_a_depot_is_asked_for_and_may_be_a_listed_site():
    with pytest.raises(MissingDepotError):
        _ = draft_of(MIXED).problem
    draft = replace(draft_of(MIXED), depot="1-2")
    assert ([depot.id for depot in draft.problem.depots], stop_ids(draft)) == (["1-2"], ["1"])


def test_a_day_is_asked_for_and_ids_may_recur_across_days():
    with pytest.raises(MissingDayError, match="2026-03-04 and 2026-03-05"):
        _ = draft_of(DATED).problem
    with pytest.raises(MissingDayError, match="No row is for 2026-03-06"):
        _ = replace(draft_of(DATED), day=dt.date(2026, 3, 6)).problem
    assert stop_ids(replace(draft_of(DATED), day=dt.date(2026, 3, 5))) == ["a", "b"]


def test_a_row_that_is_set_aside_counts_as_unserved_until_it_is_mended():
    draft = draft_of("id,kind,x,y\nD,depot,0,0\na,atm,oops,1")
    (stop,) = evaluate(draft.problem, Plan()).unserved
    assert 'row 3, column "x": "oops" is not a coordinate' in stop.reason
    mended = replace(draft, edits={3: {"x": 5.0}, 4: {"id": "n", "x": 1.0, "y": 1.0}})
    assert (stop_ids(mended), mended.problem.set_aside) == (["a", "n"], ())
    assert replace(draft, edits={3: None}).problem.set_aside == ()


def test_more_stops_than_the_limit_are_refused():
    draft = replace(draft_of("x,y\n" + "1,1\n" * 10_001), depot=(0, 0))
    with pytest.raises(InputError, match="10,001 stops, and the limit is 10,000"):
        _ = draft.problem


def test_small_hours_belong_to_the_night_shift():
    night = fleet_of("count,start,end\n1,22:00,06:00")
    draft = replace(draft_of("x,y,open,close\n1,1,01:00,03:00"), depot=(0, 0), fleet=night)
    assert night[0].end_min == 1800
    assert windows_for(draft.problem.stops[0], night[0]) == [(1500, 1620)]


def test_a_load_that_no_van_limits_is_mentioned():
    draft = replace(draft_of("x,y,demand,demand_kg\n1,1,5,7"), depot=(0, 0))
    assert "demand_kg is not limited" in str(draft.problem_notices[0])


def test_every_fleet_column_arrives():
    (van,) = fleet_of(
        "name;count;capacity;capacity_kg;fixed_cost;cost_per_km;cost_per_hour;depot;end_depot;shift;"
        "max_hours;speed_kmh;break_min;break_from;break_until;max_km\n"
        "Van;2;18.000.000;900;100;1,5;20;D;E;08:00-17:00;8;35;45;11:00;13:00;250"
    )
    assert van == VehicleType(
        count=2, capacity=18e6, other_capacities={"kg": 900}, fixed_cost=100, cost_per_km=1.5,
        cost_per_hour=20, depot="D", end_depot="E", start_min=480, end_min=1020,
        max_duration_min=480, speed_kmh=35, break_min=45, break_from_min=660, break_until_min=780,
        max_km=250,
    )  # fmt: skip
    assert vehicle_of(rows_of([van])[0]) == van


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("count,capacity\n2,10\n1.5,10", 'fleet.csv, row 3, column "count": "1.5" is not a whole'),
        ("count,capacity\n2,-10", 'fleet.csv, row 2, column "capacity": "-10" is negative'),
        ("count,speed\n2,0", "fleet.csv, row 2: .* a speed that is not above 0"),
        ("name,capacity\nVan,5\nDraft,", "fleet.csv, row 3: The row has a name and nothing else"),
        ("colour,make\nred,x", "fleet.csv: No column of a fleet"),
    ],
)
def test_a_faulty_fleet_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        fleet_of(text)


def test_a_fleet_at_an_unknown_depot_is_refused():
    draft = replace(draft_of(MIXED), depot=(0, 0), fleet=(VehicleType(depot="North"),))
    with pytest.raises(InputError, match='the depot "North", which is not one'):
        _ = draft.problem


def test_vrplib_with_its_own_asymmetric_distances():
    problem = draft_of(VRPLIB).problem
    assert problem.travel.matrix(problem.sites).km.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert (problem.fleet[0].capacity, [stop.demand for stop in problem.stops]) == (9, [4, 5])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 4\n", "2 four\n", 'row 12, column "DEMAND_SECTION": "four" is not a number'),
        ("3 5\n", "", "DIMENSION is 3, but 2 nodes are listed"),
        ("DEPOT_SECTION", "PRIZE_SECTION\n1 0\n2 1\n3 1\nDEPOT_SECTION", "PRIZE is not supported"),
    ],
)
def test_a_faulty_vrplib_file_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        _ = draft_of(VRPLIB.replace(old, new)).problem


def test_a_day_shift_gets_the_morning_of_an_overnight_window():
    day = fleet_of("count,start,end\n1,08:00,17:00")
    (stop,) = replace(draft_of("x,y,hours\n1,1,19:00-10:00"), depot=(0, 0), fleet=day).problem.stops
    assert windows_for(stop, day[0]) == [(-300, 600)]


def test_a_fleet_listed_by_plate_has_one_van_to_a_row():
    fleet = fleet_of("Type,Plate,capacity\nVan,34A1,500\nVan,34A2,500")
    assert [(van.name, van.count) for van in fleet] == [("34A1", 1), ("34A2", 1)]


def test_a_branch_keeps_its_hours_as_the_depot():
    draft = replace(draft_of("id,kind,x,y,hours\nb,branch,1,1,09:00-17:00"), depot="b")
    assert draft.problem.depots[0].close_min == 1020
