"""A position that a geocoder found only roughly, such as the middle of a district.

It is kept among the row's edits, but not as its position. So the row stays set aside, through a
save or an undo too, until the planner confirms it or gives another.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self


class RoughMatch(NamedTuple):
    """What was found for an `address`, in words, and where its middle is."""

    address: str
    found_as: str
    lat: float
    lon: float

    @classmethod
    def taken_from(cls, cells: dict[str, Any]) -> Self | None:
        """Removes a match from a row's cells, and returns it."""
        if "rough_address" not in cells:
            return None
        return cls(*(cells.pop(f"rough_{name}") for name in cls._fields))

    @property
    def cells(self) -> Mapping[str, Any]:
        return {f"rough_{name}": value for name, value in self._asdict().items()}
