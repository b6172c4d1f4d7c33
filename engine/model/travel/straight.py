"""Straight lines: over the globe, or on a plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError
from engine.base.translation import N_, _
from engine.base.wording import amount, listed
from engine.model.site import Site
from engine.model.travel.source import Legs, Travel

EARTH_RADIUS_KM = 6371.009
DETOUR_FACTOR = 1.3

Rounding = Literal["none", "nearest", "trunc1"]
ROUNDINGS: dict[Rounding, str] = {
    "none": "not rounded",
    "nearest": N_("rounded to whole km"),
    "trunc1": N_("cut to one decimal"),
}


@dataclass(frozen=True, kw_only=True)
class GreatCircle(Travel):
    """Distances over the globe, for sites whose `x` and `y` are longitude and latitude.

    A driving time is the distance over the vehicle's speed, which is 35 km/h by default.

    Attributes:
        detour_factor: Road km for each km of great circle, from 1 to 10.
        rounding: How each leg is rounded after that: "none", "nearest" (to whole km, halves up)
            or "trunc1" (down to one decimal).

    Raises:
        InputError: If the factor is out of range, or the rounding is unknown.
    """

    detour_factor: float = DETOUR_FACTOR
    rounding: Rounding = "none"

    def __post_init__(self) -> None:
        if not 1 <= self.detour_factor <= 10:
            raise InputError(f"The detour factor is {self.detour_factor}; it must be 1 to 10.")
        _check_rounding(self.rounding)

    @property
    def is_geographic(self) -> bool:
        """True: the sites' `x` and `y` are longitude and latitude, in degrees."""
        return True

    def describe(self) -> str:
        """The source of the distances, in a planner's words."""
        factor = amount(self.detour_factor, 5)
        return _("Straight line × {factor} for detours", factor=factor) + _rounded(self.rounding)

    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        """The km between indices into `sites`, which broadcast against each other."""
        lon, lat = _coordinates(sites)
        km = great_circle_km(lat[origins], lon[origins], lat[destinations], lon[destinations])
        return Legs(round_km(km * self.detour_factor, self.rounding))


@dataclass(frozen=True, kw_only=True)
class Planar(Travel):
    """Euclidean distances on a plane, where one unit of `x` and `y` is one km.

    A driving time is the distance over the vehicle's speed. That is 60 km/h by default, so that
    one unit is also one minute.

    Attributes:
        rounding: How each leg is rounded: "none", "nearest" (to whole km, halves up) or "trunc1"
            (down to one decimal).

    Raises:
        InputError: If the rounding is unknown.
    """

    rounding: Rounding = "none"

    def __post_init__(self) -> None:
        _check_rounding(self.rounding)

    @property
    def is_geographic(self) -> bool:
        """False: the sites' `x` and `y` are km on a plane."""
        return False

    def describe(self) -> str:
        """The source of the distances, in a planner's words."""
        return _("Straight line on a plane, one unit to the km") + _rounded(self.rounding)

    def between(self, sites: Sequence[Site], origins: Indices, destinations: Indices) -> Legs:
        """The km between indices into `sites`, which broadcast against each other."""
        x, y = _coordinates(sites)
        km = np.sqrt((x[origins] - x[destinations]) ** 2 + (y[origins] - y[destinations]) ** 2)
        return Legs(round_km(km, self.rounding))


def great_circle_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """The km between points given in degrees, by the haversine formula."""
    north = np.sin(np.radians(np.subtract(lat2, lat1)) / 2)
    east = np.sin(np.radians(np.subtract(lon2, lon1)) / 2)
    haversine = north**2 + np.cos(np.radians(lat1)) * np.cos(np.radians(lat2)) * east**2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def round_km(km: Floats, rounding: Rounding) -> Floats:
    """Rounds distances by a convention of the public benchmarks. Halves go up, as in TSPLIB."""
    if rounding == "nearest":
        return np.floor(km + 0.5)
    if rounding == "trunc1":
        return np.floor(km * 10 + 1e-9) / 10
    return km


def _check_rounding(rounding: Rounding) -> None:
    if rounding not in ROUNDINGS:
        raise InputError(f'There is no rounding "{rounding}". There are {listed(ROUNDINGS)}.')


def _coordinates(sites: Sequence[Site]) -> tuple[Floats, Floats]:
    return np.array([site.x for site in sites], float), np.array([site.y for site in sites], float)


def _rounded(rounding: Rounding) -> str:
    return "" if rounding == "none" else f", {_(ROUNDINGS[rounding])}"
