"""The planner's answers about how a file is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

DecimalMark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy"]
Axes = Literal["as-named", "swapped"]
PlainTimes = Literal["minutes", "hours", "hhmm"]

EVERY_COLUMN = ""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The choices on how to read a file. Whatever is left out is worked out from the file.

    `columns` maps a header to a canonical column, or to "" to leave it unused. `decimal` maps a
    header, or "" for all, to its decimal mark. Coordinates are divided by `scale`, and projected
    ones are converted from `crs`. Options that are `recalled` from an earlier file yield to the
    evidence of this one.
    """

    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: Mapping[str, DecimalMark] = field(default_factory=dict)
    date_order: DateOrder | None = None
    times: PlainTimes | None = None
    axes: Axes | None = None
    scale: float | None = None
    crs: str | None = None
    recalled: bool = False
    matrix_rows: str | None = None  # what the rows of a carrier's matrix stand for

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """A copy with these changes. Those to `columns` and `decimal` are merged with the old."""
        merged = dict(changes)
        if "decimal" in changes:
            merged["decimal"] = {**self.decimal, **changes["decimal"]}
        if "columns" in changes:
            claimed = set(changes["columns"].values()) - {""}
            kept = {header: name for header, name in self.columns.items() if name not in claimed}
            merged["columns"] = {**kept, **changes["columns"]}
        return replace(self, **merged)
