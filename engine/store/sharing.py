"""Whose a saved thing is, who changed it last, and who else may open it."""

import datetime as dt
import sqlite3
from dataclasses import dataclass
from typing import Literal, Self

from engine.base import visitor
from engine.base.errors import InputError
from engine.store.database import transaction

TableName = Literal["plans", "weeks", "loadings", "registers"]

ENTRY_COLUMNS = "id, summary, saved_at, saved_by, owner, is_shared"


@dataclass(frozen=True)
class SavedEntry:
    """A saved plan, week, loading or register, as a line in the list of saved work."""

    id: str
    name: str
    summary: str
    saved_at: dt.datetime
    saved_by: str
    owner: str
    is_shared: bool
    is_planned: bool
    day: dt.date | None = None

    @classmethod
    def of(cls, row: sqlite3.Row) -> Self:
        values = {**row, "saved_at": dt.datetime.fromisoformat(row["saved_at"])}
        day = values.pop("day", None)
        return cls(**values, day=day and dt.date.fromisoformat(day))


def stamp() -> dict[str, str]:
    """The `saved_at` and `saved_by` columns for a save by the visitor, now."""
    return {"saved_at": dt.datetime.now(dt.UTC).isoformat(), "saved_by": visitor.current().name}


def share(table: TableName, item_id: str, is_shared: bool) -> None:
    """Shares a saved item or stops sharing it, which only its owner may do."""
    with transaction(writes=True) as database:
        _refuse_unless_owned(database, table, item_id)
        database.execute(f"UPDATE {table} SET is_shared = ? WHERE id = ?", [is_shared, item_id])


def delete(database: sqlite3.Connection, table: TableName, item_id: str) -> None:
    """Deletes a saved item in the caller's transaction, which only its owner may do."""
    _refuse_unless_owned(database, table, item_id)
    database.execute(f"DELETE FROM {table} WHERE id = ?", [item_id])


def _refuse_unless_owned(database: sqlite3.Connection, table: TableName, item_id: str) -> None:
    for (owner,) in database.execute(f"SELECT owner FROM {table} WHERE id = ?", [item_id]):
        if not visitor.current().owns(owner):
            raise InputError("Only the planner who made it can do that.")
