from dataclasses import replace

import pytest

from benchmarks import papers
from engine import Rules
from engine.intake.samples import samples, thesis_samples
from engine.studies import datasets
from engine.studies.advice import advise, reliability
from engine.studies.trend import (
    COMBINATIONS,
    DatasetResult,
    bands,
    measure_dataset,
    results_of,
    start_analysis,
)
from engine.studies.variation import variation
from engine.tables.source import Source
from tests.support.outside import shared
from tests.support.square import square


def won_by(winner, stops, spread):
    results = {name: (0, 100.0 if name == winner else 110.0) for name in COMBINATIONS}
    return DatasetResult(f"{stops} stops", {"stops": stops, "origin": spread, "pairs": 0}, results)


SMALL_AND_LARGE = [won_by("SARD" if n < 5 else "SADF", 10 * n, n) for n in range(2, 8)]


def test_both_variations_by_hand():
    assert variation(square(), "origin") == pytest.approx(100)  # of 30, 40 and 50, as a sample
    assert variation(square(), "pairs") == pytest.approx(200 / 3)  # of all three sides


def test_the_variation_of_table_5_15():
    shared("papers")
    for row in papers.rows("fenerci/datasets_index.csv"):
        found = variation(papers.fenerci_dataset(int(row["dataset"])), "origin")
        assert found == pytest.approx(float(row["distance_variation"]), abs=0.011)


def test_dataset_2_is_ranked_as_in_table_5_15():
    record = measure_dataset("2", thesis_samples()[1].open().problem, seconds=600)
    assert list(record.ranks.values()) == [5, 4, 2, 5, 3, 1]


def test_serving_fewer_stops_does_not_win_by_being_cheaper():
    record = DatasetResult("", {}, {"short": (1, 50.0), "whole": (0, 100.0), "dear": (0, 125.0)})
    assert record.ranks == {"whole": 1, "dear": 2, "short": 3}
    assert [record.gap(name) for name in record.results] == [1, 0, 0.25]


def test_bands_and_their_success_ratios():
    small, large = bands(SMALL_AND_LARGE, "stops")
    assert (small.label, large.label) == ("20–40 stops", "50–70 stops")
    assert (small.success_ratio("SARD"), large.success_ratio("SARD")) == (1, 0)
    assert len(bands(SMALL_AND_LARGE, "pairs")) == 1


def test_advice_follows_the_datasets_that_are_alike_and_says_when_none_are():
    advice = advise(SMALL_AND_LARGE, {"stops": 25, "origin": 3}, "origin")
    assert (advice.combination, advice.doubts) == ("SARD", ())
    assert advice.reasons()[0] == "It is best on 3 of the 3 datasets with 20–40 stops."
    advice = advise(SMALL_AND_LARGE, {"stops": 500, "origin": 6}, "origin")
    assert advice.combination == "SADF"
    assert advice.doubts == ("This day's number of stops, 500, is outside the datasets' 20 to 70.",)


def test_a_dataset_has_no_say_in_the_advice_that_is_tested_on_it():
    loners = [won_by(name, 10, 1) for name in COMBINATIONS]
    assert (reliability(loners, "origin").right, reliability(loners[:1], "origin")) == (0, None)
    assert reliability(loners, "origin").mean_gap == pytest.approx(0.1)
    trust = reliability([*SMALL_AND_LARGE, *map(replace, SMALL_AND_LARGE)], "origin")
    assert trust.right > trust.right_ignoring_features == 0


def test_the_thesis_datasets_with_either_depot():
    published, true = datasets.of_the_thesis(), datasets.of_the_thesis(datasets.TRUE_DEPOT)
    first = [next(iter(found.problems.values())) for found in (published, true)]
    assert [(p.depots[0].x, p.depots[0].y, len(p.stops)) for p in first] == [
        (1, -1, 32),
        (82, 76, 31),
    ]
    assert len(true.problems) == 26


def test_each_day_is_a_dataset_and_a_bad_file_costs_only_itself():
    bank = samples()[1].open()
    assert len(datasets.of_every_day(bank).problems) == 5
    good = Source("day.csv", b"lat,lon,demand\n41.0,28.9,5\n41.1,29.0,6")
    found = datasets.of_files([good, Source("bad.csv", b"hello"), good], like=bank)
    assert list(found.problems) == ["day", "day′"]
    assert found.problems["day"].fleet == bank.problem.fleet
    assert any(remark.startswith("Left out. bad.csv") for remark in found.remarks)


def test_an_analysis_goes_on_past_a_dataset_that_the_methods_refuse():
    problems = {"split": square(rules=Rules(split=True)), "plain": square()}
    analysis = start_analysis(problems, seconds=600, workers=2)
    analysis.wait()
    assert [(r.name, r.results["SSA"]) for r in results_of(analysis)] == [("plain", (0, 140))]
    assert "cannot honour split deliveries" in analysis.failures["split"]
