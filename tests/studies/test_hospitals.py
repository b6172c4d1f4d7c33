"""Akyüz's chapter 5, on the sample's own roads and demands."""

import csv
from dataclasses import replace

import pytest

from engine import TravelMatrix, evaluate, solve
from engine.intake.samples import samples
from engine.intake.waste import WasteRates
from engine.studies.van_days import Cycle, group_routes
from tests.support.editing import from_table
from tests.support.outside import shared
from tests.support.square import plan_of

HOSPITALS = samples()[3]
SOLUTIONS = {2000: ("E4", "A3"), 3000: ("E3", "A2"), 4000: ("E2", "A1"), 5000: ("E1", "A1")}


def table(name):
    with shared(f"papers/akyuz/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def problem_of(capacity, sides="EA"):
    """His depot legs are not all shortest paths, so the fitted ones replace ours."""
    problem = HOSPITALS.open().problem
    sites = tuple(site for site in problem.sites if site.id[0] in f"D{sides}")
    km = problem.travel.matrix(sites).km
    fitted = {row["node"]: row["km"] for row in table("depot_distances") if row["kind"] != "link"}
    for index, site in enumerate(sites):
        km[0, index] = km[index, 0] = fitted.get(site.node, km[0, index])
    travel = TravelMatrix([site.id for site in sites], km, is_geographic=True)
    fleet = (replace(problem.fleet[0], capacity=capacity),)
    return replace(problem, sites=sites, fleet=fleet, travel=travel)


def path_of(row):
    stops = row["stops"].replace("-2-3-7-", "-2-3-4-7-")  # solution E4 omits this node
    return ["D" if n == "1" else row["solution"][0] + n for n in stops.split("-")]


def his(capacity, solutions):
    paths = [path_of(row) for row in table("published_routes") if row["solution"] in solutions]
    problem = problem_of(capacity, "".join(solution[0] for solution in solutions))
    return evaluate(problem, plan_of(*paths, vehicle_type="Truck"))


def test_demand_comes_from_beds_and_operations():
    problem, rows = HOSPITALS.open().problem, table("hospitals")
    demands = [problem.site(row["side"][0].upper() + row["reduced_node"]).demand for row in rows]
    assert demands == [float(row["kg_per_collection"]) for row in rows]


def test_any_hospital_list_takes_other_rates():
    text = "id,x,y,Yatak Sayısı,Ameliyat Sayısı,demand\nH,1,1,100,50,\nG,2,2,10,0,3"
    rates = WasteRates(kg_per_bed=2, kg_per_operation=0.2, interval_days=3)
    draft = from_table(text, depot=(0, 0), waste_rates=rates).draft
    assert [(stop.kind, stop.demand) for stop in draft.problem.stops] == [
        ("hospital", 90),
        ("hospital", 3),
    ]
    assert "beds are not counted" in str(draft.notices[0])


def test_the_fifteen_reproducible_routes_have_his_lengths():
    problem = problem_of(5000)
    rows = [row for row in table("published_routes") if row["reproduced_with_overrides"] == "yes"]
    journeys = evaluate(problem, plan_of(*map(path_of, rows), vehicle_type="Truck")).journeys
    assert len(rows) == 15
    assert [j.distance_km for j in journeys] == pytest.approx(
        [float(r["km"]) for r in rows], abs=0.101
    )


@pytest.mark.parametrize("capacity", SOLUTIONS)
def test_the_scenarios_have_his_hours(capacity):
    """The two routes of E1 are printed with other lengths and stops than their scenario has."""
    rows = [row for row in table("scenario_routes") if row["capacity_kg"] == str(capacity)]
    journeys = his(capacity, SOLUTIONS[capacity]).journeys
    minutes = [journey.timetable.duration_min for journey in journeys]
    for index in range(2 * (capacity == 5000)):
        minutes[index] += float(rows[index]["km"]) - journeys[index].distance_km
        minutes[index] += 10 * (int(rows[index]["nodes"]) - 1 - len(journeys[index].stops))
    (total,) = (row["hours"] for row in table("scenarios") if row["capacity_kg"] == str(capacity))
    assert minutes == pytest.approx([60 * float(row["hours"]) for row in rows], abs=0.6)
    assert sum(minutes) == pytest.approx(60 * float(total), abs=1)


@pytest.mark.parametrize(
    ("solution", "capacity"),
    [
        *(("E1", 5000), ("E2", 4000), ("E3", 3000), ("E4", 2000)),
        *(("A1", 4000), ("A2", 3000), ("A3", 2000)),
    ],
)
def test_best_matches_or_beats_each_of_his_solutions(solution, capacity):
    printed = his(capacity, [solution])
    plan = solve(printed.problem, parameters={"iterations": 20_000}, workers=1)
    ours = evaluate(printed.problem, plan)
    assert printed.feasible
    assert ours.feasible
    assert ours.cost <= printed.cost + 1e-6


@pytest.mark.parametrize(("capacity", "vans"), [(2000, 2), (3000, 2), (4000, 1)])
def test_his_routes_need_as_many_vans_over_two_days_as_he_found(capacity, vans):
    grouping = group_routes(his(capacity, SOLUTIONS[capacity]), Cycle(2, 8, 2))
    assert (grouping.van_count, grouping.is_fewest) == (vans, True)
    if capacity == 4000:
        assert sorted(round(day.hours, 1) for day in grouping.van_days) == [9.0, 9.7]
