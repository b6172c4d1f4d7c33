"""Daily withdrawals."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.base.array_types import Floats


@dataclass(frozen=True, eq=False)
class Withdrawals:
    """`amounts` has a row for each ATM and a column for each day. A gap is NaN."""

    atms: tuple[str, ...]
    first_day: dt.date
    amounts: Floats

    @property
    def next_day(self) -> dt.date:
        return self.first_day + dt.timedelta(self.amounts.shape[1])

    def before(self, day: dt.date) -> Self:
        return replace(self, amounts=self.amounts[:, : max(0, (day - self.first_day).days)])

    def during(self, start: dt.date, days: int) -> Floats:
        """With gaps for the days that the history does not reach."""
        columns = (start - self.first_day).days + np.arange(days)
        is_known = (columns >= 0) & (columns < self.amounts.shape[1])
        found = np.full((len(self.atms), days), np.nan)
        found[:, is_known] = self.amounts[:, columns[is_known]]
        return found


def dates_from(start: dt.date, days: int) -> list[dt.date]:
    return [start + dt.timedelta(n) for n in range(days)]


def medians(amounts: Floats) -> Floats:
    """Along the second axis, leaving gaps out. Where there are only gaps, 0."""
    is_empty = np.isnan(amounts).all(axis=1, keepdims=True)
    return np.asarray(np.nanmedian(np.where(is_empty, 0, amounts), axis=1))
