"""`cashroute batch`: plans many problems into one folder, skipping those already done."""

import os
import re
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from engine.base import notation, settings
from engine.base.errors import InputError, Place
from engine.base.wording import counted, number
from engine.cli import printing
from engine.cli.inputs import apply_settings, load_draft, notices_on
from engine.cli.output import inputs_of, stop_on_interrupt
from engine.cli.results import PlanResult, check_no_amounts, remark_on_language
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.intake.partition import DepotlessStops, by_date, by_depot
from engine.jobs import cluster
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.outputs.headlines import plan_summary
from engine.outputs.input_summary import draft_summary
from engine.outputs.tables import Row
from engine.solvers import runner
from engine.solvers.search.best import wait_until_ready
from engine.store.batch_results import SUMMARY, BatchResults, fingerprint
from engine.tables.notices import Notice
from engine.tables.source import legible

_POLL_S = 0.2
_SYSTEM_FILE = re.compile(r"\.|~\$|(desktop\.ini|thumbs\.db)$", re.IGNORECASE)


@dataclass(frozen=True)
class _Task:
    """One problem of the batch. Its `fingerprint` identifies the problem and the settings."""

    draft: Draft
    notices: list[Notice]
    fingerprint: str


def batch(arguments: Namespace) -> int:
    """Plans every problem. Returns 0 only if each ends with the status "planned"."""
    with notation.for_programs():  # its notices and causes go into JSON and the summary's CSV
        results, skipped = _plan_all(arguments)
    return _conclude(arguments, results, skipped)


def _plan_all(arguments: Namespace) -> tuple[BatchResults, int]:
    """The results, and how many of their plans came from an earlier run."""
    files, method = _files(arguments), _method(arguments)
    asked = method | _sheet_settings(arguments) | _csv_settings(arguments)
    apply_settings(arguments)
    if scheduler := settings.scheduler():
        cluster.connect(scheduler)
    elif arguments.workers:
        os.environ["CASHROUTE_CORES"] = str(arguments.workers)
    endings = [f".{kind}" for kind in dict.fromkeys(arguments.format) if kind != "json"]
    check_no_amounts(arguments, endings)
    remark_on_language(arguments, endings)
    results = BatchResults(arguments.out, inputs_of(arguments), arguments.language)
    tasks: dict[str, _Task] = {}
    skipped = 0
    printed = set[str]()
    for name, task in _tasks(arguments, files, asked, results):
        with printing.notation_of(arguments):
            printing.remark(draft_summary(task.draft))
        printing.print_notices(
            [n for n in task.notices if str(n) not in printed], arguments, "each plan's JSON"
        )
        printed.update(map(str, task.notices))
        results.note_notices(name, task.notices)
        if document := results.earlier_plan(name, task.draft.problem, asked, endings):
            results.note_plan(name, document)
            skipped += 1
        else:
            tasks[name] = task

    def finish(name: str, job: Job[None, Plan]) -> None:
        if job.failure:
            _print_status(results.note_failure(name, job.failure))
        elif job.result is not None and not job.was_stopped:
            result = PlanResult(State(tasks[name].draft, job.result), tasks[name].notices)
            with notation.of(result.state.problem):
                document = {**result.document(), "fingerprint": tasks[name].fingerprint}
                with notation.using(locale=arguments.language):
                    files = {
                        e: result.as_file(e, with_amounts=not arguments.no_amounts) for e in endings
                    }
            row = results.write_plan(name, document, files)
            with printing.notation_of(arguments):
                _print_status(row, f"{plan_summary(result.state.evaluation)}.")

    solves = {name: partial(_solve, task.draft.problem, method) for name, task in tasks.items()}
    with stop_on_interrupt() as stopped:
        jobs = Batch({n: partial(Job, s) for n, s in solves.items()}, arguments.workers, finish)
        while jobs.is_running:
            jobs.wait(_POLL_S)
            if stopped.is_set():
                jobs.stop()
    for name, cause in jobs.refusals.items():
        _print_status(results.note_failure(name, cause))
    results.finish()
    return results, skipped


def _method(arguments: Namespace) -> dict[str, Any]:
    """The solver's settings. A fault that would fail every problem is refused here."""
    runner.check_settings(arguments.seconds, arguments.seed, arguments.workers)
    first, *_ = runner.methods_named(arguments.method, arguments.improve)
    first.parse_parameters(dict(arguments.param))
    shared = {name: getattr(arguments, name) for name in ("method", "improve", "seconds", "seed")}
    return {**shared, "parameters": dict(arguments.param)}


