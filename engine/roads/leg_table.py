"""A table of measured legs, and how a new one is made by measuring only what others lack."""

import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.site import Site
from engine.model.travel.source import Legs
from engine.roads.router import ProgressListener, RoadProgress, Router


@dataclass(frozen=True, eq=False)
class LegTable:
    """The legs between places. A place is a key for all that a site's legs depend on.

    A leg is infinite where there is no path. A place that is off the roads has no row, and `faults`
    says why.
    """

    places: tuple[str, ...] = ()
    legs: Legs = field(default_factory=lambda: Legs(np.empty((0, 0))))
    faults: Mapping[str, str] = field(default_factory=dict)
    measured_at: float = field(default_factory=time.time)  # of its oldest legs

    @cached_property
    def rows(self) -> dict[str, int]:
        return {place: row for row, place in enumerate(self.places)}

    @cached_property
    def known(self) -> set[str]:
        return {*self.places, *self.faults}

    @cached_property
    def has_every_leg(self) -> bool:
        return bool(np.isfinite(self.legs.km).all())


class LegAssembly:
    """Puts the table of the `wanted` places together from others, and measures what they lack."""

    def __init__(self, wanted: Mapping[str, Site]) -> None:
        self._wanted = wanted
        self._rows = {place: row for row, place in enumerate(wanted)}
        self._is_missing = np.ones((len(wanted), len(wanted)), bool)
        self._arrays: dict[str, Floats] = {}
        self._faults: dict[str, str] = {}
        self._measured_at = time.time()

    def lacks(self, places: Iterable[str]) -> bool:
        """Whether a table of these places would have a leg that is still missing."""
        rows = [self._rows[place] for place in places if place in self._rows]
        return bool(self._is_missing[np.ix_(rows, rows)].any())

    def take(self, table: LegTable) -> None:
        self._faults |= {p: why for p, why in table.faults.items() if p in self._rows}
        if shared := [place for place in table.places if place in self._rows]:
            rows, theirs = ([side[p] for p in shared] for side in (self._rows, table.rows))
            self._fill(np.array(rows), np.array(rows), table.legs[np.ix_(theirs, theirs)])
            self._measured_at = min(self._measured_at, table.measured_at)

    def completed(self, router: Router, on_progress: ProgressListener) -> LegTable:
        places, sites = list(self._wanted), list(self._wanted.values())
        new = [n for n, p in enumerate(places) if self._is_missing[n, n] and p not in self._faults]
        on_progress(RoadProgress(0, "Finding the sites on the roads"))
        causes = router.faults([sites[row] for row in new]) if new else []
        self._faults |= {places[row]: why for row, why in zip(new, causes, strict=True) if why}
        off = [self._rows[place] for place in self._faults]
        self._is_missing[off, :] = self._is_missing[:, off] = False

        blocks = self._missing_blocks(router.most_blocks)
        for number, (rows, columns) in enumerate(blocks):

            def tell(part: float, number: int = number) -> None:
                on_progress(RoadProgress((number + part) / len(blocks), "Measuring legs"))

            ends = ([sites[index] for index in side] for side in (rows, columns))
            self._fill(rows, columns, router.measure(next(ends), next(ends), tell))
        kept = [row for row, place in enumerate(places) if place not in self._faults]
        arrays = {name: a[np.ix_(kept, kept)] if off else a for name, a in self._arrays.items()}
        legs = Legs(**arrays) if arrays else LegTable().legs
        return LegTable(tuple(places[row] for row in kept), legs, self._faults, self._measured_at)

    def _missing_blocks(self, most: float) -> list[tuple[Indices, Indices]]:
        """Rows that lack the same columns, with those. Past `most` blocks, one that holds all."""
        alike = defaultdict(list)
        for row in np.flatnonzero(self._is_missing.any(axis=1)).tolist():
            alike[np.packbits(self._is_missing[row]).tobytes()].append(row)
        groups = sorted(alike.values(), key=lambda rows: -self._is_missing[rows[0]].sum())
        if len(groups) > most:
            groups = [[row for rows in groups for row in rows]]
        return [
            (np.array(rows), np.flatnonzero(self._is_missing[rows].any(axis=0))) for rows in groups
        ]

    def _fill(self, rows: Indices, columns: Indices, legs: Legs) -> None:
        block = np.ix_(rows, columns)
        for name, values in legs.arrays().items():
            if name not in self._arrays:
                self._arrays[name] = np.empty(self._is_missing.shape)
            self._arrays[name][block] = values
        self._is_missing[block] = False
