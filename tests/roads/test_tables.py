import random
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from engine import InputError, VehicleType, evaluate, solve
from engine.editing import amendments
from engine.editing.state import State
from engine.intake.samples import samples
from engine.outputs.tables import crew_rows
from engine.roads import graph, leg_cache
from engine.roads.junction_router import JunctionRouter
from engine.roads.opening import open_upload, read_again
from engine.roads.road_travel import RoadTravel
from engine.roads.routers import router_of
from engine.solvers.registry import METHODS
from tests.support.file_formats import as_xlsx
from tests.support.roads import ROADS, SITES, km_of, on_roads, reasons, trace_of
from tests.support.square import plan_of

MATRIX = "km,D,A,B\nD,0,1,9\nA,2,0,3\nB,4,5,0"
BY_MATRIX = [[0, 1, 9], [2, 0, 3], [4, 5, 0]]


def test_a_one_way_road_shortens_one_direction():
    assert km_of(on_roads()) == [[0, 3, 5], [3, 0, 4], [7, 4, 0]]


def test_a_node_that_was_saved_as_a_decimal_is_the_same_junction():
    sites, roads = SITES.replace("3,4,3", "3,4,3.0"), ROADS.replace("\n1,2,", "\n1.0,2,")
    assert km_of(on_roads(sites, roads)) == km_of(on_roads())


def test_a_crews_rows_have_the_streets_of_each_leg_and_only_on_request_the_junctions():
    problem = on_roads(SITES.replace("\nA,atm,3,0,2", "")).problem
    (journey,) = evaluate(problem, plan_of("DBD")).journeys
    assert "Junctions" not in crew_rows(problem, journey)[0]
    rows = crew_rows(problem, journey, with_junctions=True)
    assert [(row["Junctions"], row["Streets"]) for row in rows] == [
        (None, None),
        ("1-3", "Cut"),
        ("3-2-1", "East St → North St"),
    ]


def test_with_minutes_the_quickest_way_is_taken_and_its_length_reported():
    draft = on_roads(roads="from,to,km,minutes\n1,2,3,2\n2,3,4,2.5\n1,3,5,20\n1,2,1,9")
    assert km_of(draft)[0] == [0, 3, 7]
    slower = replace(draft, roads=replace(draft.roads, time_factor=2)).problem
    assert slower.travel.matrix(slower.sites).minutes[0].tolist() == [0, 4, 9]


def test_random_networks_agree_with_floyd_and_warshall(monkeypatch):
    monkeypatch.setattr(graph, "_CELLS_PER_BLOCK", 14)  # two searches at a time
    for seed in range(25):
        rng, size = random.Random(seed), 7
        roads = [(n, (n + 1) % size, rng.randint(0, 99) / 10, "yes") for n in range(size)]
        for _ in range(8):
            ends = rng.randrange(size), rng.randrange(size)
            roads.append((*ends, rng.randint(0, 99) / 10, rng.choice(["yes", "no"])))
        known = np.where(np.eye(size), 0, np.inf)
        for a, b, km, one_way in roads:
            for leg in [(a, b), (b, a)][: 1 + (one_way == "no")]:
                known[leg] = min(known[leg], km)
        for via, a, b in product(range(size), repeat=3):
            known[a, b] = min(known[a, b], known[a, via] + known[via, b])
        sites = "id,x,y,node\n" + "\n".join(f"{n},{n},0,{n}" for n in range(size))
        table = "from,to,km,oneway\n" + "\n".join(",".join(map(str, road)) for road in roads)
        assert km_of(on_roads(sites, table, depot="0")) == known.round(3).tolist(), seed


def test_a_site_with_no_node_joins_the_nearest_junction_that_has_a_position():
    draft = on_roads(f"{SITES}\nC,atm,3,5,\nE,atm,4,5,")
    assert km_of(draft)[0][3] == 5 + 1
    assert km_of(draft)[3][4] == 1  # they share a junction, and need not go there
    assert trace_of(draft, "D", "C").points[-2:] == ((3, 4), (3, 5))


def test_junctions_may_have_a_sheet_of_their_own():
    roads = as_xlsx(
        Roads=[["from", "to", "km"], ["a", "b", 20]],
        Junctions=[["node", "lat", "lon"], ["a", 41, 29], ["b", 41.1, 29]],
    )
    draft = on_roads("id,kind,lat,lon\nD,depot,41,29\nA,atm,41.1,29\nF,atm,41.3,29", roads)
    assert km_of(draft) == [[0, 20], [20, 0]]
    assert reasons(draft) == {
        "F": "It is 22.2 km from the nearest junction, and the limit is 15 km."
    }


