"""Rows that set stages, methods and datasets side by side."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise

from engine.base import notation
from engine.base.translation import _
from engine.base.wording import amount, cost_unit, listed, number, percent, signed, titled
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.optimality import verdict
from engine.outputs.tables import Row
from engine.solvers.proof import Proof
from engine.solvers.stages import Stage
from engine.studies.trend import COMBINATIONS, Band, DatasetResult
from engine.studies.variation import Measure


def stage_rows(stages: Sequence[Stage]) -> list[Row]:
    """Each stage's cost and its change from the stage before, as Akyüz's Table 4.5."""
    costs = [stage.evaluation.cost for stage in stages]
    changes = ["", *(percent_change(now, was) for was, now in pairwise(costs))]
    return without_zero_unserved(
        {"Stage": stage.name, **_figures(stage.evaluation, "Change", change, stage.elapsed_s)}
        for stage, change in zip(stages, changes, strict=True)
    )


def proof_summary(evaluation: Evaluation, proof: Proof) -> str:
    """The optimality gap, the lower bound and the cuts in use, in words."""
    cuts = listed(f"{number(count)} {kind}" for kind, count in proof.cuts.items())
    words = verdict(evaluation, proof.bound) or "Not proved optimal"
    with notation.of(evaluation.problem):
        bound = f"{amount(proof.bound)} {cost_unit()}".rstrip()
    summary = f"{words}. The lower bound is {bound}."
    return f"{summary} Cuts in use: {cuts}." if cuts else summary


def comparison_rows(results: Mapping[str, tuple[Evaluation, float | None]]) -> list[Row]:
    """A row for each method's plan and seconds, the best first, with its gap to the best.

    A plan that serves less or breaks a rule has no gap, since that makes it cheaper.
    """
    ranked = sorted(results, key=lambda name: ranking_key(results[name][0]))
    *best_shortfall, least = ranking_key(results[ranked[0]][0])
    rows = []
    for name in ranked:
        evaluation, seconds = results[name]
        *shortfall, cost = ranking_key(evaluation)
        gap = percent_change(cost, least) if shortfall == best_shortfall else "serves less"
        gap = "breaks a rule" if evaluation.violations else gap
        rows.append({"Method": name, **_figures(evaluation, "Gap to the best", gap, seconds)})
    return without_zero_unserved(rows)


def ranking_key(evaluation: Evaluation) -> tuple[bool, int, float]:
    """Sorts plans best first: by whether a rule is broken, then unserved stops, then cost."""
    return bool(evaluation.violations), len(evaluation.unserved), evaluation.cost


def rank_rows(records: Sequence[DatasetResult], measure: Measure) -> list[Row]:
    """Each combination's rank on each dataset, as Fenerci's Tables 5.13 and 5.15."""
    units = {record.cost_unit for record in records}
    best = titled("Best result", next(iter(units)) if len(units) == 1 else "")
    return [
        {
            "Dataset": record.name,
            "Stops": record.features["stops"],
            "Variation (km²)": round(record.features[measure], 2),
            **record.ranks,
            best: round(min(record.results.values())[1], 1),
            **({"Unit": record.cost_unit or None} if len(units) > 1 else {}),
        }
        for record in sorted(records, key=lambda record: record.features["stops"])
    ]


def success_rows(bands: Sequence[Band]) -> list[Row]:
    """Each combination's success ratio in each band, as Fenerci's Table 5.14."""
    return [
        {
            "Band": band.label,
            "Datasets": len(band.records),
            **{name: round(band.success_ratio(name), 2) for name in COMBINATIONS},
        }
        for band in bands
    ]


def _figures(evaluation: Evaluation, column: str, change: str, seconds: float | None) -> Row:
    problem = evaluation.problem
    first = titled("Cost", problem.currency) if problem.has_rates else "km"
    return {
        first: round(evaluation.cost, 2),
        column: change,
        "km": round(evaluation.distance_km, 1),
        "Vans": len(evaluation.journeys),
        "Unserved": len(evaluation.unserved),
        "Seconds": seconds and round(seconds, 2),
    }


def percent_change(cost: float, base: float) -> str:
    """The change from `base` as a signed percentage. It is zero if `base` is."""
    return signed(cost / base - 1 if base else 0.0, partial(percent, decimals=2))


def without_zero_unserved(rows: Iterable[Row]) -> list[Row]:
    """Drops the Unserved column if it is zero in every row."""
    rows = list(rows)
    if any(row[_("Unserved")] for row in rows):
        return rows
    return [{key: value for key, value in row.items() if key != _("Unserved")} for row in rows]
