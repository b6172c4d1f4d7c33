"""Trend analysis: which of six combinations wins on what kind of day (Fenerci, section 5.7)."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Literal

from engine.base.wording import counted
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.model.evaluator.evaluation import evaluate
from engine.model.problem import Problem
from engine.solvers.method import Progress
from engine.solvers.registry import METHODS
from engine.solvers.runner import choose_methods, solve
from engine.studies.variation import MEASURES, Measure, variation

_BUILDERS = ("ssa", "sard", "sadf")
COMBINATIONS = {
    METHODS[method].label + " + 2-opt" * len(improve): (method, improve)
    for improve in ((), ("2opt",))
    for method in _BUILDERS
}

_MOST_BANDS = 3
_FEWEST_IN_A_BAND = 3

Predictor = Literal["stops"] | Measure


@dataclass(frozen=True)
class DatasetResult:
    """One dataset. `results` has each combination's unserved stops and cost."""

    name: str
    features: Mapping[Predictor, float]
    results: Mapping[str, tuple[int, float]]
    notes: tuple[str, ...] = ()

    @cached_property
    def ranks(self) -> dict[str, int]:
        """From 1. Equal results share a rank and leave no gap, as in the thesis."""
        rounded = {
            name: (left, float(f"{cost:.9g}")) for name, (left, cost) in self.results.items()
        }
        order = sorted(set(rounded.values()))
        return {name: order.index(result) + 1 for name, result in rounded.items()}

    def gap(self, combination: str) -> float:
        """Its cost over the winner's, as a fraction. Leaving more unserved counts as 1."""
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
            f"{value:,.{0 if max(values) >= 10 or self.feature == 'stops' else 2}f}"
            for value in (min(values), max(values))
        )
        return "–".join(ends) + (" stops" if self.feature == "stops" else " km²")

    def wins(self, combination: str) -> int:
        return sum(record.ranks[combination] == 1 for record in self.records)

    def success_ratio(self, combination: str) -> float:
        return self.wins(combination) / len(self.records)


Analysis = Batch[Job[None, DatasetResult]]


def start_analysis(
    datasets: Mapping[str, Problem], seconds: float, workers: int | None = None
) -> Analysis:
    """`seconds` limits each sweep."""

    def start(name: str) -> Job[None, DatasetResult]:
        choose_methods(datasets[name], _BUILDERS[0])
        return Job(partial(measure_dataset, name, datasets[name], seconds))

    return Batch({name: partial(start, name) for name in datasets}, workers)


def results_of(analysis: Analysis) -> list[DatasetResult]:
    """A dataset that was stopped halfway would be unfair to the later methods."""
    jobs = analysis.finished.values()
    return [job.result for job in jobs if job.result and not job.was_stopped]


def measure_dataset(
    name: str,
    problem: Problem,
    seconds: float,
    on_progress: Any = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> DatasetResult:
    results, notes = {}, []
    for method in _BUILDERS:
        news: list[Progress] = []
        settings: dict[str, Any] = {"seconds": seconds, "should_stop": should_stop}
        improved = solve(problem, method, improve=["2opt"], on_progress=news.append, **settings)
        built = next((progress.plan for progress in news if progress.stage), None) or improved
        label = METHODS[method].label
        notes += [f"{label}: {progress.note}" for progress in news if progress.note]
        for combination, plan in ((label, built), (f"{label} + 2-opt", improved)):
            evaluation = evaluate(problem, plan)
            results[combination] = len(evaluation.unserved), evaluation.cost
    if left := min(results.values())[0]:
        notes.append(f"even the winner leaves {counted(left, 'stop')} unserved.")
    return DatasetResult(
        name, features_of(problem), {c: results[c] for c in COMBINATIONS}, tuple(notes)
    )


def features_of(problem: Problem) -> dict[Predictor, float]:
    return {"stops": len(problem.stops), **{each: variation(problem, each) for each in MEASURES}}


def bands(
    records: Sequence[DatasetResult], feature: Predictor, cuts: Sequence[float] = ()
) -> list[Band]:
    """Without `cuts`, in thirds, or in fewer parts if there are few datasets."""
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
    found = bands(records, feature)
    return found[bisect_right([band.low for band in found], value) - 1]