def test_a_site_off_the_roads_is_named_and_the_rest_are_planned():
    draft = on_roads(f"{SITES}\nI,atm,9,9,5\nX,atm,9,8,77\nT,atm,9,7,7", f"{ROADS}\n1,7,1,yes,")
    assert reasons(draft) == {
        "I": "There is no way to it from Depot D.",
        "X": 'Its node "77" is not in the road table.',
        "T": "There is no way from it to Depot D.",
    }
    result = evaluate(draft.problem, solve(draft.problem, "savings"))
    assert (result.stops_served, result.feasible) == (2, False)


def test_a_second_depot_that_is_cut_off_keeps_its_vans_in_and_the_only_one_is_refused():
    fleet = (VehicleType("Here", depot="D"), VehicleType("There", depot="E"))
    draft = on_roads(f"{SITES}\nE,depot,9,9,5", fleet=fleet)
    assert [vehicle.count for vehicle in draft.problem.fleet] == [None, 0]
    assert "Depot E is left out" in str(draft.problem_notices[0])
    with pytest.raises(InputError, match=r'Depot D is not on the roads. Its node "9"'):
        _ = on_roads(SITES.replace("0,0,1", "0,0,9")).problem


@pytest.mark.parametrize("method", METHODS)
def test_every_method_drives_the_one_way_road_the_right_way(method):
    problem = on_roads().problem
    improve = [] if method in ("best", "pyvrp") else ["or-opt"]
    assert evaluate(problem, solve(problem, method, improve=improve, seconds=0.2)).cost == 12


def test_one_more_stop_is_measured_as_a_row_and_a_column_even_after_a_restart(monkeypatch):
    asked, measure = [], JunctionRouter.measure

    def spy(router, origins, destinations, on_progress):
        asked.append((len(origins), len(destinations)))
        return measure(router, origins, destinations, on_progress)

    monkeypatch.setattr(JunctionRouter, "measure", spy)
    state = State(on_roads(), plan_of("DABD"))
    assert state.evaluation.cost == 14
    leg_cache._recent.cache_clear()
    grown = amendments.add_stop(state, (0, 4), {"id": "C", "node": "4"}).state
    assert asked == [(3, 3), (1, 4), (3, 1)]
    assert km_of(grown.draft)[3] == [4.5, 7, 3, 0]
    with pytest.raises(InputError, match=r"cannot go there. There is no way"):
        amendments.add_stop(state, (9, 9), {"node": "5"})


def test_days_that_share_some_sites_measure_no_leg_twice(monkeypatch):
    times, measure = Counter(), JunctionRouter.measure

    def spy(router, origins, destinations, on_progress):
        times.update((origin.id, end.id) for origin in origins for end in destinations)
        return measure(router, origins, destinations, on_progress)

    istanbul, rng = samples()[0].open(), random.Random(0)
    whole = measure(
        router_of(istanbul.roads, {}, is_geographic=True),
        istanbul.sites,
        istanbul.sites,
        lambda _: None,
    )
    monkeypatch.setattr(JunctionRouter, "measure", spy)
    for _ in range(8):
        rows = rng.sample(range(len(istanbul.sites)), 40)
        sites = [istanbul.sites[row] for row in rows]
        legs = RoadTravel(istanbul.roads, sites, is_geographic=True).matrix(sites)
        assert legs.km == pytest.approx(whole.km[np.ix_(rows, rows)])
        leg_cache._recent.cache_clear()
    assert set(times.values()) == {1}


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        ";B;D;A;Z\nA;3,0;2;;1\nB;0;4;5;1\nD;9;0;1;1",
        "Legs in metres\n,D,A,B\nD,0,1000,9000\nA,2000,0,3000\nB,4000,5000,0",
        '"D","A","B"\n"D",0,1,9\n"A",2,0,3\n"B",4,5,0',
        "from,to,km\nD,A,1\nD,B,9\nA,D,2\nA,B,3\nB,D,4\nB,A,5",
    ],
)
def test_a_matrix_is_matched_by_id_and_taken_as_it_is(matrix):
    assert km_of(on_roads(roads=matrix)) == BY_MATRIX


