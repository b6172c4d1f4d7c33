"""What intake has to say: notices about what it did, and questions that it will not guess at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.base.errors import InputError, Place
from engine.base.wording import listed


@dataclass(frozen=True)
class Choice:
    """One answer, as changes to the `ReadOptions`."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Notice:
    """Something that was assumed or looks wrong. `rows` are the file's rows that it concerns."""

    cause: str
    place: Place
    rows: tuple[int, ...] = ()
    choices: tuple[Choice, ...] = ()
    consequence: str = ""  # said after the cause

    def __str__(self) -> str:
        text = " ".join(filter(None, (self.cause, self.consequence)))
        if len(self.rows) == 1:
            return replace(self.place, row=self.rows[0]).describe(text)
        rows = f" (rows {listed(self.rows, 20)})" if self.rows else ""
        return self.place.describe(text.removesuffix(".") + rows + ".")


class AmbiguityError(InputError):
    """The file can be read in several ways, and the planner has to choose."""

    def __init__(self, cause: str, place: Place, choices: Sequence[Choice] = ()) -> None:
        super().__init__(cause, place)
        self.choices = tuple(choices)


class UnknownProjectionError(AmbiguityError):
    """The coordinates are not degrees."""


class MissingColumnError(InputError):
    """A column that is needed was not recognised. The planner may be able to point it out."""


class MissingFleetColumnError(MissingColumnError):
    pass


class MissingHistoryColumnError(MissingColumnError):
    pass
