"""Writes a plan's history to the database, and reads it back."""

import sqlite3
from contextlib import suppress
from typing import NamedTuple
from uuid import uuid4

from engine.base import notation
from engine.base.errors import InputError, Place
from engine.documents.problem_record import ProblemRecord
from engine.documents.serialising import from_json, to_json
from engine.documents.upgrading import as_stored_in
from engine.editing.history import History, Step
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.evaluator.journey import evaluate_route
from engine.model.plan import Plan
from engine.outputs.headlines import plan_summary
from engine.store.database import transaction
from engine.store.plan_stops import write_stops
from engine.store.road_files import delete_unused_road_files
from engine.store.sharing import stamp
from engine.store.step_record import StepRecord, steps_of
from engine.tables.source import Source

_LONGEST_NAME = 120
NOT_SAVED = "That plan is not among the saved ones. It may have been deleted, or not be shared."

# A week's day that was opened as a plan is for all who see that week, but not someone's copy of it.
MAY_OPEN = """(sees(plans.owner, plans.is_shared) OR EXISTS (
    SELECT 1 FROM week_days JOIN weeks ON weeks.id = week_days.week_id
    WHERE week_days.plan_id = plans.id
    AND weeks.owner = plans.owner AND sees(weeks.owner, weeks.is_shared)))"""


class SavedAs(NamedTuple):
    """The id and revision of a saved item. An update is refused if the revision is out of date."""

    id: str
    revision: int


class SaveConflictError(Exception):
    """The saved item was changed or deleted elsewhere."""


class LoadedPlan(NamedTuple):
    """A plan as it is read from the database.

    `history` is None if it cannot be read, or no longer leads to the `latest` plan. `latest` is
    None if nothing has been planned yet.
    """

    saved_as: SavedAs
    name: str
    history: History | None
    latest: Evaluation | None


def tidy_name(name: str) -> str:
    """The name with single spaces. Raises `InputError` if it is empty or too long."""
    name = " ".join(name.split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"A name needs 1 to {_LONGEST_NAME} characters.")
    return name


def create(history: History, name: str = "") -> SavedAs:
    """Saves a history as a new plan, with its files. A day of a shared register is shared."""
    saved_as, source = SavedAs(uuid4().hex, 1), _first_source(history)
    values = {**_columns(history), **saved_as._asdict(), "name": name}
    with transaction(writes=True) as database:
        database.execute(
            """INSERT INTO plans VALUES (:id, :revision, :name, :title, :summary, :saved_at,
                :steps, :present, :problem, :routes, :saved_by, :saved_by,
                EXISTS (SELECT 1 FROM registers WHERE id = :register_id AND is_shared),
                :day, :register_id, :own_settings)""",
            values,
        )
        row = saved_as.id, source.name, source.content
        database.execute("INSERT INTO sources VALUES (?, ?, ?)", row)
        _write_history(database, saved_as.id, history)
        delete_unused_road_files(database)
    return saved_as


def update(saved_as: SavedAs, history: History) -> SavedAs:
    """Saves over a plan. Raises `SaveConflictError` if it was changed or deleted elsewhere."""
    values = {**_columns(history), **saved_as._asdict()}
    with transaction(writes=True) as database:
        updated = database.execute(
            f"""UPDATE plans SET revision = revision + 1, title = :title, summary = :summary,
                saved_at = :saved_at, saved_by = :saved_by, steps = :steps, present = :present,
                problem = :problem, routes = :routes, day = :day, register_id = :register_id,
                own_settings = :own_settings
                WHERE id = :id AND revision = :revision AND {MAY_OPEN}""",
            values,
        )
        if not updated.rowcount:
            raise SaveConflictError
        _write_history(database, saved_as.id, history)
    return SavedAs(saved_as.id, saved_as.revision + 1)


def load(plan_id: str) -> LoadedPlan:
    """Reads a saved plan. Raises `InputError` if it is missing, not shared or damaged."""
    with transaction() as database:
        found = database.execute(f"SELECT * FROM plans WHERE id = ? AND {MAY_OPEN}", [plan_id])
        if (row := found.fetchone()) is None:
            raise InputError(NOT_SAVED)
        source = database.execute("SELECT name, content FROM sources WHERE plan_id = ?", [plan_id])
        steps = database.execute("SELECT id, content FROM steps WHERE plan_id = ?", [plan_id])
        later = database.execute("SELECT * FROM later_sources WHERE plan_id = ?", [plan_id])
        files = {"": source.fetchone()} | {
            each["key"]: (each["name"], each["content"]) for each in later
        }
        contents = dict(steps.fetchall())

    history = None
    with suppress(ValueError, LookupError, TypeError):  # the latest plan does without it
        records = [from_json(StepRecord, contents[step]) for step in row["steps"].split()]
        if row["present"] in range(len(records)):
            sources = {key: Source(*file) for key, file in files.items()}
            history = History(tuple(steps_of(records, sources)), row["present"])
    try:
        latest = _latest(row, has_history=history is not None)
    except InputError as error:
        cause = f"The saved plan is damaged. {error.cause}"
        raise InputError(cause, Place(row["name"] or row["title"])) from None
    if history and latest and not _leads_to(history.last_planned, latest):
        history = None
    return LoadedPlan(SavedAs(plan_id, row["revision"]), row["name"], history, latest)


