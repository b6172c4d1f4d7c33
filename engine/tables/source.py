"""A file's name and bytes, whether it came from a disk, an upload or the clipboard."""

import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from engine.base import limits
from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of

_MOST_BYTES = limits.FILE_MB * 1024**2


def legible(path: str | Path) -> str:
    """A path as valid text. Bytes that are not UTF-8 are replaced, as no JSON or CSV takes them."""
    return os.fsencode(path).decode(errors="replace")


@dataclass(frozen=True, eq=False)
class Source:
    """An input file in memory, with its row limit. An empty or oversized file is refused."""

    name: str
    content: bytes = field(repr=False)
    most_rows: int = limits.SITE_ROWS

    def __post_init__(self) -> None:
        if len(self.content) > _MOST_BYTES:
            raise InputError(f"The file is over the limit of {limits.FILE_MB} MB.", self.place)
        if not self.content.strip():
            raise InputError("The file is empty.", self.place)

    @classmethod
    def from_path(cls, path: str | Path, name: str = "") -> Self:
        try:
            with Path(path).open("rb") as file:
                return cls(name or legible(Path(path).name), file.read(_MOST_BYTES + 1))
        except OSError as error:
            cause = f"The file cannot be opened: {failure_of(error, Path(path))}"
            raise InputError(cause, Place(legible(path))) from error

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of its content."""
        return hashlib.sha256(self.content).hexdigest()

    @property
    def place(self) -> Place:
        return Place(self.name)

    def sheet_place(self, sheet: str) -> Place:
        """The place of one of its several sheets."""
        return Place(f'{self.name}, sheet "{sheet}"')