def test_a_matrix_of_times_says_that_its_km_are_estimates():
    draft = on_roads(roads=MATRIX.replace("km", ""))
    assert "taken to be km" in str(draft.problem_notices[0])
    timed = replace(draft, roads=read_again(replace(draft.roads, unit="minutes")))
    assert timed.travel.matrix(timed.sites).minutes.tolist() == BY_MATRIX
    assert "km are estimated at 35 km/h" in str(timed.problem_notices[0])


def test_a_workbook_may_hold_both_and_half_a_matrix_is_mirrored():
    def half(value):
        return [["", "D", "A"], ["D", 0, value], ["A", "", 0]]

    draft = on_roads(roads=as_xlsx(km=half(2), minutes=half(7)))
    legs = draft.travel.matrix(draft.problem.sites)
    assert (legs.km[1, 0], legs.minutes[1, 0]) == (2, 7)
    assert reasons(draft) == {"B": 'The matrix has no row for the id "B".'}


def test_a_gap_in_a_matrix_is_driven_round_and_a_site_with_no_way_out_is_named():
    draft = on_roads(roads=MATRIX.replace("0,3", "0,"))
    assert km_of(draft) == [[0, 1, 9], [2, 0, 2 + 9], [4, 5, 0]]
    assert "drives past another site: from A to B." in str(draft.problem_notices[0])
    trapped = on_roads(roads=MATRIX.replace("2,0,3", "-,0,-"))
    assert reasons(trapped) == {"A": "There is no way from it to Depot D."}


def test_two_depots_need_no_leg_between_them():
    matrix = "km,D,E,A,B\nD,0,-,1,9\nE,-,0,9,1\nA,1,9,0,5\nB,9,1,5,0"
    problem = on_roads(f"{SITES}\nE,depot,9,9,", matrix).problem
    assert evaluate(problem, solve(problem, "savings")).cost == 4


@pytest.mark.parametrize(
    ("corner", "minutes"),
    [
        ("Travel time in minutes (A.M. peak)", 9),
        ("minutes at 35 km/h", 9),
        ("Monday's times", 9),
        ("time (m)", 9),
        ("duration (s)", 9 / 60),
        ("time (h)", 9 * 60),
    ],
)
def test_the_unit_of_a_matrix_is_told_from_other_words(corner, minutes):
    draft = on_roads(roads=MATRIX.replace("km", corner))
    assert draft.travel.matrix(draft.sites).minutes[0, 2] == pytest.approx(minutes)


def one_road(header, unit):
    roads = open_upload("roads.csv", f"from,to,{header}\n1,2,600\n2,3,600".encode())
    draft = on_roads(roads=read_again(replace(roads, unit=unit)))
    return draft.travel.matrix(draft.sites)[0, 1]


@pytest.mark.parametrize(
    ("header", "unit", "kind", "value"),
    [
        ("distance (mi)", None, "km", 965.6064),
        ("miles", "miles", "km", 965.6064),
        ("length (m)", None, "km", 0.6),
        ("length", "m", "km", 0.6),
        ("time", "seconds", "minutes", 10),
        ("time (s)", "seconds", "minutes", 10),
        ("time (hour)", "hours", "minutes", 36_000),
    ],
)
def test_a_road_is_converted_once_from_its_unit(header, unit, kind, value):
    assert getattr(one_road(header, unit), kind) == pytest.approx(value)


@pytest.mark.parametrize(("unit", "cause"), [("miles", "says km"), ("hours", "no column")])
def test_a_unit_that_does_not_apply_is_refused(unit, cause):
    with pytest.raises(InputError, match=cause):
        one_road("km", unit)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("from,to,km\n1,2,-3", 'row 2, column "km": "-3" is negative'),
        ("from,to,km\n1,2,3\n2,,3", 'row 3, column "to": The cell is blank'),
        ("from,to,km,oneway\n1,2,3,maybe", '"maybe" is not yes or no'),
        ("from,to,km", "no rows"),
        ("a,b,c\n1,2,3", "Roads need the columns"),
        (MATRIX.replace("5", "far"), 'row 4, column "A": "far" is not a number'),
        (f"{MATRIX}\nA,1,1,1", '"A" labels 2 lines'),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(table, cause):
    with pytest.raises(InputError, match=f"roads.csv.*{cause}"):
        open_upload("roads.csv", table.encode())
