"""A day that is partly driven. What is past stays as it was, and nothing new is planned in it."""

import math
from dataclasses import dataclass, replace

from engine.base.errors import InputError
from engine.model.plan import Route
from engine.model.vehicle import VehicleType

_MOMENT_MIN = 1e-3


@dataclass(frozen=True)
class Departure:
    """A vehicle that has set out.

    `driven` runs up to the visit that it is at or heading for; if it `is_finished`, to the end.
    `load` is the most that it can have on board, given what it set out with.
    """

    driven: Route
    start_min: float
    break_start_min: float | None = None
    load: float = math.inf
    is_finished: bool = False

    def __post_init__(self) -> None:
        times = (self.start_min, self.break_start_min or 0)
        if not (self.load >= 0 and all(0 <= time < math.inf for time in times)):
            raise InputError(f"{self.driven.vehicle} has set out with a negative time or load.")


@dataclass(frozen=True)
class Freeze:
    until_min: float
    departures: tuple[Departure, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.until_min < math.inf:
            raise InputError("The day must be frozen at a time of day.")

    def hours_left(self, vehicle: VehicleType, departure: Departure | None) -> VehicleType:
        """The vehicle, with its start and its break where they were, or else in the future."""
        start_min = departure.start_min if departure else max(vehicle.start_min, self.until_min)
        opens, closes = vehicle.break_window
        if departure and departure.break_start_min is not None:
            opens, closes = departure.break_start_min, departure.break_start_min + _MOMENT_MIN
        elif self.until_min <= closes:
            opens = max(opens, self.until_min)
        start_min = min(start_min, vehicle.end_min)
        return replace(vehicle, start_min=start_min, break_from_min=opens, break_until_min=closes)
