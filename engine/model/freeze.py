"""A day that is partly driven. What is past stays as it was, and nothing new is planned in it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.base.errors import InputError
from engine.model.plan import Route
from engine.model.vehicle import VehicleType

_MOMENT_MIN = 1e-3


@dataclass(frozen=True)
class PastLoading:
    """A loading that has begun, and so can no longer change.

    Attributes:
        start_min: When it began, in minutes from midnight.
        loads: What was loaded, by load dimension.

    Raises:
        InputError: If the time or a load is negative or not finite.
    """

    start_min: float
    loads: Mapping[str, float] = field(hash=False)

    def __post_init__(self) -> None:
        if not all(0 <= value < math.inf for value in (self.start_min, *self.loads.values())):
            raise InputError("A past loading has a negative or non-finite time or load.")


@dataclass(frozen=True)
class Departure:
    """A vehicle that has set out, and the part of its route that can no longer change.

    Attributes:
        driven: Its route up to the visit that it is at or heading for.
        start_min: When it started loading, in minutes from midnight.
        break_start_min: When its break began, or None if it has not.
        load: The most that it may have on board in the main load dimension, for a freeze that does
            not know its `loadings`. Infinite for no such limit.
        is_finished: Whether `driven` runs to the end depot.
        loadings: The loadings in `driven` that have begun, in order. What a trip does not deliver
            of its loading stays on board until the next depot.

    Raises:
        InputError: If a time is negative or not finite, or the load is negative.
    """

    driven: Route
    start_min: float
    break_start_min: float | None = None
    load: float = math.inf
    is_finished: bool = False
    loadings: tuple[PastLoading, ...] = ()

    def __post_init__(self) -> None:
        times = (self.start_min, self.break_start_min or 0)
        if not (self.load >= 0 and all(0 <= time < math.inf for time in times)):
            raise InputError(f"{self.driven.vehicle} has set out with a negative time or load.")


@dataclass(frozen=True)
class Freeze:
    """The lock on what has been driven by a time of day.

    Attributes:
        until_min: That time, in minutes from midnight. No other vehicle starts before it.
        departures: The vehicles that have set out by then.

    Raises:
        InputError: If `until_min` is negative or not finite.
    """

    until_min: float
    departures: tuple[Departure, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.until_min < math.inf:
            raise InputError("The day must be frozen at a time of day.")

    def hours_left(self, vehicle: VehicleType, departure: Departure | None) -> VehicleType:
        """The vehicle type with its start and break where they were, or else from `until_min`."""
        start_min = departure.start_min if departure else max(vehicle.start_min, self.until_min)
        if not (departure or vehicle.has_fixed_break):
            return replace(vehicle, start_min=min(start_min, vehicle.end_min))
        opens, closes = vehicle.break_window_from(start_min)
        if departure and (begun_min := departure.break_start_min) is not None:
            if begun_min <= closes + _MOMENT_MIN:  # a break that came too late still shows as such
                opens, closes = begun_min, begun_min + _MOMENT_MIN
        elif self.until_min <= closes:
            opens = max(opens, self.until_min)
        start_min = min(start_min, vehicle.end_min)
        return replace(vehicle, start_min=start_min, break_from_min=opens, break_until_min=closes)
