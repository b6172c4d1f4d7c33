"""Puts a backup into the data folder, once all of it is checked. What was there is kept."""

import json
import os
import shutil
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of
from engine.base.folders import atomic_writer, data_folder, move
from engine.base.wording import number, quoted
from engine.store import backup_format, database
from engine.store.backup_format import ENTRIES, MANIFEST, MEMBER

_FOREIGN = "This is not a backup of Cashroute's, or it is cut short."
_MOST_MANIFEST_BYTES = 50 * 1024**2
# A journal that was left by a crash belongs to its database, and would damage any other.
_REPLACED = (*ENTRIES, *(f"{name}-journal" for name in ENTRIES if name.endswith(".sqlite")))
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError)


def restore(backup: Path) -> Path | None:
    """Restores a backup. Returns the folder that now has the earlier data, if there was any.

    Raises `InputError`, and then the saved data is as it was. The server must not be running.
    """
    folder, place = data_folder(), Place(str(backup))
    try:
        with _opened(backup) as archive:
            names = _checked_names(archive, place)
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            needed = sum(archive.getinfo(name).file_size for name in names)
            if needed > shutil.disk_usage(folder).free:
                cause = f"The backup needs {number(needed / 1024**2)} MB, and the disk has less."
                raise InputError(cause, Place(str(folder)))
            with tempfile.TemporaryDirectory(prefix="restoring-", dir=folder) as scratch:
                for name in names:
                    with archive.open(name) as member, atomic_writer(Path(scratch, name)) as file:
                        shutil.copyfileobj(member, file)
                database.check_file(Path(scratch, database.FILE_NAME), place)
                return _swap_in(Path(scratch), folder)
    except _DAMAGE as error:
        raise InputError(f"The backup is damaged ({error}).", place) from error
    except OSError as error:
        hint = " Is the server still running?" if isinstance(error, PermissionError) else ""
        cause = f"Nothing was restored: {error.strerror or error}.{hint}"
        raise InputError(cause, Place(str(folder))) from error


def _opened(backup: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(backup)
    except zipfile.BadZipFile:
        raise InputError(_FOREIGN, Place(str(backup))) from None
    except OSError as error:
        cause = f"The file cannot be opened: {failure_of(error, backup)}"
        raise InputError(cause, Place(str(backup))) from error


def _checked_names(archive: zipfile.ZipFile, place: Place) -> list[str]:
    """The names of the files to restore, which are all that the manifest lists."""
    for member in archive.infolist():
        is_usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not is_usual or member.header_offset < 0:
            raise InputError("The backup is damaged, or was packed by another program.", place)
    try:
        with archive.open(MANIFEST) as file:
            manifest = json.loads(file.read(_MOST_MANIFEST_BYTES))
        is_newer = manifest["version"] > backup_format.VERSION
        listed = set() if is_newer else {database.FILE_NAME, *map(str, manifest["files"])}
    except (LookupError, ValueError, TypeError):
        raise InputError(_FOREIGN, place) from None
    if is_newer:
        raise InputError("The backup comes from a newer Cashroute. Upgrade to use it.", place)
    names = [name for name in archive.namelist() if name != MANIFEST]
    if strays := [name for name in names if name not in listed or not MEMBER.fullmatch(name)]:
        raise InputError(f"It holds {quoted(strays[0])}, which is no part of a backup.", place)
    if missing := listed.difference(names):
        raise InputError(f"The backup is damaged: it lacks {quoted(min(missing))}.", place)
    return names


def _swap_in(restored: Path, folder: Path) -> Path | None:
    """Moves the present data aside and the restored data in, or else moves all of it back.

    The database goes first and comes last, so it is never there without its road files.
    """
    present = [name for name in _REPLACED if os.path.lexists(folder / name)]
    moves, aside = [], None
    if present:
        prefix = f"before-restore-{backup_format.time_stamp()}-"
        aside = Path(tempfile.mkdtemp(prefix=prefix, dir=folder))
        moves = [(folder / name, aside / name) for name in present]
    moves += [(restored / n, folder / n) for n in reversed(ENTRIES) if (restored / n).exists()]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            move(source, target)
            done.append((source, target))
    except (OSError, KeyboardInterrupt):
        _move_back(done, aside)
        raise
    return aside


def _move_back(done: list[tuple[Path, Path]], aside: Path | None) -> None:
    try:
        for source, target in reversed(done):
            move(target, source)
    except OSError as error:
        kept = f" The earlier data that it lacks is in {aside}." if aside else ""
        cause = f"The restore stopped half way: {error.strerror}.{kept}"
        raise InputError(cause, Place(str(data_folder()))) from error
    if aside:
        with suppress(OSError):
            aside.rmdir()
