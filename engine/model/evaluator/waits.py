"""The times that a vehicle stands idle with cash on board."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.base.wording import cash, clock, duration
from engine.model.evaluator.journey import Journey
from engine.model.site import MAIN, Site

LONG_WAIT_MIN = 15.0


@dataclass(frozen=True)
class LoadedWait:
    """A wait at a site with cash on board. It breaks no rule, but a long one is reported.

    Attributes:
        vehicle: The name of the vehicle.
        site: Where it waits.
        start_min: When the wait begins, in minutes from midnight.
        minutes: How long it waits, apart from any break.
        cash: What it has on board.
    """

    vehicle: str
    site: Site
    start_min: float
    minutes: float
    cash: float

    @property
    def message(self) -> str:
        """A sentence for a planner."""
        return (
            f"{self.vehicle} waits {duration(self.minutes)} at {self.site.label} from "
            f"{clock(self.start_min)}, with {cash(self.cash)} on board."
        )


def loaded_waits(journey: Journey) -> Iterator[LoadedWait]:
    """Every such wait, however short. Before a reload at a depot, the cash is handed in."""
    waits = [span for span in journey.timetable.spans() if span.activity == "waiting"]
    for index in dict.fromkeys(span.call for span in waits):
        halt, spans = journey.halts[index], [span for span in waits if span.call == index]
        cash = journey.halts[index - 1].on_board[MAIN] if index else 0.0
        if cash and not (halt.purpose == "reload" and halt.site.kind == "depot"):
            minutes = sum(span.end_min - span.start_min for span in spans)
            yield LoadedWait(journey.vehicle, halt.site, spans[0].start_min, minutes, cash)
