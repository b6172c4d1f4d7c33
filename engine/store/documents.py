"""A table of saved things that are each one JSON text: weeks, and carrier loads."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal
from uuid import uuid4

from engine.errors import InputError
from engine.store.database import transaction
from engine.store.kept_files import sweep_kept_files
from engine.store.saving import StaleTicketError, Ticket, now
from engine.store.shelf import Entry


@dataclass(frozen=True)
class Documents:
    table: Literal["weeks", "loadings"]
    noun: str

    def read(self, document_id: str) -> tuple[Ticket, str]:
        with transaction() as database:
            query = f"SELECT revision, content FROM {self.table} WHERE id = ?"
            row = database.execute(query, [document_id]).fetchone()
        if row is None:
            cause = f"That {self.noun} is not among the saved ones. It may have been deleted."
            raise InputError(cause)
        return Ticket(document_id, row["revision"]), row["content"]

    def write(self, ticket: Ticket | None, name: str, summary: str, content: str) -> Ticket:
        document_id, revision = ticket or (uuid4().hex, 0)
        values = document_id, revision + 1, name, summary, now(), content
        with transaction(writes=True) as database:
            statement = f"DELETE FROM {self.table} WHERE id = ? AND revision = ?"
            if ticket and not database.execute(statement, ticket).rowcount:
                raise StaleTicketError
            database.execute(f"INSERT INTO {self.table} VALUES (?, ?, ?, ?, ?, ?)", values)
        return Ticket(document_id, revision + 1)

    def entries(self) -> list[Entry]:
        """The latest first."""
        with transaction() as database:
            query = f"SELECT id, name, summary, saved_at FROM {self.table} ORDER BY 4 DESC"
            return [
                Entry(document_id, name, summary, dt.datetime.fromisoformat(saved_at), True)
                for document_id, name, summary, saved_at in database.execute(query)
            ]

    def delete(self, document_id: str) -> None:
        with transaction(writes=True) as database:
            database.execute(f"DELETE FROM {self.table} WHERE id = ?", [document_id])
            sweep_kept_files(database)


WEEKS, LOADINGS = Documents("weeks", "week"), Documents("loadings", "loading")
