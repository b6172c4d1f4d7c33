"""The saved plans as a list: naming, copying and deleting them."""

from uuid import uuid4

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.wording import long_date, short_date
from engine.store import sharing
from engine.store.database import transaction
from engine.store.plans import MAY_OPEN, NOT_SAVED, tidy_name
from engine.store.road_files import delete_unused_road_files
from engine.store.sharing import ENTRY_COLUMNS, SavedEntry, stamp
from engine.tables.schema import fold

_NAME = "coalesce(nullif(name, ''), title)"


def entries() -> list[SavedEntry]:
    """The saved plans that the visitor may see, the latest first."""
    with transaction() as database:
        rows = database.execute(
            f"""SELECT {ENTRY_COLUMNS}, {_NAME} AS name, problem NOTNULL AS is_planned, day
                FROM plans WHERE sees(owner, is_shared) ORDER BY saved_at DESC"""
        )
        return list(map(SavedEntry.of, rows))


def own_first() -> list[SavedEntry]:
    """As `entries`, but those that the visitor saved last come before anyone else's."""
    return sorted(entries(), key=lambda entry: entry.saved_by != visitor.current().name)


def is_found_by(text: str, entry: SavedEntry, when_saved: str) -> bool:
    """Whether the text is in the entry's name or its date, written in any usual way.

    `when_saved` has its time and author in words. A plan with a date is not found by that time.
    """
    day = entry.day
    if day is None:
        return fold(text) in fold(entry.name + when_saved)
    dates = [long_date(day), short_date(day), f"{day:%A %d %B %Y}", f"{day:%d.%m.%Y}", str(day)]
    dates.append(f"{day.day}.{day.month}.{day.year}")
    return any(fold(text) in fold(words) for words in (entry.name, entry.saved_by, *dates))


def rename(plan_id: str, name: str) -> str:
    """Renames a saved plan, and returns the name as it is stored."""
    name = tidy_name(name)
    with transaction(writes=True) as database:
        renamed = database.execute(
            f"""UPDATE plans SET name = :name, saved_at = :saved_at, saved_by = :saved_by
                WHERE id = :id AND {MAY_OPEN}""",
            {"id": plan_id, "name": name, **stamp()},
        )
        if not renamed.rowcount:
            raise InputError(NOT_SAVED)
    return name


def duplicate(plan_id: str) -> None:
    """Copies a saved plan with its history. The copy is the visitor's, and is not shared."""
    values = {"id": plan_id, "copy": uuid4().hex, **stamp()}
    with transaction(writes=True) as database:
        for statement in (
            f"""INSERT INTO plans SELECT :copy, 1, {_NAME} || ' (copy)', title, summary, :saved_at,
                steps, present, problem, routes, :saved_by, :saved_by, 0, day, register_id,
                own_settings
                FROM plans WHERE id = :id AND {MAY_OPEN}""",
            "INSERT INTO sources SELECT :copy, name, content FROM sources WHERE plan_id = :id",
            "INSERT INTO steps SELECT :copy, id, content FROM steps WHERE plan_id = :id",
        ):
            if not database.execute(statement, values).rowcount:
                raise InputError(NOT_SAVED)
        for table, columns in (
            ("later_sources", "key, name, content"),
            ("plan_stops", "id, name, demand, starts, unserved"),
        ):
            query = f"INSERT INTO {table} SELECT :copy, {columns} FROM {table} WHERE plan_id = :id"
            database.execute(query, values)


def delete(plan_id: str) -> None:
    """Deletes a saved plan, which only its owner may do."""
    with transaction(writes=True) as database:
        sharing.delete(database, "plans", plan_id)
        delete_unused_road_files(database)
