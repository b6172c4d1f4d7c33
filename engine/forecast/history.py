"""The history of daily withdrawals that a forecast is made from."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.base.array_types import Floats


@dataclass(frozen=True, eq=False)
class Withdrawals:
    """The daily withdrawals of some ATMs.

    `amounts` has a row for each ATM and a column for each day. A gap is NaN.
    """

    atms: tuple[str, ...]
    first_day: dt.date
    amounts: Floats

    @property
    def next_day(self) -> dt.date:
        """The first day after the history."""
        return self.first_day + dt.timedelta(self.amounts.shape[1])

    def before(self, day: dt.date) -> Self:
        """The history up to this day, and without it."""
        return replace(self, amounts=self.amounts[:, : max(0, (day - self.first_day).days)])

    def during(self, start: dt.date, days: int) -> Floats:
        """The amounts for `days` days from `start`, with NaN where the history does not reach."""
        columns = (start - self.first_day).days + np.arange(days)
        is_known = (columns >= 0) & (columns < self.amounts.shape[1])
        found = np.full((len(self.atms), days), np.nan)
        found[:, is_known] = self.amounts[:, columns[is_known]]
        return found


def dates_from(start: dt.date, days: int) -> list[dt.date]:
    return [start + dt.timedelta(n) for n in range(days)]


def medians(amounts: Floats) -> Floats:
    """The medians along the second axis, leaving gaps out. Where there are only gaps, 0."""
    is_empty = np.isnan(amounts).all(axis=1, keepdims=True)
    return np.asarray(np.nanmedian(np.where(is_empty, 0, amounts), axis=1))
