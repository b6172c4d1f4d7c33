"""What OpenStreetMap's tags mean for a van: whether it may drive there, which way, how fast."""

import re
from collections.abc import Mapping
from typing import NamedTuple

# For each kind of road: km/h in free-flowing traffic, and its rank on the map.
_HIGHWAYS = {
    "motorway": (90, 0),
    "trunk": (80, 0),
    "primary": (60, 0),
    "secondary": (52, 1),
    "tertiary": (40, 1),
    "motorway_link": (45, 1),
    "trunk_link": (40, 1),
    "primary_link": (30, 1),
    "secondary_link": (25, 1),
    "tertiary_link": (20, 2),
    "unclassified": (25, 2),
    "residential": (25, 2),
    "road": (20, 2),
    "living_street": (10, 2),
    "service": (15, 2),
}
RANKS = 3
_SHARE_OF_THE_SPEED_LIMIT = 0.8
_KM_PER_MILE = 1.609344
_UNPAVED_KMH = 25
_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "sand", "mud"}

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the first one present counts
_BARRED = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"}
_BLOCKING = {"bollard", "block", "chain", "cycle_barrier", "jersey_barrier", "stile", "turnstile"}


class Driving(NamedTuple):
    """How a way is driven: its speed, its direction and its rank on the map, 0 being the largest.

    `direction` is 1 along the way's nodes, -1 against them, or 0 for both.
    """

    kmh: float
    direction: int
    rank: int


def driving_on(tags: Mapping[str, str]) -> Driving | None:
    """How a way with these tags is driven. None where a van may not drive."""
    is_barred = _access(tags) in _BARRED or tags.get("service") == "emergency_access"
    is_unfit = tags.get("area") == "yes" or tags.get("oneway") == "reversible"
    if tags.get("highway") not in _HIGHWAYS or is_barred or is_unfit:
        return None
    usual_kmh, rank = _HIGHWAYS[tags["highway"]]
    kmh = _SHARE_OF_THE_SPEED_LIMIT * _speed_limit(tags) or usual_kmh
    kmh = min(kmh, _UNPAVED_KMH) if tags.get("surface") in _UNPAVED else kmh
    return Driving(kmh, _direction(tags), rank)


def blocks_the_road(tags: Mapping[str, str]) -> bool:
    """Whether a node is a barrier to a van. A gate is open unless its access says otherwise."""
    if "barrier" in tags and (access := _access(tags)):
        return access in _BARRED
    return tags.get("barrier") in _BLOCKING and tags.get("bollard") != "rising"


def _access(tags: Mapping[str, str]) -> str:
    return next((tags[key] for key in _ACCESS_KEYS if key in tags), "")


def _direction(tags: Mapping[str, str]) -> int:
    is_circle = tags.get("junction") in ("roundabout", "circular")
    implied = int(is_circle or tags["highway"] == "motorway")
    said = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
    return said.get(tags.get("oneway", ""), implied)


def _speed_limit(tags: Mapping[str, str]) -> float:
    """The speed limit in km/h, or 0 where none is given as a number."""
    limit = re.fullmatch(r"(\d{1,3})\s*(mph|km/h)?", tags.get("maxspeed", ""))
    return int(limit[1]) * (_KM_PER_MILE if limit[2] == "mph" else 1) if limit else 0
