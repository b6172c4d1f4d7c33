"""The interface of every source of distances and driving times."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.site import Site

Point = tuple[float, float]

CITY_SPEED_KMH = 35.0
PLANAR_SPEED_KMH = 60.0  # one unit is one km and one minute
_ROWS_PER_BLOCK = 256  # keeps the temporaries of a large matrix small


@dataclass(frozen=True)
class Legs:
    """Arrays of distances in `km` and, if the source knows them, of driving times in `minutes`."""

    km: Floats
    minutes: Floats | None = None

    def __getitem__(self, index: Any) -> "Legs":
        return Legs(self.km[index], None if self.minutes is None else self.minutes[index])

    def only_where(self, is_driven: Any) -> "Legs":
        """These legs, with no km and no minutes for those that are not driven."""
        return Legs(
            **{name: np.where(is_driven, each, 0.0) for name, each in self.arrays().items()}
        )

    def arrays(self) -> dict[str, Any]:
        """The arrays by field name, without `minutes` if it is None."""
        return {name: values for name, values in vars(self).items() if values is not None}


@dataclass(frozen=True)
class Trace:
    """The path of one leg, for drawing and for directions.

    Attributes:
        points: The x and y of each point along it.
        streets: The names of the streets that it follows, where they are known.
        junctions: The junctions that it passes, in a road table.
        failure: Why the roads gave no path, in which case the trace is straight. Otherwise "".
    """

    points: tuple[Point, ...]
    streets: tuple[str, ...] = ()
    junctions: tuple[str, ...] = ()
    failure: str = ""

    @classmethod
    def straight(cls, origin: Site, destination: Site) -> Self:
        """The straight line from one site to another."""
        return cls(((origin.x, origin.y), (destination.x, destination.y)))


class Travel(ABC):
    """A source of distances and driving times between sites."""

    @property
    @abstractmethod
    def is_geographic(self) -> bool:
        """Whether the sites' `x` and `y` are longitude and latitude."""

    @abstractmethod
    def describe(self) -> str:
        """The source of the distances, in a planner's words."""

    @abstractmethod
    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        """The km and any minutes between indices into `sites`, which broadcast together."""

    def cut_off(self, sites: Sequence[Site]) -> dict[str, str]:
        """The sites that cannot be driven to and from, by id, each with the reason."""
        return {}

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        """The path of each leg, given as its origin and destination. Without roads, straight."""
        return [Trace.straight(*leg) for leg in legs]

    def backdrop(self, centre: Point, most_points: int) -> list[list[Floats]]:
        """Roads near `centre` to draw under the routes, in groups from the largest roads down."""
        return []

    def along(self, path: Sequence[Site]) -> Legs:
        """The km and any minutes from each site of the path to the next."""
        indices = np.arange(len(path))
        return self.between(path, indices[:-1], indices[1:])

    def matrix(self, sites: Sequence[Site]) -> Legs:
        """The km and any minutes between all the sites, with a row for each origin."""
        indices = np.arange(len(sites))
        km = np.empty((len(sites), len(sites)))
        minutes = None
        for first in range(0, len(sites), _ROWS_PER_BLOCK):
            rows = indices[first : first + _ROWS_PER_BLOCK]
            block = self.between(sites, rows[:, np.newaxis], indices)
            km[rows] = block.km
            if block.minutes is not None:
                minutes = np.empty_like(km) if minutes is None else minutes
                minutes[rows] = block.minutes
        return Legs(km, minutes)

    def minutes_per_km(self, speed_kmh: float | None) -> float:
        """The minutes per km at this speed. None means 35 km/h on a map, and 60 on a plane."""
        return 60 / (speed_kmh or (CITY_SPEED_KMH if self.is_geographic else PLANAR_SPEED_KMH))

    def driving_min(self, legs: Legs, speed_kmh: float | None) -> Floats:
        """Each leg's driving minutes: the source's own, or else its distance over the speed."""
        return legs.km * self.minutes_per_km(speed_kmh) if legs.minutes is None else legs.minutes
