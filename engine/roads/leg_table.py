"""A table of measured legs, which grows by measuring only the rows and columns of new places."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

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

    def covering(
        self, wanted: Mapping[str, Site], router: Router, on_progress: ProgressListener
    ) -> "LegTable":
        """A table of just the wanted places. Only the legs that this one lacks are measured."""
        unknown = [place for place in wanted if place not in self.known]
        on_progress(RoadProgress(0, "Finding the sites on the roads"))
        found = zip(unknown, router.faults([wanted[place] for place in unknown]), strict=True)
        faults = {p: why for p, why in (*self.faults.items(), *found) if why and p in wanted}
        old = [place for place in wanted if place in self.rows]
        new = [place for place in unknown if place not in faults]
        sites = [wanted[place] for place in (*old, *new)]
        kept = np.array([self.rows[place] for place in old], dtype=np.intp)
        legs = self.legs[np.ix_(kept, kept)]

        def measure(origins: list[Site], ends: list[Site], done: float, share: float) -> Legs:
            return router.measure(
                origins,
                ends,
                lambda part: on_progress(RoadProgress(done + share * part, "Measuring legs")),
            )

        if new:
            rows = measure(sites[len(old) :], sites, 0, 0.5 if old else 1)
            columns = measure(sites[: len(old)], sites[len(old) :], 0.5, 0.5) if old else None
            legs = rows if columns is None else _joined(legs, columns, rows)
        return LegTable((*old, *new), legs, faults, self.measured_at if old else time.time())


def _joined(corner: Legs, columns: Legs, rows: Legs) -> Legs:
    km = np.block([[corner.km, columns.km], [rows.km]])
    if corner.minutes is None or columns.minutes is None or rows.minutes is None:
        return Legs(km)
    return Legs(km, np.block([[corner.minutes, columns.minutes], [rows.minutes]]))
