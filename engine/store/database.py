"""The SQLite file in the data folder. Each use is one transaction, so no crash half saves.

It keeps SQLite's rollback journal, since a write-ahead log does not work on a network drive.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from engine.base import visitor
from engine.base.errors import InputError, Place
from engine.base.folders import data_folder

FILE_NAME = "plans.sqlite"
_BUSY_TIMEOUT_S = 10

# The statements that lead to each version from the one before. Released ones never change.
_MIGRATIONS = (
    (
        """CREATE TABLE plans (
            id TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            name TEXT NOT NULL,       -- the planner's, or empty
            title TEXT NOT NULL,      -- the problem's, which stands in for a name
            summary TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            steps TEXT NOT NULL,      -- the ids of its history, parted by spaces
            present INTEGER NOT NULL,
            problem TEXT,             -- with `routes`, the latest plan, whole in itself
            routes TEXT
        )""",
        """CREATE TABLE sources (
            plan_id TEXT PRIMARY KEY REFERENCES plans ON DELETE CASCADE,
            name TEXT NOT NULL,
            content BLOB NOT NULL
        )""",
        """CREATE TABLE steps (
            plan_id TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
            id TEXT NOT NULL,
            content TEXT NOT NULL,
            PRIMARY KEY (plan_id, id)
        )""",
        """CREATE TABLE weeks (
            id TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            name TEXT NOT NULL,
            summary TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            content TEXT NOT NULL     -- the week, whole in itself
        )""",
    ),
    (
        """CREATE TABLE loadings (
            id TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            name TEXT NOT NULL,
            summary TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            content TEXT NOT NULL     -- the carrier's tables, and the trucks
        )""",
        *(
            f"ALTER TABLE {table} ADD COLUMN {column}"
            for table in ("plans", "weeks", "loadings")
            for column in (
                "saved_by TEXT NOT NULL DEFAULT ''",  # like the owner, empty without sign-in
                "owner TEXT NOT NULL DEFAULT ''",
                "is_shared INTEGER NOT NULL DEFAULT 0",
            )
        ),
    ),
    (
        """CREATE TABLE week_days (   -- the days that were opened for editing, as plans
            week_id TEXT NOT NULL REFERENCES weeks ON DELETE CASCADE,
            plan_id TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
            PRIMARY KEY (plan_id, week_id)
        )""",
        # A damaged week must not keep the other saved work from opening.
        """INSERT INTO week_days SELECT DISTINCT weeks.id, plans.id
            FROM weeks, json_each(CASE WHEN json_valid(content) THEN content END, '$.days') AS day
            JOIN plans ON plans.id =
                json_extract(CASE day.type WHEN 'object' THEN day.value END, '$.plan_id')""",
    ),
    (),  # problems gain stocks, daily times and past loadings, whose defaults suit the old rows
    (
        """CREATE TABLE registers (
            id TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            name TEXT NOT NULL,
            summary TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            content TEXT NOT NULL,    -- the register, with its log
            saved_by TEXT NOT NULL,
            owner TEXT NOT NULL,
            is_shared INTEGER NOT NULL
        )""",
        "ALTER TABLE plans ADD COLUMN day TEXT",  # its date, if it has one
        "ALTER TABLE plans ADD COLUMN register_id TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE plans ADD COLUMN own_settings TEXT",  # a day's, if they are not its register's
        """UPDATE plans SET day = substr(title, -10)
            WHERE date(substr(title, -10), '+0 days') IS substr(title, -10)""",
        """CREATE TABLE later_sources (   -- a history's files after its first
            plan_id TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
            key TEXT NOT NULL,
            name TEXT NOT NULL,
            content BLOB NOT NULL,
            PRIMARY KEY (plan_id, key)
        )""",
        """CREATE TABLE plan_stops (
            plan_id TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
            id TEXT NOT NULL,
            name TEXT NOT NULL,
            demand REAL NOT NULL,
            starts TEXT,              -- its times of service as JSON, if it is known to be served
            unserved TEXT,            -- its loads as JSON, if it is known to be unserved
            PRIMARY KEY (plan_id, id)
        ) WITHOUT ROWID""",
        """INSERT OR IGNORE INTO plan_stops
            SELECT plans.id, json_extract(site.value, '$.id'),
                coalesce(json_extract(site.value, '$.name'), ''), 0, NULL, NULL
            FROM plans, json_each(CASE WHEN json_valid(problem) THEN problem END, '$.sites') AS site
            WHERE CASE site.type WHEN 'object'
                THEN json_extract(site.value, '$.kind') IS NOT 'depot' END""",
    ),
    (),  # plans gain hand moves, units and the crews' texts, whose defaults suit the old rows
)
VERSION = len(_MIGRATIONS)


@contextmanager
def transaction(*, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """Opens the database, migrates it if need be, and commits unless the block raises.

    In its SQL, `sees(owner, is_shared)` says whether the visitor may see a row. Raises `InputError`
    if the visitor is not allowed, or the file is unreachable, damaged or too new.
    """
    path, who = data_folder() / FILE_NAME, visitor.current()
    who.require_signed_in()
    if writes and who.is_manager:
        raise InputError("A manager can read plans, but not change them.")
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)  # the routes are secret
        with closing(sqlite3.connect(path, _BUSY_TIMEOUT_S, isolation_level=None)) as database:
            database.row_factory = sqlite3.Row
            database.create_function("sees", 2, who.sees)
            database.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON")
            is_current = _version(database) == VERSION
            database.execute("BEGIN IMMEDIATE" if writes or not is_current else "BEGIN")
            _migrate(database, Place(str(path)))
            yield database
            database.execute("COMMIT")
    except (sqlite3.OperationalError, OSError) as error:
        cause = f"The saved plans cannot be reached ({error})."
        raise InputError(cause, Place(str(path))) from error
    except sqlite3.DatabaseError as error:
        cause = "The file of saved plans is damaged. Restore a backup, or move it away."
        raise InputError(cause, Place(str(path))) from error


def check_file(path: Path, place: Place) -> None:
    """Raises `InputError` unless the file is a sound database that this version can open."""
    try:
        with closing(sqlite3.connect(path)) as database:
            _refuse_newer(database, place)
            (verdict,) = database.execute("PRAGMA integrity_check(1)").fetchone()
            if _version(database):  # a file in which nothing was ever saved has no tables
                database.execute("SELECT id, revision, steps FROM plans LIMIT 0")
            elif database.execute("SELECT 1 FROM sqlite_master").fetchone():
                verdict = "it is another program's"
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise InputError(f"The file of saved plans is damaged ({verdict}).", place)


def _refuse_newer(database: sqlite3.Connection, place: Place) -> None:
    if _version(database) > VERSION:
        cause = "The saved plans come from a newer Cashroute. Upgrade to use them."
        raise InputError(cause, place)


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def _migrate(database: sqlite3.Connection, place: Place) -> None:
    _refuse_newer(database, place)
    version = _version(database)
    for number, statements in enumerate(_MIGRATIONS[version:], start=version + 1):
        for statement in (*statements, f"PRAGMA user_version = {number}"):
            database.execute(statement)
