"""Distances and times that are given pair by pair, and may differ by direction."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError
from engine.model.site import Site
from engine.model.travel.source import Legs, Travel


class TravelMatrix(Travel):
    """Row `i`, column `j` is the leg from `ids[i]` to `ids[j]`. `minutes` overrides any speed."""

    def __init__(
        self,
        ids: Sequence[str],
        km: ArrayLike,
        minutes: ArrayLike | None = None,
        *,
        is_geographic: bool = False,
    ) -> None:
        self._rows = {site_id: row for row, site_id in enumerate(ids)}
        times = None if minutes is None else _checked(minutes, len(ids))
        self._legs = Legs(_checked(km, len(ids)), times)
        self._is_geographic = is_geographic

    @property
    def is_geographic(self) -> bool:
        return self._is_geographic

    def describe(self) -> str:
        return "A given table of distances" + ("" if self._legs.minutes is None else " and times")

    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        for site in sites:
            if site.id not in self._rows:
                raise InputError(f"The table of distances has no row for {site.label}.")
        rows = np.array([self._rows[site.id] for site in sites], dtype=np.intp)
        return self._legs[rows[origins], rows[destinations]]


def _checked(values: ArrayLike, size: int) -> Floats:
    try:
        matrix = np.array(values, dtype=float)
    except ValueError:  # its rows differ in length
        matrix = np.empty(0)
    if matrix.shape != (size, size):
        raise InputError(f"The table of distances must have {size} rows and {size} columns.")
    np.fill_diagonal(matrix, 0)  # some files bar a leg from a site to itself with a huge number
    if not (np.isfinite(matrix) & (matrix >= 0)).all():
        raise InputError("The table of distances holds a negative or non-finite number.")
    return matrix
