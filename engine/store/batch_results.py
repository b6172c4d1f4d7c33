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

from engine.base import notation, windows
from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of, spare_stems, write_beside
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
_SHORTEST_NAME = 8
_LONGEST_ADDITION = len("/_999 (99).cashroute")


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

    A plan's JSON is written last and whole, and says which problem and settings it is of. If a
    file is locked, the new one gets another name, and `locked` has a message for it. `locale` is
    that of the summary's numbers.
    """

    def __init__(self, folder: Path, inputs: Collection[Path], locale: str) -> None:
        neighbours = {path.name.casefold() for path in inputs if path.parent == folder.resolve()}
        if SUMMARY in neighbours:
            raise InputError(
                "The summary would overwrite this input.", Place(str(folder / SUMMARY))
            )
        self._folder, self._locale, self._lock = folder, locale, threading.Lock()
        self.locked: dict[str, str] = {}
        self.summary_path = folder / SUMMARY
        self._rows: dict[str, Row] = {}
        self._taken = {Path(name).stem for name in (SUMMARY, *neighbours)} | windows.DEVICE_NAMES
        self._write_summary()

    @property
    def rows(self) -> list[Row]:
        """The summary's rows, one for each problem."""
        return list(self._rows.values())

    def add_problem(self, title: str) -> str:
        """Adds a problem to the summary, and returns the name for its files.

        The name differs from all others in more than its case, and Windows can keep it.
        """
        room = windows.LONGEST_PATH - len(str(self._folder.absolute())) - _LONGEST_ADDITION
        most = (
            min(max(room, _SHORTEST_NAME), _LONGEST_NAME) if windows.IS_RUNNING else _LONGEST_NAME
        )
        plain = name = re.sub(r"[^\w-]+", "_", title).strip("_")[:most] or "plan"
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

    def write_plan(self, name: str, document: Mapping[str, Any], files: Mapping[str, bytes]) -> Row:
        """Writes a plan's JSON and its other `files`, which are keyed by ending. Returns its row.

        The earlier plan is deleted first, with its crew sheets, which would pass for the new one's.
        If one of its files is locked, all the new ones take another name.
        """
        stem, endings = name, [*self._earlier(name)[1], *files, ".json"]
        for path in (self._folder / (name + ending) for ending in endings):
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                stem = next(s for s in spare_stems(name) if not any(self._folder.glob(f"{s}.*")))
                self._note_locked(path, error, f'The new plan\'s files are named "{stem}".')
                self._note(name, {"Cause": self.locked[path.name]})
                break
        content = json.dumps({**document, "formats": [*files]}, indent=1, ensure_ascii=False)
        for ending, data in (*files.items(), (".json", content.encode())):
            with _refusing(path := self._folder / (stem + ending)):
                write_atomically(path, data)
        return self.note_plan(name, document, stem)

    def note_notices(self, name: str, notices: Sequence[object]) -> None:
        """Adds a problem's notices to its row. They are written with the next plan or failure."""
        rest = (
            [f"{number(len(notices) - _MOST_NOTICES)} more."]
            if len(notices) > _MOST_NOTICES
            else []
        )
        if notices:
            self._rows[name]["Notices"] = " ".join(map(str, [*notices[:_MOST_NOTICES], *rest]))

    def note_plan(self, name: str, document: Mapping[str, Any], stem: str = "") -> Row:
        """Writes a plan's figures to the summary, and returns its row. `stem` is its files'."""
        return self._note(
            name,
            {
                "Status": "planned" if document["feasible"] else "incomplete",
                "Cost": round(document["cost"], 2),
                "km": round(document["distance"], 1),
                "Vans": len(document["routes"]),
                "Unserved": len(document["unserved"]),
                "File": f"{stem or name}.json",
            },
        )

    def note_failure(self, name: str, cause: str) -> Row:
        """Writes a failure to the summary, and returns its row."""
        return self._note(name, {"Status": "failed", "Cause": cause})

    def finish(self) -> None:
        """Gives the summary its own name, if that was locked and is now free."""
        if SUMMARY in self.locked:
            with suppress(OSError):
                write_atomically(self._folder / SUMMARY, self._summary())
                spare, self.summary_path = self.summary_path, self._folder / SUMMARY
                del self.locked[SUMMARY]
                spare.unlink()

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

    def _summary(self) -> bytes:
        with notation.using(locale=self._locale):
            return rows_csv(self.rows, ["Problem", "Status"])

    def _write_summary(self) -> None:
        content, own = self._summary(), self._folder / SUMMARY
        with _refusing(self.summary_path):
            try:
                write_atomically(self.summary_path, content)
            except PermissionError as error:
                self.summary_path = write_beside(own, content)
                self._note_locked(own, error, f'The summary is in "{self.summary_path.name}".')

    def _note_locked(self, path: Path, error: OSError, outcome: str) -> None:
        cause = f"It cannot be replaced: {failure_of(error, path)} {outcome}"
        self.locked[path.name] = Place(str(path)).describe(cause)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    """Turns an `OSError` in writing this file into an `InputError`."""
    try:
        yield
    except OSError as error:
        cause = f"It cannot be written: {failure_of(error, path)}"
        raise InputError(cause, Place(str(path))) from error
