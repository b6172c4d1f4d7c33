"""A site's values by canonical column, and what they say about its times and loads."""

import math
from collections.abc import Mapping
from functools import lru_cache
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
    return _are_daily(*map(cells.get, SITE_TIMES))


@lru_cache(maxsize=4096, typed=True)  # a long file has few different times
def _are_daily(*given: float | None) -> bool:
    opens, closes, release = times = [t if t and 0 < t < math.inf else 0.0 for t in given]
    is_later = max(opens, release) >= MINUTES_PER_DAY or closes - opens > MINUTES_PER_DAY
    return any(times) and not (is_later or any(isinstance(t, PlainMinutes) for t in times))


def with_window_as_times(cells: SiteCells) -> dict[str, Any]:
    """The cells with any `window` as `open` and `close`, which win where they are given too."""
    values = dict(cells)
    if window := values.pop("window", None):
        values.setdefault("open", window[0])
        values.setdefault("close", window[1])
    return values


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
