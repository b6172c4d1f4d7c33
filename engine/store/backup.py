"""Copies the data folder to one zip file, even during saves."""

import json
import os
import shutil
import sqlite3
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from engine.base import windows
from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of
from engine.base.folders import atomic_writer, data_folder
from engine.base.version import __version__
from engine.store import backup_format, database
from engine.store.backup_format import MANIFEST, MEMBER

_BUSY_TIMEOUT_S = 60


def back_up(target: Path) -> Path:
    """Writes a backup to a new file, or into a folder under a name with the time.

    Returns its path. Raises `InputError`, and then leaves no file. The saved plans are not changed,
    even if an earlier Cashroute made them.
    """
    folder = data_folder()
    try:
        path = _path_for(target)
        if not (folder / database.FILE_NAME).is_file():
            raise InputError("Nothing is saved in this data folder.", Place(str(folder)))
        with atomic_writer(path) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                _fill(archive, folder)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        failed = Path(error.filename) if _is_in(folder, error.filename) else target
        cause = f"No backup was made: {failure_of(error, failed)}"
        raise InputError(cause, Place(str(failed))) from error
    except sqlite3.Error as error:
        cause = f"No backup was made: the saved plans cannot be read ({error})."
        raise InputError(cause, Place(str(folder / database.FILE_NAME))) from error
    return path


def _is_in(folder: Path, name: str | None) -> bool:
    return name is not None and Path(name).is_relative_to(folder)


def _path_for(target: Path) -> Path:
    path = target
    if target.is_dir():
        path = target / f"cashroute-{backup_format.time_stamp()}.zip"
    if path.suffix.lower() != ".zip":
        raise InputError(
            "Give a folder that exists, or a name that ends in .zip.", Place(str(path))
        )
    if windows.IS_RUNNING and (fault := windows.fault_in_name(path.name)):
        raise InputError(fault, Place(str(path)))
    if not path.parent.is_dir():
        raise InputError("Its folder does not exist.", Place(str(path)))
    if path.exists():
        raise InputError("It exists, and a backup overwrites nothing.", Place(str(path)))
    return path


def _fill(archive: zipfile.ZipFile, folder: Path) -> None:
    """Adds the files, and then the database with any road file that has come meanwhile.

    A road file never changes, is written before the save that names it, and is deleted only under
    the database's write lock. So with that lock the two agree, and saves wait only for the end.
    """
    plans = folder / database.FILE_NAME
    with tempfile.TemporaryDirectory(prefix="backup-", dir=folder) as scratch:
        for name in _names(folder):
            if not name.endswith(".sqlite"):
                _add(archive, folder / name, name)
            elif name != database.FILE_NAME:
                with suppress(sqlite3.DatabaseError):  # a cache, which may be left out
                    _add(archive, _snapshot(folder / name, Path(scratch)), name)
        with closing(sqlite3.connect(plans, _BUSY_TIMEOUT_S, isolation_level=None)) as lock:
            lock.execute("BEGIN IMMEDIATE")
            snapshot, added = _snapshot(plans, Path(scratch)), set(archive.namelist())
            for name in _names(folder):
                if name.startswith("roads/") and name not in added:
                    _add(archive, folder / name, name)
        database.check_file(snapshot, Place(str(plans)))
        _add(archive, snapshot, database.FILE_NAME)
    manifest = {"version": backup_format.VERSION, "made_by": __version__}
    archive.writestr(MANIFEST, json.dumps({**manifest, "files": archive.namelist()}, indent=1))


def _names(folder: Path, prefix: str = "") -> Iterator[str]:
    """The files that belong in a backup. A folder that cannot be listed is an error."""
    for path in sorted(folder.iterdir()):
        name = prefix + path.name
        if MEMBER.fullmatch(name):
            yield name
        elif name.partition("/")[0] in backup_format.ENTRIES and path.is_dir():
            yield from _names(path, f"{name}/")


def _snapshot(path: Path, scratch: Path) -> Path:
    """A copy of a database as it is between two transactions."""
    copy = scratch / path.name
    copy.unlink(missing_ok=True)
    with (
        closing(sqlite3.connect(path, _BUSY_TIMEOUT_S, isolation_level=None)) as source,
        closing(sqlite3.connect(copy)) as target,
    ):
        # Taking the read lock here bounds the wait: `backup` itself would try for ever.
        source.execute("BEGIN").execute("SELECT count(*) FROM sqlite_master").fetchall()
        source.backup(target)
    return copy


def _add(archive: zipfile.ZipFile, path: Path, name: str) -> None:
    """Adds a file, unless it has been deleted since it was listed."""
    try:
        file = path.open("rb")
    except FileNotFoundError:
        return
    with file, archive.open(name, "w", force_zip64=True) as member:
        shutil.copyfileobj(file, member)
