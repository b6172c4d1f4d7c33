"""Trend analysis: which of six combinations wins on what kind of day (Fenerci, section 5.7)."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Literal

from engine.base import notation
from engine.base.wording import cost_unit, counted, number
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.model.evaluator.evaluation import evaluate
from engine.model.problem import Problem
from engine.solvers.method import Progress
from engine.solvers.registry import METHODS
from engine.solvers.runner import choose_methods, run_methods
from engine.studies.variation import MEASURES, Measure, variation

_CONSTRUCTIONS = ("ssa", "sard", "sadf")
COMBINATIONS = {
    METHODS[method].label + (" + 2-opt" if improve else ""): (method, improve)
    for improve in ((), ("2opt",))
    for method in _CONSTRUCTIONS
}

_MOST_BANDS = 3
_FEWEST_IN_A_BAND = 3

Predictor = Literal["stops"] | Measure


@dataclass(frozen=True)
class DatasetResult:
    """One dataset's features, and each combination's unserved stops and cost on it."""

    name: str
    features: Mapping[Predictor, float]
    results: Mapping[str, tuple[int, float]]
    notes: tuple[str, ...] = ()
    cost_unit: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each combination's rank, from 1.

        Equal results share a rank and leave no gap, as in the thesis.
        """
        rounded = {
            name: (left, float(f"{cost:.9g}")) for name, (left, cost) in self.results.items()
        }
        order = sorted(set(rounded.values()))
        return {name: order.index(result) + 1 for name, result in rounded.items()}

    def gap(self, combination: str) -> float:
        """A combination's cost over the winner's, as a fraction. More unserved counts as 1."""
        (least_left, least), (left, cost) = min(self.results.values()), self.results[combination]
        return 1.0 if left > least_left else cost / least - 1 if least else 0.0


@dataclass(frozen=True)
class Band:
    """The datasets whose feature is at least `low` and under `high`."""

    feature: Predictor
    low: float
    high: float
    records: tuple[DatasetResult, ...]

    @property
    def label(self) -> str:
        values = [record.features[self.feature] for record in self.records]
        ends = dict.fromkeys(
            number(value, 0 if max(values) >= 10 or self.feature == "stops" else 2)
            for value in (min(values), max(values))
        )
        return "–".join(ends) + (" stops" if self.feature == "stops" else " km²")

    def wins(self, combination: str) -> int:
        return sum(record.ranks[combination] == 1 for record in self.records)

    def success_ratio(self, combination: str) -> float:
        """The fraction of the band's datasets on which the combination ranks first."""
        return self.wins(combination) / len(self.records)


Analysis = Batch[Job[None, DatasetResult]]


def start_analysis(
    datasets: Mapping[str, Problem], seconds: float, workers: int | None = None
) -> Analysis:
    """Starts a job for each dataset. `seconds` limits each sweep."""

    def start(name: str) -> Job[None, DatasetResult]:
        choose_methods(datasets[name], _CONSTRUCTIONS[0])
        return Job(partial(measure_dataset, name, datasets[name], seconds))

    return Batch({name: partial(start, name) for name in datasets}, workers)


def results_of(analysis: Analysis) -> list[DatasetResult]:
    """The finished datasets' results.

    One that was stopped halfway is left out, since it would be unfair to the later methods.
    """
    jobs = analysis.finished.values()
    return [job.result for job in jobs if job.result and not job.was_stopped]


def measure_dataset(
    name: str,
    problem: Problem,
    seconds: float,
    on_progress: Any = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> DatasetResult:
    """Solves a dataset with each construction method, and scores it before and after 2-opt."""
    results, notes = {}, []
    for method in _CONSTRUCTIONS:
        reports: list[Progress] = []
        settings: dict[str, Any] = {"seconds": seconds, "should_stop": should_stop}
        improved = run_methods(
            problem, method, improve=["2opt"], on_progress=reports.append, **settings
        )
        built = next((progress.plan for progress in reports if progress.stage), None) or improved
        label = METHODS[method].label
        notes += [f"{label}: {progress.note}" for progress in reports if progress.note]
        for combination, plan in ((label, built), (f"{label} + 2-opt", improved)):
            evaluation = evaluate(problem, plan)
            results[combination] = len(evaluation.unserved), evaluation.cost
    if left := min(results.values())[0]:
        notes.append(f"even the winner leaves {counted(left, 'stop')} unserved.")
    ordered = {combination: results[combination] for combination in COMBINATIONS}
    with notation.of(problem):
        return DatasetResult(name, features_of(problem), ordered, tuple(notes), cost_unit())


def features_of(problem: Problem) -> dict[Predictor, float]:
    """The problem's number of stops, and its variation by each measure."""
    return {"stops": len(problem.stops), **{each: variation(problem, each) for each in MEASURES}}


def bands(
    records: Sequence[DatasetResult], feature: Predictor, cuts: Sequence[float] = ()
) -> list[Band]:
    """Groups the datasets by a feature, at the `cuts`. Empty bands are left out.

    Without `cuts`, they go in thirds, or in fewer parts if there are few datasets.
    """
    values = sorted(record.features[feature] for record in records)
    count = min(_MOST_BANDS, len(values) // _FEWEST_IN_A_BAND)
    cuts = cuts or sorted(
        {values[len(values) * n // count] for n in range(1, count)} - set(values[:1])
    )
    return [
        Band(feature, low, high, inside)
        for low, high in pairwise([-math.inf, *cuts, math.inf])
        if (inside := tuple(r for r in records if low <= r.features[feature] < high))
    ]


def band_for(records: Sequence[DatasetResult], feature: Predictor, value: float) -> Band:
    """The band in which this value of the feature falls."""
    found = bands(records, feature)
    return found[bisect_right([band.low for band in found], value) - 1]
