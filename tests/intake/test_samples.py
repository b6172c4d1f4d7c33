from itertools import pairwise

import pytest

from engine import evaluate, solve
from engine.base.folders import SAMPLES
from engine.geography.coast import is_on_land
from engine.intake.samples import gaziantep_samples, samples
from engine.studies.saving import as_driven
from sample_data.make_istanbul import istanbul_csv
from tests.support.square import plan_of

ISTANBUL, BANK, AKYUZ, *_ = samples()
AKYUZ_ROUTES = (
    "21-36-37-4-23 43-41-20-42-14 46-34-40-31-11 10-51-35-22-30-17 49-9-27-32-29-2 25-44-8-24-7 "
    "38-16-45-18-5-48 26-15 39-50-6-47 12-3-33-28 19-13"
)


@pytest.mark.slow
def test_the_istanbul_day_is_what_its_script_makes_and_lies_on_land():
    assert (SAMPLES / ISTANBUL.sites).read_text(encoding="utf-8") == istanbul_csv()
    problem = ISTANBUL.open().problem
    assert (len(problem.stops), len(problem.fleet)) == (120, 2)
    assert is_on_land([site.x for site in problem.sites], [site.y for site in problem.sites]).all()


def test_istanbuls_vans_cross_the_bosphorus_by_its_two_bridges():
    draft = ISTANBUL.open()
    today = as_driven(draft, draft.driven).evaluation
    traces = draft.travel.traces([leg for journey in today.journeys for leg in journey.legs])
    roads = {tuple(sorted(map(int, pair))) for t in traces for pair in pairwise(t.junctions)}
    assert {(low, high) for low, high in roads if low < 78 <= high} == {(65, 78), (69, 105)}
    assert today.feasible


def test_gaziantep_has_five_demand_sets_with_branch_reloads_and_without():
    problems = [sample.open().problem for sample in gaziantep_samples()]
    trays = [sum(stop.demand for stop in problem.stops) for problem in problems]
    assert trays[::2] == trays[1::2] == [896, 949, 843, 949, 1002]
    assert [len(problem.reload_sites) for problem in problems] == [13, 1] * 5
    assert {(p.fleet[0].count, p.fleet[0].capacity, len(p.stops)) for p in problems} == {
        (4, 200, 53)
    }
    for problem in problems[-2:]:
        assert evaluate(
            problem, solve(problem, parameters={"iterations": 3000}, workers=1)
        ).feasible


def test_the_bank_table_has_every_row_of_its_five_days():
    listing = BANK.open().site_list
    assert (len(listing.dates), listing.faults) == (5, [])
    assert sum(row.site.is_stop for row in listing.rows) == 204


def test_the_routes_that_akyuz_prints_cost_774():
    paths = (["1", *route.split("-"), "1"] for route in AKYUZ_ROUTES.split())
    evaluation = evaluate(AKYUZ.open().problem, plan_of(*paths))
    assert (evaluation.cost, evaluation.feasible) == (774, True)
