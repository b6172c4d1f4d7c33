"""Windows, release times and curfews that come round every day, as each vehicle meets them.

A *turn* is one day's occurrence of such a time. It is numbered by its days from the time as given.
A freeze does not change the turns, so pass the vehicle type as it is in the fleet.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.base.wording import MINUTES_PER_DAY
from engine.model.security import Security
from engine.model.site import Site
from engine.model.times import TOLERANCE_MIN, Interval
from engine.model.vehicle import VehicleType

# Outside the shift, a release time up to this long before it has passed. Any other lies ahead.
_LOOKBACK_MIN = 12 * 60
_OPEN_SHIFT_MIN = 16 * 60  # what a shift with no end is taken to last, for that purpose


def daily_window(site: Site) -> Interval:
    """The window of turn 0. One that lasts round the clock never closes."""
    if site.is_daily and MINUTES_PER_DAY <= site.close_min - site.open_min < math.inf:
        return 0.0, math.inf
    return site.open_min, site.close_min


def turns_for(site: Site, vehicle: VehicleType) -> range:
    """The turns of the window that the vehicle meets. If it meets none, the nearest."""
    if met := _turns_met(site, vehicle):
        return met
    closed_for = vehicle.start_min - (site.close_min + (met.start - 1) * MINUTES_PER_DAY)
    opens_in = site.open_min + met.start * MINUTES_PER_DAY - vehicle.end_min
    nearest = met.start - 1 if closed_for <= opens_in else met.start
    return range(nearest, nearest + 1)


def windows_for(site: Site, vehicle: VehicleType) -> list[Interval]:
    """Those turns as absolute windows, in order."""
    if not site.is_daily:
        return [(site.open_min, site.close_min)]
    opens, closes = daily_window(site)
    days = (turn * MINUTES_PER_DAY for turn in turns_for(site, vehicle))
    return [(opens + day, closes + day) for day in days]


def window_index(site: Site, vehicle: VehicleType, start_min: float) -> int:
    """Which of those windows a service at this time belongs to, or has missed."""
    return sum(opens <= start_min + TOLERANCE_MIN for opens, _ in windows_for(site, vehicle)[1:])


def closing_for(site: Site, vehicle: VehicleType, start_min: float) -> float:
    """When that window closes."""
    if not site.is_daily:
        return site.close_min
    return windows_for(site, vehicle)[window_index(site, vehicle, start_min)][1]


def release_for(site: Site, vehicle: VehicleType) -> float:
    """When the stop's goods are ready for the vehicle."""
    if not (site.is_daily and site.release_min):
        return site.release_min
    return max(0.0, site.release_min + _turn_of(site.release_min, vehicle) * MINUTES_PER_DAY)


def curfew_for(security: Security, vehicle: VehicleType) -> float:
    """The curfew that the vehicle has to keep: if it is daily, the first after its shift starts."""
    curfew = security.curfew_min
    if not security.is_curfew_daily or curfew == math.inf:
        return curfew
    return curfew + (1 + (vehicle.start_min - curfew) // MINUTES_PER_DAY) * MINUTES_PER_DAY


def with_absolute_times(site: Site, fleet: Sequence[VehicleType]) -> Site:
    """The site with one absolute window round all the turns met, and its earliest release."""
    if not site.is_daily:
        return site
    turns, (opens, closes) = _turns_of_fleet(site, fleet), daily_window(site)
    return replace(
        site,
        open_min=max(0.0, opens + min(turns) * MINUTES_PER_DAY),
        close_min=max(0.0, closes + max(turns) * MINUTES_PER_DAY),
        release_min=min(release_for(site, vehicle) for vehicle in fleet),
        is_daily=False,
    )


def has_several_turns(site: Site, fleet: Sequence[VehicleType]) -> bool:
    """Whether `with_absolute_times` allows more than the site does."""
    if not site.is_daily:
        return False
    return len(_turns_of_fleet(site, fleet)) > 1 or len({release_for(site, v) for v in fleet}) > 1


def _turns_met(site: Site, vehicle: VehicleType) -> range:
    opens, closes = daily_window(site)
    if not site.is_daily or closes == math.inf:
        # With no closing time, it stays open from the moment at which it opens.
        turn = _turn_of(opens, vehicle) if site.is_daily and opens else 0
        return range(turn, turn + 1)
    end_min = vehicle.end_min if vehicle.end_min < math.inf else vehicle.start_min + MINUTES_PER_DAY
    first = math.floor((vehicle.start_min - closes) / MINUTES_PER_DAY) + 1
    return range(first, math.ceil((end_min - opens) / MINUTES_PER_DAY))


def _turns_of_fleet(site: Site, fleet: Sequence[VehicleType]) -> set[int]:
    # A vehicle may be back before its depot opens, so there even a turn that it misses counts.
    turns_of = turns_for if site.kind == "depot" else _turns_met
    met = {turn for vehicle in fleet for turn in turns_of(site, vehicle)}
    return met or set(turns_for(site, fleet[0]))


def _turn_of(time_min: float, vehicle: VehicleType) -> int:
    """The turn of a moment that counts for the vehicle: the one in its shift, if there is one."""
    start_min, length_min = vehicle.start_min, vehicle.end_min - vehicle.start_min
    if length_min == math.inf:
        length_min = _OPEN_SHIFT_MIN if start_min else MINUTES_PER_DAY
    turn = math.ceil((start_min - time_min) / MINUTES_PER_DAY)
    ahead_min = time_min + turn * MINUTES_PER_DAY - start_min
    has_passed = ahead_min > length_min and MINUTES_PER_DAY - ahead_min <= _LOOKBACK_MIN
    return turn - 1 if has_passed else turn
