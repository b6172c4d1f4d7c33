"""The order of merit among plans of one cost."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from engine.model.evaluator.journey import Journey
from engine.model.evaluator.waits import loaded_waits
from engine.model.site import MAIN

NOISE = 1e-9  # the share of a sum that may be floating-point error


class Risk(NamedTuple):
    """The risk of some routes. Lower is safer, and an earlier field outweighs all later ones.

    Attributes:
        worst_exposure: The largest exposure of any trip.
        total_exposure: The cash on board times the km, over all legs.
        idle_cash: The cash on board times the minutes of waits and breaks.
        buildings: The times that a vehicle pulls up. Visits 0 km apart count once.
        visits: The number of visits, so that a reload of no use is dropped.
    """

    worst_exposure: float
    total_exposure: float
    idle_cash: float
    buildings: int
    visits: int

    @classmethod
    def of(cls, journeys: Sequence[Journey]) -> Self:
        exposures = [exposure for journey in journeys for exposure in journey.exposures]
        halts = [halt for journey in journeys for halt in journey.halts]
        return cls(
            max(exposures, default=0.0),
            sum(a.on_board[MAIN] * b.leg_km for j in journeys for a, b in pairwise(j.halts)),
            sum(map(_idle_cash, journeys)),
            sum(halt.leg_km > 0 for halt in halts),
            len(halts),
        )

    @classmethod
    def total(cls, risks: Iterable[Self]) -> Self:
        worst, *others = zip(*risks, strict=True)
        return cls(max(worst), *map(sum, others))

    def beside(self, exposure: float) -> Self:
        """This risk in a plan whose other routes have a trip of this exposure."""
        return self._replace(worst_exposure=max(self.worst_exposure, exposure))

    def is_below(self, other: Self) -> bool:
        """Whether it is safer by more than floating-point noise."""
        for own, theirs in zip(self, other, strict=True):
            if not is_tie(own, theirs):
                return own < theirs
        return False


def is_tie(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=NOISE, abs_tol=NOISE)


def _idle_cash(journey: Journey) -> float:
    idle = sum(wait.cash * wait.minutes for wait in loaded_waits(journey))
    if pause := journey.timetable.crew_break:
        idle += journey.halts[pause.call - 1].on_board[MAIN] * (pause.end_min - pause.start_min)
    return idle
