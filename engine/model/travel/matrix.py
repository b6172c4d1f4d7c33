"""Distances and times that are given pair by pair, and may differ by direction."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError
from engine.base.translation import _
from engine.model.site import Site
from engine.model.travel.source import Legs, Travel


class TravelMatrix(Travel):
    """Distances, and optionally driving times, that are given for every pair of sites.

    Row `i`, column `j` is the leg from `ids[i]` to `ids[j]`. The diagonal is taken as 0.

    Args:
        ids: The site ids, in the order of the rows and columns.
        km: A square matrix of distances in km.
        minutes: A square matrix of driving times in minutes, which overrides any speed. With None,
            a time is the distance over the vehicle's speed.
        is_geographic: Whether the sites' `x` and `y` are longitude and latitude. It also sets the
            default speed: 35 km/h if true, and 60 if not.

    Raises:
        InputError: If a matrix lacks one row and one column for each id, or holds a negative or
            non-finite number off its diagonal.
    """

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
        """Whether the sites' `x` and `y` are longitude and latitude."""
        return self._is_geographic

    def describe(self) -> str:
        """The source of the distances, in a planner's words."""
        if self._legs.minutes is None:
            return _("A given table of distances")
        return _("A given table of distances and times")

    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        """The km and any minutes between indices into `sites`, which broadcast against each other.

        Raises:
            InputError: If the id of one of the sites is not in the matrix.
        """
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
