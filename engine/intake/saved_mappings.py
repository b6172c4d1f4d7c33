"""Remembers how the planner had a file read, for the next file with the same header."""

import contextlib
import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.folders import write_atomically
from engine.intake.register.orders_file import OrdersFile
from engine.intake.sites_file import SitesFile
from engine.tables.options import ReadOptions

_VERSION = 1
_OF_ONE_FILE = ("sheet", "encoding", "recalled")


def remember(file: SitesFile | OrdersFile) -> None:
    """Saves the file's read options under its header. If none is set, deletes the saved ones."""
    answers = {k: v for k, v in asdict(file.options).items() if v and k not in _OF_ONE_FILE}
    with contextlib.suppress(OSError, InputError):
        if answers:
            write_atomically(
                _path(file), json.dumps({"version": _VERSION, "options": answers}).encode()
            )
        else:
            _path(file).unlink(missing_ok=True)


def recall(file: SitesFile | OrdersFile) -> ReadOptions | None:
    """The file's options with those saved for the same header, or None if there are none."""
    try:
        stored = json.loads(_path(file).read_bytes())
        options = replace(file.options, **stored["options"], recalled=True)
        return options if stored["version"] == _VERSION else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _path(file: SitesFile | OrdersFile) -> Path:
    header = json.dumps([column.header for column in file.table.columns])
    name = f"{hashlib.sha256(header.encode()).hexdigest()[:32]}.json"
    return visitor.current().folder / "mappings" / name