def _sheet_settings(arguments: Namespace) -> dict[str, Any]:
    """What an earlier run's sheets must share with this one's. Any with amounts must not stay."""
    if "pdf" not in arguments.format:
        return {}
    return {"language": arguments.language, "no_amounts": arguments.no_amounts}


def _csv_settings(arguments: Namespace) -> dict[str, Any]:
    """What an earlier run's CSV files must share with this one's. Older runs name no locale."""
    is_local = "csv" in arguments.format and arguments.language != notation.DEFAULT_LOCALE
    return {"language": arguments.language} if is_local else {}


def _files(arguments: Namespace) -> list[Path]:
    source = Path(arguments.file)
    if arguments.out.resolve() == (source if source.is_dir() else source.parent).resolve():
        raise InputError("The results need a folder of their own.", Place(str(arguments.out)))
    if not source.exists():
        raise InputError("There is no such file or folder.", Place(str(source)))
    others = inputs_of(arguments) - {source.resolve()}
    files = [
        path
        for path in (sorted(source.iterdir()) if source.is_dir() else [source])
        if path.is_file() and not _SYSTEM_FILE.match(path.name) and path.resolve() not in others
    ]
    if not files:
        raise InputError("There is no file in it to plan.", Place(str(source)))
    return files


def _tasks(
    arguments: Namespace, files: list[Path], method: dict[str, Any], results: BatchResults
) -> Iterator[tuple[str, _Task]]:
    """Each file's problems, by date and depot. One that cannot be read is noted as failed."""
    is_by_depot = arguments.by_depot or not Path(arguments.file).is_dir()
    for path in files:
        try:
            whole, notices = load_draft(Namespace(**{**vars(arguments), "file": path}))
            whole = replace(whole, title=legible(path.stem))
            days = by_date(whole)
            parts = [part for day in days for part in by_depot(day)] if is_by_depot else days
        except InputError as error:
            _print_status(results.note_failure(results.add_problem(legible(path.stem)), str(error)))
            continue
        if len(parts) > len(days) and any(v.count and not v.depot for v in whole.fleet_in_use):
            printing.remark(f"{path.name}: vans with no depot are counted at each depot.")
        for part in parts:
            name = results.add_problem(part.name)
            if isinstance(part, DepotlessStops):
                _print_status(results.note_failure(name, part.cause))
                continue
            try:
                all_notices = [*notices, *notices_on(part)]
                yield name, _Task(part, all_notices, fingerprint(part.problem, method))
            except InputError as error:
                _print_status(results.note_failure(name, str(error)))


def _solve(
    problem: Problem, method: dict[str, Any], on_progress: object, should_stop: Callable[[], bool]
) -> Plan:
    if method["method"] == "best":  # nobody is watching, so no other method need stand in
        wait_until_ready(lambda note: None, should_stop)
    return runner.solve(problem, workers=1, should_stop=should_stop, **method)


def _print_status(row: Row, figures: str = "") -> None:
    details = row.get("Cause") or figures
    printing.remark(f"{row['Problem']}: {row['Status']}. {details}")


def _conclude(arguments: Namespace, results: BatchResults, skipped: int) -> int:
    rows = results.rows
    statuses = [row["Status"] for row in rows]
    if set(statuses) <= {"failed"}:
        raise InputError("Nothing could be planned.", Place(str(arguments.file)))
    if arguments.json:
        problems = [{name.lower(): cell for name, cell in row.items()} for row in rows]
        printing.print_json({"problems": problems, "skipped": skipped})
    else:
        counts = ", ".join(
            f"{number(statuses.count(each))} {each}" for each in dict.fromkeys(statuses)
        )
        earlier = f" {number(skipped)} came from an earlier run." if skipped else ""
        summary = results.summary_path
        printing.say(f"{counted(len(rows), 'problem')}: {counts}.{earlier} See {summary}.")
    # A script must not take the old files for the new.
    if SUMMARY in results.locked:
        raise InputError(" ".join(results.locked.values()))
    for message in results.locked.values():
        printing.remark(message)
    return int(bool(results.locked) or set(statuses) != {"planned"})
