"""The flags that settle a refusal or a notice: only the command's own, and for the right file."""

import shlex
import subprocess
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from engine.base import windows
from engine.base.errors import InputError
from engine.intake.draft import MissingDayError, MissingDepotError
from engine.tables.notices import (
    AmbiguityError,
    Choice,
    MissingColumnError,
    MissingFleetColumnError,
    MissingHistoryColumnError,
    Notice,
)
from engine.tables.options import EVERY_COLUMN

# The options that a command passes on to a file other than its main one, by that file's flag.
_FOR_TABLES = ("encoding", "decimal", "date_order", "times")
_SHARED = {
    "register": (*_FOR_TABLES, "axes", "scale", "crs"),
    "roads": ("encoding", "decimal"),
}
# For a kind of refusal, the narrowest first: the argument that settles it, and how it is given.
_HINTS: tuple[tuple[type[InputError], str, str], ...] = (
    (MissingDepotError, "depot", "--depot LAT,LON or --depot ID"),
    (MissingDayError, "date", "--date YYYY-MM-DD"),
    (MissingFleetColumnError, "fleet_column", "--fleet-column HEADER=NAME"),
    (MissingHistoryColumnError, "history_column", "--history-column HEADER=NAME"),
    (MissingColumnError, "column", "--column HEADER=NAME"),
)


def on_refusal(error: InputError, arguments: Namespace) -> list[str]:
    """The lines that say how to get past a refusal."""
    if isinstance(error, AmbiguityError) and error.choices:
        lines = on_choices(error.choices, arguments)
        return lines or ["No flag settles it for this file. Change the file."]
    hints = [hint for kind, name, hint in _HINTS if isinstance(error, kind) and name in arguments]
    return [f"Use {hint}." for hint in hints[:1]]


def on_choices(choices: Iterable[Choice], arguments: Namespace) -> list[str]:
    """A line for each choice that this command has flags for."""
    join = subprocess.list2cmdline if windows.IS_RUNNING else shlex.join  # cmd has no ' quotes
    return [
        f"{choice.label}: {join(_words(choice.changes))}"
        for choice in choices
        if all(_argument(option) in arguments for option in choice.changes)
    ]


@contextmanager
def reading(file_flag: str) -> Iterator[None]:
    """Makes a refusal inside it name the flags of this file, such as "fleet" or "history"."""
    try:
        yield
    except AmbiguityError as error:
        raise AmbiguityError(error.cause, error.place, _for(file_flag, error.choices)) from None
    except (MissingFleetColumnError, MissingHistoryColumnError):
        raise
    except MissingColumnError as error:  # `--column` would go to the main file
        raise InputError(error.cause, error.place) from None


def notices_for(file_flag: str, notices: Iterable[Notice]) -> list[Notice]:
    """The notices, with choices that name the flags of this file."""
    return [replace(notice, choices=_for(file_flag, notice.choices)) for notice in notices]


def _for(file_flag: str, choices: Iterable[Choice]) -> tuple[Choice, ...]:
    def renamed(option: str, value: Any) -> tuple[str, Any]:
        if (file_flag, option) == ("roads", "decimal"):  # roads take one mark for all columns
            return option, {EVERY_COLUMN: next(iter(value.values()))}
        is_shared = option in _SHARED.get(file_flag, _FOR_TABLES)
        return option if is_shared else f"{file_flag}_{option}", value

    return tuple(
        replace(choice, changes=dict(renamed(*change) for change in choice.changes.items()))
        for choice in choices
    )


def _argument(option: str) -> str:
    return option.removesuffix("s") if option.endswith("columns") else option


def _words(changes: Mapping[str, Any]) -> Iterator[str]:
    """The command-line words that make these changes."""
    for option, value in changes.items():
        flag = f"--{_argument(option).replace('_', '-')}"
        if isinstance(value, Mapping):
            texts = [f"{header}={meaning}" for header, meaning in value.items()]
        else:
            texts = [f"{value:.15g}" if isinstance(value, float) else str(value)]
        for text in texts:
            yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]
