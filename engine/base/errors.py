"""The errors that a planner can do something about."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """Where in the input something was found. Rows are numbered as the file shows them."""

    file: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        row = "" if self.row is None else f"row {self.row}"
        column = f'column "{self.column}"' if self.column else ""
        return ", ".join(part for part in (self.file, row, column) if part)

    def describe(self, cause: str) -> str:
        """The cause as a message, after this place if it is not empty."""
        return f"{self}: {cause}" if str(self) else cause


class InputError(ValueError):
    """The input was refused. The message names the place and the cause.

    Args:
        cause: What is wrong, as a sentence for a planner.
        place: Where it is wrong. None if the fault has no place in a file.

    Attributes:
        cause: The message without its place.
        place: Has the `file`, `row` and `column`. One that is not known is "", or None for `row`.
    """

    def __init__(self, cause: str, place: Place | None = None) -> None:
        self.cause = cause
        self.place = place or Place()
        super().__init__(self.place.describe(cause))


def with_causes(error: BaseException | None) -> Iterator[BaseException]:
    """The error, then the one that led to it, and so on."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__context__ or error.__cause__
