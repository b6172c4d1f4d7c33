"""Says why a file cannot be used, and saves a result whose own file is locked."""

import os
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from engine.base import windows
from engine.base.folders import write_atomically


def failure_of(error: OSError, path: Path) -> str:
    """The cause as a sentence, with a hint where Windows' own words mislead."""
    cause = f"{error.strerror or error}."
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113, never raises
        return f"{cause} It may be open in another program, such as Excel."
    if windows.IS_RUNNING and len(str(path.absolute())) > windows.LONGEST_PATH:
        return f"{cause} Its path is over Windows' limit of {windows.LONGEST_PATH} characters."
    return cause


def spare_stems(stem: str) -> Iterator[str]:
    """`day (2)`, `day (3)` and so on."""
    return (f"{stem} ({number})" for number in count(2))


def write_beside(path: Path, content: bytes) -> Path:
    """Writes a new file with a name like this one's, and returns its path. Overwrites nothing."""
    spares = (path.with_stem(stem) for stem in spare_stems(path.stem))
    spare = next(each for each in spares if not os.path.lexists(each))
    write_atomically(spare, content)
    return spare
