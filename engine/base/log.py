"""The server's log: one line on standard error for each sign-in, refusal, export and failure.

It must hold no amount and no position. So a caller passes only ids and its own words, never a
plan's name, and an exception is written without its message.
"""

import datetime as dt
import errno
import json
import logging
import sqlite3
import threading
import traceback
from pathlib import Path
from typing import Any, Literal

from engine.base import certificates
from engine.base.errors import with_causes

LogEvent = Literal["sign-in", "refusal", "export", "failure"]

_logger = logging.getLogger("cashroute")


def start() -> None:
    """Turns the log on, and holds the libraries of this process to its rules."""
    _logger.addHandler(logging.StreamHandler())
    _logger.setLevel(logging.INFO)
    _logger.propagate = False
    logging.setLogRecordFactory(_discreet_record)
    threading.excepthook = lambda thread: failure("a thread", thread.exc_value or Exception())


def record(event: LogEvent, **details: str) -> None:
    """Writes a line, if the log is on. Details that are empty are left out."""
    _logger.info(_line(event, details))


def failure(what: str, error: BaseException, **details: str) -> None:
    """Writes a line with the error's class and its place in the code, if the log is on."""
    _logger.info(_line("failure", {**details, "what": what, "error": _described(error)}))


def _line(event: LogEvent, details: dict[str, str]) -> str:
    # As a JSON string, no text can end its field or its line.
    fields = (f"{name}={json.dumps(text)}" for name, text in details.items() if text)
    return " ".join([f"{dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%SZ}", event, *fields])


def _described(error: BaseException) -> str:
    """The error and its causes, each with its calls from the innermost outwards."""
    parts = []
    for cause in with_causes(error):
        frames = reversed(list(traceback.walk_tb(cause.__traceback__)))
        calls = (f"{'/'.join(Path(f.f_code.co_filename).parts[-2:])}:{line}" for f, line in frames)
        parts.append(f"{_kind(cause)} at {' < '.join(calls)}".removesuffix(" at "))
    return "; from ".join(parts)


def _kind(error: BaseException) -> str:
    """The error's class, with the system's own reason, which quotes no data."""
    reason = certificates.distrust(error)
    if isinstance(error, sqlite3.Error):
        reason = getattr(error, "sqlite_errorname", "")
    elif isinstance(error, OSError) and isinstance(error.errno, int) and not reason:
        reason = errno.errorcode.get(error.errno, "")
    return f"{type(error).__name__} ({reason})" if reason else type(error).__name__


def _discreet_record(*arguments: Any, **keywords: Any) -> logging.LogRecord:
    """Makes any library's record one line, with no exception's message."""
    entry = logging.LogRecord(*arguments, **keywords)
    if isinstance(entry.msg, BaseException):
        entry.msg = _kind(entry.msg)
    if isinstance(entry.args, tuple):
        entry.args = tuple(_kind(a) if isinstance(a, BaseException) else a for a in entry.args)
    try:
        message = entry.getMessage().strip()
    except (TypeError, ValueError):  # a library's faulty call to the log must not fail its work
        message = str(entry.msg)
    if entry.exc_info and entry.exc_info[1]:
        message += f": {_described(entry.exc_info[1])}"
    entry.msg = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    entry.args, entry.exc_info, entry.stack_info = (), None, None
    return entry
