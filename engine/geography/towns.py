"""The world's towns of 15,000 people or more, from GeoNames (CC BY 4.0). See `towns.md`."""

import gzip
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.geography.cache import derived_array
from engine.model.travel.straight import EARTH_RADIUS_KM

TOWNS_FILE = Path(__file__).with_name("towns.tsv.gz")

_COLUMNS = [("name", "U40"), ("country", "U2"), ("lon", "f8"), ("lat", "f8"), ("people", "i8")]


class Box(NamedTuple):
    """A bounding box, in degrees of longitude and latitude."""

    west: float
    south: float
    east: float
    north: float


class Town(NamedTuple):
    """A town, with its two-letter country code, its position in degrees, and its population."""

    name: str
    country: str
    lon: float
    lat: float
    people: int


def towns_in(box: Box, most: int) -> list[Town]:
    """Up to `most` of the towns inside the box, the largest first."""
    towns = _towns()
    inside = (towns["lon"] >= box.west) & (towns["lon"] <= box.east)
    inside &= (towns["lat"] >= box.south) & (towns["lat"] <= box.north)
    return [Town(*town) for town in towns[inside][:most].tolist()]


def nearest_towns(lon: ArrayLike, lat: ArrayLike) -> tuple[list[Town], NDArray[np.float64]]:
    """For each of a few points, the nearest town and the km to it."""
    cosines = _on_unit_sphere(lon, lat) @ _town_directions().T
    km = EARTH_RADIUS_KM * np.arccos(cosines.max(axis=1).clip(-1, 1))
    return [Town(*town) for town in _towns()[cosines.argmax(axis=1)].tolist()], km


@cache
def _towns() -> NDArray[Any]:
    return derived_array(TOWNS_FILE, _read_towns)


def _read_towns(source: Path) -> NDArray[Any]:
    lines = gzip.decompress(source.read_bytes()).decode("utf-8").splitlines()
    towns = np.loadtxt(lines, dtype=_COLUMNS, delimiter="\t", comments=None)
    return towns[np.argsort(-towns["people"], kind="stable")]


@cache
def _town_directions() -> NDArray[np.float64]:
    return _on_unit_sphere(_towns()["lon"], _towns()["lat"])


def _on_unit_sphere(lon: ArrayLike, lat: ArrayLike) -> NDArray[np.float64]:
    east, north = np.radians(lon), np.radians(lat)
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
