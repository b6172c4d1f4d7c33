"""Notices about how a file was read, and the errors that need an answer from the planner."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.base.errors import InputError, Place
from engine.base.wording import listed


@dataclass(frozen=True)
class Choice:
    """An answer that the planner may pick, as changes to the `ReadOptions`."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Notice:
    """A warning that something was assumed or looks wrong. `rows` are the file's row numbers."""

    cause: str
    place: Place
    rows: tuple[int, ...] = ()
    choices: tuple[Choice, ...] = ()
    consequence: str = ""  # said after the cause
    is_grave: bool = False  # it changes the plan, so it is shown before others

    def __str__(self) -> str:
        text = " ".join(filter(None, (self.cause, self.consequence)))
        if len(self.rows) == 1:
            return replace(self.place, row=self.rows[0]).describe(text)
        rows = f" (rows {listed(self.rows, 20)})" if self.rows else ""
        return self.place.describe(text.removesuffix(".") + rows + ".")


class NoDemandNotice(Notice):
    """The file has no demands. That is no fault where they are worked out from a history."""


class AmbiguityError(InputError):
    """The file can be read in several ways, and the planner has to choose."""

    def __init__(self, cause: str, place: Place, choices: Sequence[Choice] = ()) -> None:
        super().__init__(cause, place)
        self.choices = tuple(choices)


class UnknownProjectionError(AmbiguityError):
    """The coordinates are not degrees, and their scale or projection is unknown."""


class MissingColumnError(InputError):
    """A column that is needed was not recognised. The planner may be able to point it out."""


class MissingFleetColumnError(MissingColumnError):
    """A fleet table lacks a column that is needed."""


class MissingHistoryColumnError(MissingColumnError):
    """A history of withdrawals lacks a column that is needed."""
