"""`cashroute trend`: ranks Fenerci's six combinations over many datasets."""

import glob
from argparse import Namespace
from dataclasses import asdict
from os.path import lexists
from typing import Any

from engine.base.errors import InputError
from engine.cli import printing
from engine.cli.inputs import load_problem
from engine.intake.samples import thesis_samples
from engine.outputs.input_summary import draft_summary
from engine.outputs.method_tables import rank_rows, success_rows
from engine.solvers.runner import check_settings
from engine.studies.advice import advise, reliability
from engine.studies.datasets import Datasets
from engine.studies.trend import (
    DatasetResult,
    Predictor,
    bands,
    features_of,
    results_of,
    start_analysis,
)


def trend(arguments: Namespace) -> int:
    """Prints the ranks, and the advice for `--for`. Returns 1 if any dataset failed."""
    check_settings(arguments.seconds, 0, arguments.workers)
    datasets = _load(arguments)
    day = None
    if arguments.day_file:
        draft, notices = load_problem(Namespace(**{**vars(arguments), "file": arguments.day_file}))
        printing.remark(draft_summary(draft))
        printing.print_notices(notices, arguments)
        day = features_of(draft.problem)
    workers = arguments.workers
    analysis = start_analysis(datasets.problems, arguments.seconds, workers)
    try:
        analysis.wait()
    finally:
        analysis.stop()
    records = results_of(analysis)
    failures = [f"{name}: {cause}" for name, cause in analysis.failures.items()]
    if not records:
        raise InputError(failures[0])
    warnings = [*failures, *(f"{r.name}, {note}" for r in records for note in r.notes)]
    for warning in warnings:
        printing.remark(warning)
    if arguments.json:
        printing.print_json({**_document(records, day, arguments), "warnings": warnings})
    else:
        _print(records, day, arguments)
    return 1 if failures else 0


def _load(arguments: Namespace) -> Datasets:
    settings = vars(arguments)
    inputs: list[dict[str, Any]]
    if arguments.files:
        inputs = [{"file": file} for pattern in arguments.files for file in _matches(pattern)]
    else:
        has_fleet = any(settings[flag] is not None for flag in ("fleet", "capacity", "vehicles"))
        inputs = [
            {"file": sample.sites_path, **({} if has_fleet else {"fleet": sample.fleet_path})}
            for sample in thesis_samples()
        ]
    datasets = Datasets()
    for given in inputs:
        draft, notices = load_problem(Namespace(**{**settings, **given}), any_day=True)
        if arguments.files:
            printing.remark(draft_summary(draft))
            printing.print_notices(notices, arguments)
        datasets.add(draft)
    return datasets


def _matches(pattern: str) -> list[str]:
    """The files of a pattern such as `*.xlsx`, which Windows' shells leave to the program."""
    return [pattern] if lexists(pattern) else sorted(glob.glob(pattern)) or [pattern]  # noqa: PTH207


def _document(
    records: list[DatasetResult], day: dict[Predictor, float] | None, arguments: Namespace
) -> dict[str, Any]:
    measure = arguments.variation
    trust, advice = reliability(records, measure), day and advise(records, day, measure)
    return {
        "datasets": [
            {
                "name": record.name,
                "stops": record.features["stops"],
                "variation": record.features[measure],
                "costs": {name: cost for name, (_, cost) in record.results.items()},
                "unserved": {name: left for name, (left, _) in record.results.items()},
                "ranks": record.ranks,
            }
            for record in records
        ],
        "by_stops": _ratios(records, "stops"),
        "by_variation": _ratios(records, measure),
        "leave_one_out": trust and asdict(trust),
        "advice": advice
        and {
            "combination": advice.combination,
            "reasons": advice.reasons(),
            "doubts": advice.doubts,
        },
    }


def _ratios(records: list[DatasetResult], feature: Predictor) -> list[dict[str, Any]]:
    return [
        {
            "band": band.label,
            "datasets": [record.name for record in band.records],
            "success_ratios": {name: band.success_ratio(name) for name in band.records[0].results},
        }
        for band in bands(records, feature)
    ]


def _print(
    records: list[DatasetResult], day: dict[Predictor, float] | None, arguments: Namespace
) -> None:
    measure = arguments.variation
    printing.print_table("Ranks, 1 being the best", rank_rows(records, measure))
    printing.print_table("Success ratios by stops", success_rows(bands(records, "stops")))
    printing.print_table("Success ratios by variation", success_rows(bands(records, measure)))
    if day:
        advice = advise(records, day, measure)
        printing.say(" ".join([f"Use {advice.combination}.", *advice.reasons(), *advice.doubts]))
    if trust := reliability(records, measure):
        printing.say(trust.in_words())
