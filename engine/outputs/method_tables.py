"""Rows that set stages, methods and datasets side by side."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from engine.base.wording import amount, listed, signed
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.optimality import verdict
from engine.outputs.tables import Row
from engine.solvers.proof import Proof
from engine.solvers.stages import Stage
from engine.studies.trend import COMBINATIONS, Band, DatasetResult
from engine.studies.variation import Measure


def stage_rows(stages: Sequence[Stage]) -> list[Row]:
    """As Akyüz's Table 4.5: each stage's cost, and its change from the stage before."""
    costs = [stage.evaluation.cost for stage in stages]
    changes = ["", *(percent_change(now, was) for was, now in pairwise(costs))]
    return without_zero_unserved(
        {"Stage": stage.name, **_figures(stage.evaluation, "Change", change, stage.elapsed_s)}
        for stage, change in zip(stages, changes, strict=True)
    )


def proof_summary(evaluation: Evaluation, proof: Proof) -> str:
    cuts = listed(f"{count:,} {kind}" for kind, count in proof.cuts.items())
    words = verdict(evaluation, proof.bound) or "Not proved optimal"
    return f"{words}. The lower bound is {amount(proof.bound)}." + f" Cuts in use: {cuts}." * bool(
        cuts
    )


def comparison_rows(results: Mapping[str, tuple[Evaluation, float | None]]) -> list[Row]:
    """Best first. A plan that serves less or breaks a rule has no gap: it is cheaper for that."""
    ranked = sorted(results, key=lambda name: standing(results[name][0]))
    *best_shortfall, least = standing(results[ranked[0]][0])
    rows = []
    for name in ranked:
        evaluation, seconds = results[name]
        *shortfall, cost = standing(evaluation)
        gap = percent_change(cost, least) if shortfall == best_shortfall else "serves less"
        gap = "breaks a rule" if evaluation.violations else gap
        rows.append({"Method": name, **_figures(evaluation, "Gap to the best", gap, seconds)})
    return without_zero_unserved(rows)


def standing(evaluation: Evaluation) -> tuple[bool, int, float]:
    return bool(evaluation.violations), len(evaluation.unserved), evaluation.cost


def rank_rows(records: Sequence[DatasetResult], measure: Measure) -> list[Row]:
    """As Fenerci's Tables 5.13 and 5.15."""
    return [
        {
            "Dataset": record.name,
            "Stops": record.features["stops"],
            "Variation": round(record.features[measure], 2),
            **record.ranks,
            "Best cost": round(min(record.results.values())[1], 1),
        }
        for record in sorted(records, key=lambda record: record.features["stops"])
    ]


def success_rows(bands: Sequence[Band]) -> list[Row]:
    """As her Table 5.14."""
    return [
        {
            "Band": band.label,
            "Datasets": len(band.records),
            **{name: round(band.success_ratio(name), 2) for name in COMBINATIONS},
        }
        for band in bands
    ]


def _figures(evaluation: Evaluation, column: str, change: str, seconds: float | None) -> Row:
    return {
        "Cost": round(evaluation.cost, 1),
        column: change,
        "km": round(evaluation.distance_km, 1),
        "Vans": len(evaluation.journeys),
        "Unserved": len(evaluation.unserved),
        "Seconds": seconds and round(seconds, 2),
    }


def percent_change(cost: float, base: float) -> str:
    return signed(cost / base - 1 if base else 0.0, "{:.2%}".format)


def without_zero_unserved(rows: Iterable[Row]) -> list[Row]:
    rows = list(rows)
    if any(row["Unserved"] for row in rows):
        return rows
    return [{key: value for key, value in row.items() if key != "Unserved"} for row in rows]
