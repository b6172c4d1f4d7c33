"""A table of saved things that are each one JSON text: weeks, carrier loads and registers."""

import sqlite3
from dataclasses import dataclass
from typing import Literal
from uuid import uuid4

from engine.base.errors import InputError
from engine.store import sharing
from engine.store.database import transaction
from engine.store.plans import SaveConflictError, SavedAs
from engine.store.road_files import delete_unused_road_files
from engine.store.sharing import ENTRY_COLUMNS, SavedEntry, stamp


@dataclass(frozen=True)
class DocumentTable:
    """A database table with one JSON document in each row. Messages call a document a `noun`."""

    table: Literal["weeks", "loadings", "registers"]
    noun: str

    def read(self, document_id: str) -> tuple[SavedAs, str]:
        """A document's id and revision, and its JSON. Raises `InputError` if it is not found."""
        with transaction() as database:
            return self.read_in(database, document_id)

    def read_in(self, database: sqlite3.Connection, document_id: str) -> tuple[SavedAs, str]:
        """As `read`, in the caller's transaction."""
        query = (
            f"SELECT revision, content FROM {self.table} WHERE id = ? AND sees(owner, is_shared)"
        )
        if (row := database.execute(query, [document_id]).fetchone()) is None:
            cause = f"That {self.noun} is not among the saved ones. It may have been deleted."
            raise InputError(cause)
        return SavedAs(document_id, row["revision"]), row["content"]

    def write(
        self,
        database: sqlite3.Connection,
        saved_as: SavedAs | None,
        name: str,
        summary: str,
        content: str,
    ) -> SavedAs:
        """Inserts a document, or updates the one `saved_as`, in the caller's transaction.

        Raises `SaveConflictError` if it was changed elsewhere.
        """
        document_id, revision = saved_as or (uuid4().hex, 0)
        values = {"id": document_id, "name": name, "summary": summary, "content": content}
        statement = (
            f"""UPDATE {self.table} SET revision = revision + 1, name = :name, summary = :summary,
                saved_at = :saved_at, content = :content, saved_by = :saved_by
                WHERE id = :id AND revision = :revision AND sees(owner, is_shared)"""
            if saved_as
            else f"""INSERT INTO {self.table} VALUES
                (:id, 1, :name, :summary, :saved_at, :content, :saved_by, :saved_by, 0)"""
        )
        if not database.execute(statement, {**values, **stamp(), "revision": revision}).rowcount:
            raise SaveConflictError
        return SavedAs(document_id, revision + 1)

    def entries(self) -> list[SavedEntry]:
        """The documents that the visitor may see, the latest first."""
        with transaction() as database:
            query = f"""SELECT {ENTRY_COLUMNS}, name, 1 AS is_planned FROM {self.table}
                WHERE sees(owner, is_shared) ORDER BY saved_at DESC"""
            return list(map(SavedEntry.of, database.execute(query)))

    def delete(self, document_id: str) -> None:
        with transaction(writes=True) as database:
            sharing.delete(database, self.table, document_id)
            delete_unused_road_files(database)


WEEKS, LOADINGS = DocumentTable("weeks", "week"), DocumentTable("loadings", "loading")
REGISTERS = DocumentTable("registers", "register")
