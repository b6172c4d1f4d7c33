"""Travel by an uploaded matrix, whose rows and columns are matched to the sites' ids."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.base.wording import quoted
from engine.model.site import Site
from engine.model.travel.source import Legs
from engine.roads.leg_matrix import LegMatrix
from engine.roads.matrix_labels import by_caseless, caseless
from engine.roads.router import Router
from engine.tables.sheet import plain_label


class MatrixRouter(Router):
    """Looks legs up in a matrix: by a site's `node` if that is a label, or else by its id.

    Letter case counts only where it tells two labels, or two sites, apart.
    """

    def __init__(self, matrix: LegMatrix) -> None:
        self._legs = matrix.legs
        rows = {site_id: row for row, site_id in enumerate(matrix.ids)}
        self._rows = {alias: rows[site_id] for alias, site_id in matrix.aliases.items()} | rows
        self._spellings = by_caseless(self._rows) | by_caseless(rows)

    def faults(self, sites: Sequence[Site]) -> list[str]:
        labels = list(map(self._label, sites))
        distinct = by_caseless(labels)
        return [
            ""
            if label in self._rows or (caseless(label) in distinct and self._has(label))
            else f"The matrix has no row for the id {quoted(label)}."
            for label in labels
        ]

    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        rows, columns = (
            [self._row(self._label(s)) for s in side] for side in (origins, destinations)
        )
        return self._legs[np.ix_(rows, columns)]

    def _label(self, site: Site) -> str:
        site_id = plain_label(site.id)
        by_node = site.node in self._rows or (site_id not in self._rows and self._has(site.node))
        return site.node if by_node else site_id

    def _has(self, label: str) -> bool:
        return caseless(label) in self._spellings

    def _row(self, label: str) -> int:
        return self._rows[label if label in self._rows else self._spellings[caseless(label)]]
