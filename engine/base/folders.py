"""Where Cashroute's own files are, and where it may write."""

import os
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries the dashboard and samples inside the package; a checkout has them beside it.
DASHBOARD = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
SAMPLES = DASHBOARD / "sample_data"

# What NumPy raises for a file of arrays that is missing or damaged.
UNREADABLE = (OSError, ValueError, EOFError, KeyError, TypeError, zipfile.BadZipFile, zlib.error)

_RETRY_AFTER_S = (0.01, 0.05, 0.1, 0.3)


def data_folder() -> Path:
    """The folder for lasting data: saved plans, column mappings and geocoded addresses."""
    return Path(os.environ.get("CASHROUTE_DATA_DIR") or platformdirs.user_data_path("cashroute"))


def cache_folder() -> Path:
    """The folder for what can be made again, such as compiled code."""
    return Path(os.environ.get("CASHROUTE_CACHE_DIR") or platformdirs.user_cache_path("cashroute"))


def road_file(digest: str) -> Path:
    """The path of roads or measured legs, named by content. They are too large for the database."""
    return data_folder() / "roads" / digest


@contextmanager
def atomic_writer(path: Path) -> Iterator[IO[bytes]]:
    """Opens a file for an atomic write: a reader finds the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, partial = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
        move(Path(partial), path)
    finally:
        Path(partial).unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    """Writes the file atomically, and makes its folder if need be."""
    with atomic_writer(path) as file:
        file.write(content)


def move(source: Path, target: Path) -> None:
    """Renames a file or folder, over any file of that name.

    Windows refuses while either is open, if only in a virus scanner, so it is tried a few times.
    """
    for delay_s in _RETRY_AFTER_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(delay_s)
    source.replace(target)
