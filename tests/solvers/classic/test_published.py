"""The heuristics against the figures that their papers print."""

from statistics import fmean

import pytest

from benchmarks import papers
from engine import evaluate, solve
from engine.intake.samples import thesis_samples
from engine.solvers.runner import run_methods
from tests.support.outside import shared


@pytest.fixture
def printed():
    shared("papers")
    return list(papers.fenerci_costs())


def paths(plan):
    return ["-".join(visit.id for visit in route.visits) for route in plan.routes]


def test_ssa_gives_fenercis_table_5_1():
    problem = thesis_samples()[0].open().problem
    # As they are built, since `solve` may turn a route round where that is safer at the same cost.
    result = evaluate(problem, run_methods(problem, "ssa"))
    table = [
        *[("0-10-0", 80.025)] * 3,
        ("0-30-21-1-27-31-17-13-2-8-0", 308.621),
        ("0-19-7-15-14-22-32-20-18-23-0", 319.303),
        ("0-10-16-11-26-6-28-0", 244.898),
        ("0-9-25-3-4-24-29-5-0", 204.056),
        ("0-12-0", 23.4094),
    ]
    assert paths(result.plan) == [path for path, _ in table]
    assert [j.cost for j in result.journeys] == pytest.approx([km for _, km in table], abs=1e-3)
    assert result.feasible
    assert evaluate(problem, solve(problem, "ssa")).cost == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("method", "improver", "count"),
    [
        ("ssa", "", 33),
        ("sard", "", 33),
        ("sadf", "", 23),
        ("ssa", "enhanced-2opt", 7),
        ("sard", "enhanced-2opt", 7),
    ],
)
def test_every_reproducible_cost_of_tables_5_2_and_5_3(printed, method, improver, count):
    cells = [c for c in printed if (c.method, c.improver) == (method, improver) and c.is_reproduced]
    assert len(cells) == count
    assert [c.recompute() for c in cells] == pytest.approx([c.cost for c in cells], abs=0.1)


def test_single_pass_2opt_matches_every_cost_that_the_errata_match(printed):
    cells = [cell for cell in printed if cell.improver == "2opt" and cell.is_reproduced]
    assert len(cells) == 67
    assert [c.recompute() for c in cells] == pytest.approx([c.cost for c in cells], abs=0.1)


@pytest.mark.parametrize(
    ("method", "stage", "cost", "settings"),
    [
        ("sard", "SARD, root degree 13", 986.3, 50),
        ("sadf", "SADF, angle weight 1, distance weight 24", 969.7, 500),
    ],
)
def test_a_sweep_finds_the_setting_that_she_prints_for_dataset_2(method, stage, cost, settings):
    problem, news = thesis_samples()[1].open().problem, []
    result = evaluate(problem, solve(problem, method, seconds=600, on_progress=news.append))
    assert (news[-1].stage, len(news[-1].trials)) == (stage, settings)
    assert result.cost == pytest.approx(cost, abs=0.1)
    assert min(trial.cost for trial in news[-1].trials) == pytest.approx(result.cost)


def test_restarting_the_list_is_shorter_on_26_of_the_30_datasets(printed):
    def cost(number, restart):
        problem = papers.fenerci_dataset(number)
        return evaluate(problem, solve(problem, "ssa", parameters={"restart": restart})).cost

    assert sum(cost(n, "yes") < cost(n, "no") - 1e-6 for n in range(1, 31)) == 26


def test_the_samples_are_the_26_datasets_that_she_prints(printed):
    numbers = [int(sample.title.split()[-1]) for sample in thesis_samples()]
    assert numbers == [n for n in range(1, 31) if n not in (14, 17, 20, 21)]
    for number, sample in zip(numbers, thesis_samples(), strict=True):
        assert sample.open().problem.sites == papers.fenerci_dataset(number).sites


def test_savings_gives_the_routes_of_akyuzs_example(printed):
    plan = solve(papers.akyuz_example(), "savings")
    found = {path: route.vehicle_type for path, route in zip(paths(plan), plan.routes, strict=True)}
    assert found == {"1-2-1": "8", "1-4-1": "8", "1-6-5-3-1": "16", "1-7-1": "8"}


def test_cavrs_is_within_2_percent_of_his_ten_problems(printed):
    gaps = []
    for row, problem in papers.akyuz_problems():
        result = evaluate(problem, solve(problem, "cavrs", seconds=600))
        assert result.feasible
        gaps.append(result.cost / float(row["cost_final"]) - 1)
    assert len(gaps) == 10
    assert fmean(gaps) <= 0.02
