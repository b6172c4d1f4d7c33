"""Travel by an uploaded matrix, whose rows and columns are matched to the sites' ids."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.base.wording import quoted
from engine.model.site import Site
from engine.model.travel.source import Legs
from engine.roads.leg_matrix import LegMatrix
from engine.roads.router import Router
from engine.tables.sheet import plain_label


class MatrixRouter(Router):
    """Looks legs up in a matrix: by a site's `node` if that is a label, or else by its id."""

    def __init__(self, matrix: LegMatrix) -> None:
        self._legs = matrix.legs
        self._rows = {site_id: row for row, site_id in enumerate(matrix.ids)}

    def faults(self, sites: Sequence[Site]) -> list[str]:
        return [
            "" if label in self._rows else f"The matrix has no row for the id {quoted(label)}."
            for label in map(self._label, sites)
        ]

    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        rows, columns = (
            [self._rows[self._label(s)] for s in side] for side in (origins, destinations)
        )
        return self._legs[np.ix_(rows, columns)]

    def _label(self, site: Site) -> str:
        return site.node if site.node in self._rows else plain_label(site.id)