def revision_of(plan_id: str) -> int:
    """A saved plan's revision, or 0 if it is deleted or the visitor may not open it."""
    with transaction() as database:
        query = f"SELECT revision FROM plans WHERE id = ? AND {MAY_OPEN}"
        row = database.execute(query, [plan_id]).fetchone()
    return int(row[0]) if row else 0


def _latest(row: sqlite3.Row, *, has_history: bool) -> Evaluation | None:
    if row["problem"] is None:
        if not has_history:
            raise InputError("Its history cannot be read.")
        return None
    problem = from_json(ProblemRecord, row["problem"]).problem()
    return evaluate(problem, from_json(Plan, row["routes"]))


def _leads_to(state: State | None, latest: Evaluation) -> bool:
    """Whether the history's state still gives the latest saved problem and plan.

    The planner's file may now be read in another way, or a server's roads may have changed. That
    it now gives stocks and daily times, which the saved problem is too old to have, is no loss.
    """
    with suppress(InputError):
        if state and state.plan == latest.plan:
            problem = as_stored_in(state.problem, latest.problem)
            is_same = ProblemRecord.of(problem) == ProblemRecord.of(latest.problem)
            routes = (evaluate_route(problem, route) for route in latest.plan.routes)
            journeys = {journey.vehicle: journey for journey in routes}
            return is_same and all(journeys[each.vehicle] == each for each in latest.journeys)
    return False


def _columns(history: History) -> dict[str, object]:
    planned, draft = history.last_planned, history.state.draft
    evaluation = planned and planned.evaluation
    with notation.for_programs():
        summary = plan_summary(evaluation) if evaluation else "Not planned yet"
    return {
        "title": draft.name,
        "day": draft.date and str(draft.date),
        "register_id": draft.register_id,
        "own_settings": _own_settings(draft),
        "summary": summary,
        **stamp(),
        "steps": " ".join(step.id for step in history.steps),
        "present": history.present,
        "problem": planned and to_json(ProblemRecord.for_database(planned.problem)),
        "routes": planned and to_json(planned.plan),
    }


def _own_settings(draft: Draft) -> str | None:
    with suppress(InputError):
        if draft.register_id and draft.settings != draft.base_settings:
            return to_json(draft.settings.unlocated())
    return None


def _first_source(history: History) -> Source:
    return history.steps[0].state.draft.file.source


def _source_key(history: History, step: Step) -> str:
    """The key under which a step's file is stored: "" for the first, or else its digest."""
    source = step.state.draft.file.source
    return "" if source is _first_source(history) else source.digest


def _write_history(database: sqlite3.Connection, plan_id: str, history: History) -> None:
    _write_steps(database, plan_id, history)
    _write_later_sources(database, plan_id, history)
    write_stops(database, plan_id, history.last_planned)


def _write_later_sources(database: sqlite3.Connection, plan_id: str, history: History) -> None:
    sources = {_source_key(history, step): step.state.draft.file.source for step in history.steps}
    rows = database.execute("SELECT key FROM later_sources WHERE plan_id = ?", [plan_id])
    stored = {row["key"] for row in rows}
    for key in stored - sources.keys():
        database.execute("DELETE FROM later_sources WHERE plan_id = ? AND key = ?", [plan_id, key])
    for key in sources.keys() - stored - {""}:
        row = plan_id, key, sources[key].name, sources[key].content
        database.execute("INSERT INTO later_sources VALUES (?, ?, ?, ?)", row)


def _write_steps(database: sqlite3.Connection, plan_id: str, history: History) -> None:
    """Writes the new steps and deletes those that have gone. A stored step never changes."""
    rows = database.execute("SELECT id FROM steps WHERE plan_id = ?", [plan_id])
    stored = {row["id"] for row in rows}
    new = [step for step in history.steps if step.id not in stored]
    gone = stored - {step.id for step in history.steps}
    database.executemany(
        "DELETE FROM steps WHERE plan_id = ? AND id = ?", [(plan_id, step) for step in gone]
    )
    database.executemany(
        "INSERT INTO steps VALUES (?, ?, ?)",
        [
            (plan_id, step.id, to_json(StepRecord.of(step, _source_key(history, step))))
            for step in new
        ],
    )
