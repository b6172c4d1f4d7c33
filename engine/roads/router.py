"""The interface that each source of roads implements."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.base import notation
from engine.base.array_types import Floats
from engine.base.wording import amount, number
from engine.model.site import Site
from engine.model.travel.source import Legs, Trace

FURTHEST_FROM_A_STREET_KM = 1.0


class RoadProgress(NamedTuple):
    """A progress message from measuring legs: the fraction done, and the current step."""

    fraction: float
    note: str


ProgressListener = Callable[[RoadProgress], None]


class Router(ABC):
    """Places sites on one set of roads, and measures and traces the legs between them."""

    # A search from one site reaches all others, so past this many calls of `measure` it is quicker
    # to make one call, though that finds some legs again.
    most_blocks: float = 64

    @abstractmethod
    def faults(self, sites: Sequence[Site]) -> list[str]:
        """For each site, why it is not on these roads; or "" if it is."""

    @abstractmethod
    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        """The legs, with a row for each origin, and infinite where there is no path.

        `on_progress` is given the fraction done.
        """

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        """The path of each leg, for drawing. The default is a straight line."""
        return [Trace.straight(*leg) for leg in legs]

    def backdrop(self, centre: tuple[float, float], most_points: int) -> list[list[Floats]]:
        """Lines to draw under the routes, in groups from the largest roads down."""
        return []


def too_far(km: float, what: str, limit_km: float) -> str:
    """The fault of a site that is over `limit_km` from the nearest `what`; or "" if it is not."""
    if km <= limit_km:
        return ""
    with notation.for_programs():  # it is cached, and goes into the plan's file
        limit = amount(limit_km)
        return f"It is {number(km, 1)} km from the nearest {what}, and the limit is {limit} km."
