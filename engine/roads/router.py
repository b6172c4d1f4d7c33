"""What each source of roads has to offer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.base.array_types import Floats
from engine.model.site import Site
from engine.model.travel.source import Legs, Trace

FURTHEST_FROM_A_STREET_KM = 1.0


class RoadProgress(NamedTuple):
    """News from the work on the roads."""

    fraction: float
    note: str


ProgressListener = Callable[[RoadProgress], None]


class Router(ABC):
    @abstractmethod
    def faults(self, sites: Sequence[Site]) -> list[str]:
        """For each site, why it is not on these roads; or "" if it is."""

    @abstractmethod
    def measure(
        self, origins: Sequence[Site], destinations: Sequence[Site], tell: Callable[[float], None]
    ) -> Legs:
        """A row for each origin, infinite where there is no way. `tell` gets the share done."""

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        return [Trace.straight(*leg) for leg in legs]

    def backdrop(self, centre: tuple[float, float], most_points: int) -> list[list[Floats]]:
        """Lines to draw under the routes, in groups from the largest roads down."""
        return []


def too_far(km: float, what: str, limit_km: float) -> str:
    if km <= limit_km:
        return ""
    return f"It is {km:,.1f} km from the nearest {what}, and the limit is {limit_km:g} km."
