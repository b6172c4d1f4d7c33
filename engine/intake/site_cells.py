"""A site's values by canonical column, and what they say about its times and loads."""

import math
from collections.abc import Mapping
from typing import Any

from engine.base.wording import MINUTES_PER_DAY
from engine.intake.columns import IS_DAILY, SITE_TIMES
from engine.tables.values.times import PlainMinutes

SiteCells = Mapping[str, Any]
StoredCells = dict[str, bool | int | float | str]  # as JSON keeps them


def is_load(column: str) -> bool:
    """Whether the column holds a demand or a pickup, in any dimension."""
    return column.partition("_")[0] in ("demand", "pickup")


def has_load(cells: SiteCells) -> bool:
    return any(value for column, value in cells.items() if is_load(column))


def times_of(cells: SiteCells) -> dict[str, float]:
    """The times that restrict something, by column."""
    return {name: cells[name] for name in SITE_TIMES if 0 < cells.get(name, 0) < math.inf}


def has_daily_times(cells: SiteCells) -> bool:
    """Whether the site has times of day: not plain minutes, and not on a named later day."""
    if IS_DAILY in cells:
        return bool(cells[IS_DAILY])
    times = times_of(cells)
    opens, closes, release = (times.get(name, 0.0) for name in SITE_TIMES)
    is_later = max(opens, release) >= MINUTES_PER_DAY or closes - opens > MINUTES_PER_DAY
    is_plain = any(isinstance(time, PlainMinutes) for time in times.values())
    return bool(times) and not (is_later or is_plain)


def with_window_as_times(cells: SiteCells) -> dict[str, Any]:
    """The cells with any `window` as `open` and `close`, which win where they are given too."""
    ends = dict(zip(("open", "close"), cells.get("window", ()), strict=False))
    return ends | {name: value for name, value in cells.items() if name != "window"}


def overridden(cells: SiteCells, changes: SiteCells) -> dict[str, Any]:
    """The cells after these changes. None empties a cell."""
    values = {name: value for name, value in {**cells, **changes}.items() if value is not None}
    if IS_DAILY not in changes and any(changes.get(name) is not None for name in SITE_TIMES):
        # A clock time was given, beside the site's other times shown as such.
        values.pop(IS_DAILY, None)
        values |= {name: float(time) for name, time in times_of(values).items()}
    return values


def for_storing(cells: SiteCells) -> StoredCells:
    """The cells as plain values. JSON cannot tell plain minutes from a clock time, so one says."""
    stored = {
        name: float(value) if name in SITE_TIMES else value
        for name, value in cells.items()
        if name != IS_DAILY and value != math.inf
    }
    is_absolute = times_of(cells) and not has_daily_times(cells)
    return stored | ({IS_DAILY: False} if is_absolute else {})
