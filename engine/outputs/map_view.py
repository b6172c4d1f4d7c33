"""Fits a map onto paper, with the coast, roads and towns that lie under it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats
from engine.base.translation import _
from engine.geography.coast import shores_in
from engine.geography.towns import Box, towns_in
from engine.model.travel.source import Point, Travel
from engine.model.travel.straight import EARTH_RADIUS_KM

_SMALLEST_SPAN = 0.01
_MOST_TOWNS = 60


class MapView:
    """Fits some points into a rectangle, north up and undistorted.

    Positions are in the unit of `size`, from the top left corner. `margin` is the factor by which
    the view is larger than the points need.
    """

    def __init__(
        self, points: Sequence[Point], size: tuple[float, float], travel: Travel, margin: float
    ) -> None:
        self.size, self._travel, self.is_geographic = size, travel, travel.is_geographic
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        self._centre = (low + high) / 2
        stretch = np.array(
            [math.cos(math.radians(self._centre[1])) if self.is_geographic else 1, 1]
        )
        spans = np.maximum(high - low, _SMALLEST_SPAN) * stretch * margin
        self._scale = stretch * (size / spans).min()
        half = np.array(size) / 2 / self._scale
        self._box = Box(*(self._centre - half).tolist(), *(self._centre + half).tolist())

    @property
    def units_per_km(self) -> float:
        km_per_step = math.radians(EARTH_RADIUS_KM) if self.is_geographic else 1
        return float(self._scale[1]) / km_per_step

    def place(self, points: ArrayLike) -> Floats:
        moved = (np.asarray(points) - self._centre) * self._scale * (1, -1)
        return np.asarray(np.round(moved + np.array(self.size) / 2, 1))

    def shores(self) -> list[Floats]:
        """The placed outlines of land and lakes. Land is inside an odd number of them."""
        tolerance = (self._box.east - self._box.west) / self.size[0] / 2
        return list(map(self.place, shores_in(self._box, tolerance) if self.is_geographic else ()))

    def roads(self, most_points: int) -> list[list[Floats]]:
        """The placed roads near the centre, in groups from the largest down."""
        groups = self._travel.backdrop(
            (float(self._centre[0]), float(self._centre[1])), most_points
        )
        return [list(map(self.place, lines)) for lines in groups]

    def towns(self, room: tuple[float, float]) -> Iterator[tuple[str, float, float]]:
        """Town names with their positions, the largest first, each with this much room."""
        written: list[Floats] = []
        for town in towns_in(self._box, _MOST_TOWNS) if self.is_geographic else ():
            at = self.place((town.lon, town.lat))
            if all((np.abs(at - other) > room).any() for other in written):
                written.append(at)
                yield town.name, at[0], at[1]

    def credit(self) -> str:
        roads = getattr(self._travel, "roads", None)
        credits = [_("Coast: GSHHG. Towns: GeoNames.")] if self.is_geographic else []
        if roads and roads.kind in ("extract", "server"):
            credits.append(_("Roads: © OpenStreetMap contributors."))
        return " ".join(credits)
