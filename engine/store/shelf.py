"""The saved plans as a list: naming, copying and deleting them."""

import datetime as dt
from dataclasses import dataclass
from uuid import uuid4

from engine.errors import InputError
from engine.store.database import transaction
from engine.store.kept_files import sweep_kept_files
from engine.store.saving import now

LONGEST_NAME = 120


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    summary: str
    saved_at: dt.datetime
    is_planned: bool


def entries() -> list[Entry]:
    """The latest first."""
    with transaction() as database:
        rows = database.execute(
            """SELECT id, coalesce(nullif(name, ''), title), summary, saved_at, problem NOTNULL
                FROM plans ORDER BY saved_at DESC"""
        ).fetchall()
    return [
        Entry(plan_id, name, summary, dt.datetime.fromisoformat(saved_at), bool(is_planned))
        for plan_id, name, summary, saved_at, is_planned in rows
    ]


def rename(plan_id: str, name: str) -> str:
    """Returns the name as it is kept."""
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"A name needs 1 to {LONGEST_NAME} characters.")
    with transaction(writes=True) as database:
        database.execute("UPDATE plans SET name = ? WHERE id = ?", [name, plan_id])
    return name


def duplicate(plan_id: str) -> None:
    ids = {"id": plan_id, "copy": uuid4().hex, "now": now()}
    with transaction(writes=True) as database:
        for statement in (
            """INSERT INTO plans SELECT :copy, 1, coalesce(nullif(name, ''), title) || ' (copy)',
                title, summary, :now, steps, present, problem, routes FROM plans WHERE id = :id""",
            "INSERT INTO sources SELECT :copy, name, content FROM sources WHERE plan_id = :id",
            "INSERT INTO steps SELECT :copy, id, content FROM steps WHERE plan_id = :id",
        ):
            database.execute(statement, ids)


def delete(plan_id: str) -> None:
    with transaction(writes=True) as database:
        database.execute("DELETE FROM plans WHERE id = ?", [plan_id])
        sweep_kept_files(database)
