"""The folder of a batch's results, and what in it is already done."""

import hashlib
import json
import re
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.base.errors import InputError, Place
from engine.base.folders import write_atomically
from engine.base.wording import number
from engine.documents.plan_json import plan_document, read_plan
from engine.documents.problem_record import ProblemRecord
from engine.documents.serialising import to_json
from engine.documents.upgrading import without_crew_texts
from engine.documents.versions import VERSION
from engine.model.evaluator.evaluation import evaluate
from engine.model.problem import Problem
from engine.outputs.csv_export import rows_csv
from engine.outputs.tables import Row
from engine.tables.source import Source

SUMMARY = "summary.csv"
_MOST_NOTICES = 5
_LONGEST_NAME = 60  # at four bytes a letter, with room for an ending


def fingerprint(problem: Problem, settings: Mapping[str, object]) -> str:
    """A hash of a problem and its settings, by which an earlier run's plan is recognised."""
    described = to_json(ProblemRecord.of(problem)) + json.dumps(settings, sort_keys=True)
    return hashlib.sha256(described.encode()).hexdigest()


def _still_holds(document: Mapping[str, Any], problem: Problem) -> bool:
    """Whether a plan's JSON serves every stop within the rules, at the times and loads it gives."""

    def figures(plan: Mapping[str, Any]) -> list[object]:
        return [
            (route["cost"], route["break"], [(v["start"], v["on_board"]) for v in route["visits"]])
            for route in plan["routes"]
        ]

    with suppress(InputError, LookupError, TypeError):
        plan = read_plan(Source("plan.json", json.dumps(document).encode()), problem)
        evaluation = evaluate(problem, plan)
        return evaluation.feasible and figures(plan_document(evaluation)) == figures(document)
    return False


class BatchResults:
    """Writes a batch's plans and its summary to a folder.

    A plan's JSON is written last and whole, and says which problem and settings it is of.
    """

    def __init__(self, folder: Path, inputs: Collection[Path]) -> None:
        neighbours = {path.name.casefold() for path in inputs if path.parent == folder.resolve()}
        if SUMMARY in neighbours:
            raise InputError(
                "The summary would overwrite this input.", Place(str(folder / SUMMARY))
            )
        self._folder, self._lock = folder, threading.Lock()
        self._rows: dict[str, Row] = {}
        self._taken = {Path(name).stem for name in (SUMMARY, *neighbours)}
        self._write_summary()

    @property
    def rows(self) -> list[Row]:
        """The summary's rows, one for each problem."""
        return list(self._rows.values())

    def add_problem(self, title: str) -> str:
        """Adds a problem to the summary, and returns the name for its files.

        The name differs from all others in more than its case.
        """
        plain = name = re.sub(r"[^\w-]+", "_", title).strip("_")[:_LONGEST_NAME] or "plan"
        number = 1
        while name.casefold() in self._taken:
            name = f"{plain}_{(number := number + 1)}"
        self._taken.add(name.casefold())
        self._rows[name] = {"Problem": title, "Status": "not run"}
        return name

    def earlier_plan(
        self, name: str, problem: Problem, settings: Mapping[str, object], endings: list[str]
    ) -> dict[str, Any] | None:
        """An earlier run's plan of this problem and settings, if it has a file for each ending.

        One that an earlier Cashroute made counts only if it holds under the present rules.
        """
        document, its_endings = self._earlier(name)
        if not all(e in its_endings and (self._folder / (name + e)).is_file() for e in endings):
            return None
        mark = document.get("fingerprint")
        if document.get("version") == VERSION:
            return document if mark == fingerprint(problem, settings) else None
        bare = replace(without_crew_texts(problem), currency="", load_unit="")
        is_same = any(mark == fingerprint(p, settings) for p in (bare, bare.in_absolute_time()))
        return document if is_same and _still_holds(document, problem) else None

    def write_plan(
        self, name: str, document: Mapping[str, Any], files: Mapping[str, bytes]
    ) -> None:
        """Writes a plan's JSON and its other `files`, which are keyed by ending.

        The earlier plan is deleted first, with its crew sheets, which would pass for the new one's.
        """
        for ending in (".json", *self._earlier(name)[1]):
            with self._changing(name + ending) as path:
                path.unlink(missing_ok=True)
        content = json.dumps({**document, "formats": [*files]}, indent=1, ensure_ascii=False)
        for ending, data in (*files.items(), (".json", content.encode())):
            with self._changing(name + ending) as path:
                write_atomically(path, data)

    def note_notices(self, name: str, notices: Sequence[object]) -> None:
        """Adds a problem's notices to its row. They are written with the next plan or failure."""
        rest = (
            [f"{number(len(notices) - _MOST_NOTICES)} more."]
            if len(notices) > _MOST_NOTICES
            else []
        )
        if notices:
            self._rows[name]["Notices"] = " ".join(map(str, [*notices[:_MOST_NOTICES], *rest]))

    def note_plan(self, name: str, document: Mapping[str, Any]) -> Row:
        """Writes a plan's figures to the summary, and returns its row."""
        return self._note(
            name,
            {
                "Status": "planned" if document["feasible"] else "incomplete",
                "Cost": round(document["cost"], 2),
                "km": round(document["distance"], 1),
                "Vans": len(document["routes"]),
                "Unserved": len(document["unserved"]),
                "File": f"{name}.json",
            },
        )

    def note_failure(self, name: str, cause: str) -> Row:
        """Writes a failure to the summary, and returns its row."""
        return self._note(name, {"Status": "failed", "Cause": cause})

    def _earlier(self, name: str) -> tuple[dict[str, Any], list[str]]:
        """An earlier run's JSON, and the endings of the files beside it. Empty if unreadable."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            document = json.loads((self._folder / f"{name}.json").read_bytes())
            return document, [e for e in document["formats"] if re.fullmatch(r"\.\w+", e)]
        return {}, []

    def _note(self, name: str, cells: Row) -> Row:
        with self._lock:
            self._rows[name] |= cells
            self._write_summary()
        return self._rows[name]

    def _write_summary(self) -> None:
        with self._changing(SUMMARY) as path:
            write_atomically(path, rows_csv(self.rows, ["Problem", "Status"]))

    @contextmanager
    def _changing(self, name: str) -> Iterator[Path]:
        """Gives the path of a file to change, and turns an `OSError` into an `InputError`."""
        try:
            yield self._folder / name
        except OSError as error:
            place = Place(str(self._folder / name))
            raise InputError(f"It cannot be written: {error.strerror}.", place) from error
