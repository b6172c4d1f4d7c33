"""What whoever runs the server decides. The flags of `cashroute serve` set these variables."""

import os

OPENSTREETMAP_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_GEOCODER = "https://nominatim.openstreetmap.org"


def is_offline() -> bool:
    return os.environ.get("CASHROUTE_OFFLINE", "").lower() not in ("", "0", "false", "no")


def tiles_url() -> str | None:
    return _address("CASHROUTE_TILES", OPENSTREETMAP_TILES)


def geocoder_url() -> str | None:
    return _address("CASHROUTE_GEOCODER", OPENSTREETMAP_GEOCODER)


def roads() -> str | None:
    """A file or an OSRM server's address, which the Data page offers to every planner."""
    return os.environ.get("CASHROUTE_ROADS") or None


def geocoder_delay_s() -> float:
    """Between two requests. OpenStreetMap's own server allows one a second."""
    delay_s = float(os.environ.get("CASHROUTE_GEOCODER_DELAY") or 1)
    return max(delay_s, 1.0 if geocoder_url() == OPENSTREETMAP_GEOCODER else 0.0)


def _address(variable: str, default: str) -> str | None:
    return None if is_offline() else os.environ.get(variable, default) or None
