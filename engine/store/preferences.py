"""What a planner has chosen for themselves, whatever plan is open."""

import json
from contextlib import suppress
from pathlib import Path

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.folders import write_atomically
from engine.base.locales import locale_named
from engine.base.notation import DEFAULT_LOCALE


def saved_locale() -> str:
    """The visitor's locale. It is the default if they have chosen none, or it cannot be read."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        return locale_named(json.loads(_path().read_bytes())["locale"])
    return DEFAULT_LOCALE


def save_locale(locale: str) -> None:
    """Remembers the visitor's locale. Raises `InputError` if it cannot be written."""
    try:
        write_atomically(_path(), json.dumps({"locale": locale}).encode())
    except OSError as error:
        raise InputError(f"The format cannot be remembered: {error.strerror}.") from error


def _path() -> Path:
    return visitor.current().folder / "preferences.json"
