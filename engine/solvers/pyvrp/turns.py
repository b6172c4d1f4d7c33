"""Daily windows for PyVRP, which knows one window for each client and depot.

Each vehicle type is offered the one turn that it overlaps most. A stop that so gets several turns
is a group of clients, of which one is served.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from engine.base.wording import MINUTES_PER_DAY
from engine.model.daily_times import release_for, windows_for
from engine.model.site import Site
from engine.model.times import Interval
from engine.model.vehicle import VehicleType


class Turn(NamedTuple):
    """A window in which a stop may be served, and when its goods are ready, in minutes."""

    window: Interval
    release_min: float


def main_window(site: Site, vehicle: VehicleType) -> Interval:
    """The turn of the site's window that has most time in common with the vehicle's shift."""
    return max(windows_for(site, vehicle), key=lambda window: _overlap_min(window, vehicle))


def turns_of(stop: Site, fleet: Sequence[VehicleType]) -> list[Turn]:
    """The turns to offer. Each suits every vehicle type that could be there at the time."""
    if not stop.is_daily:
        return [Turn((stop.open_min, stop.close_min), stop.release_min)]
    windows = {vehicle.name: main_window(stop, vehicle) for vehicle in fleet}
    if len({release_for(stop, vehicle) for vehicle in fleet}) > 1:  # then the shifts are kept apart
        windows = {v.name: _within_shift(windows[v.name], v) for v in fleet}
    turns = []
    for opens, closes in dict.fromkeys(windows.values()):
        present = [v for v in fleet if v.start_min < closes and opens < v.end_min]
        is_met = opens <= closes and all(_may_serve(stop, v, opens, closes) for v in present)
        if present and is_met:
            release_min = max(release_for(stop, vehicle) for vehicle in present)
            turns.append(Turn((max(0.0, opens), closes), release_min))
    return turns


def _may_serve(stop: Site, vehicle: VehicleType, opens: float, closes: float) -> bool:
    """False for a turn that a shift with no end could wait for, but does not meet."""
    first, last = _within_shift((opens, closes), vehicle)
    return any(a <= first and last <= b for a, b in windows_for(stop, vehicle))


def _within_shift(window: Interval, vehicle: VehicleType) -> Interval:
    return max(window[0], vehicle.start_min), min(window[1], vehicle.end_min)


def _overlap_min(window: Interval, vehicle: VehicleType) -> float:
    """A shift with no end counts from its start for as long as a crew may work, up to a day."""
    first, last = _within_shift(window, vehicle)
    if vehicle.end_min == math.inf:
        last = min(last, vehicle.start_min + min(vehicle.max_duration_min, MINUTES_PER_DAY))
    return last - first
