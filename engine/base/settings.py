"""Server settings, read from environment variables. The flags of `cashroute serve` set them."""

import ipaddress
import os
import re

from engine.base.errors import InputError

OPENSTREETMAP_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_GEOCODER = "https://nominatim.openstreetmap.org"


def is_offline() -> bool:
    """Whether Cashroute must not contact any other machine."""
    return _is_on("CASHROUTE_OFFLINE")


def is_loopback(host: str | None) -> bool:
    """Whether the host is `localhost` or a loopback address. No name is resolved."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def refuse_remote_if_offline(what: str, host: str | None) -> None:
    """Raises `InputError` if offline and the host is not loopback. `what` starts the message."""
    if is_offline() and not is_loopback(host):
        raise InputError(f"{what} is on another machine, and this is offline.")


def sign_in_file() -> str | None:
    """The path of the sign-in file, or None if there is no sign-in."""
    return os.environ.get("CASHROUTE_SIGN_IN") or None


def ca_file() -> str | None:
    """The path of a file of certificate authorities to trust, beside the usual ones."""
    return os.environ.get("CASHROUTE_CA_FILE") or None


def is_open_to_all() -> bool:
    """Whether the server may listen beyond loopback without sign-in."""
    return _is_on("CASHROUTE_NO_SIGN_IN")


def scheduler() -> str | None:
    """The address of a Dask scheduler, for batches of jobs."""
    return os.environ.get("CASHROUTE_SCHEDULER") or None


def cores() -> int:
    """The number of cores that all solves together may use. By default, all that are available."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, int(_number("CASHROUTE_CORES", own or 1)))


def cores_per_job() -> int:
    """The default cores for one job. On a shared server it is half, to leave room for another."""
    return max(1, cores() // 2) if sign_in_file() or is_open_to_all() else cores()


def abandoned_after_s() -> float:
    """The seconds for which a browser tab may be gone before its jobs are ended."""
    return _number("CASHROUTE_ABANDONED_AFTER", 30)


def tiles_url() -> str | None:
    """The URL template of the map's tiles. None if offline, or if it is set to nothing."""
    return _address("CASHROUTE_TILES", OPENSTREETMAP_TILES)


def geocoder_url() -> str | None:
    """The address of the geocoder. None if offline, or if it is set to nothing."""
    return _address("CASHROUTE_GEOCODER", OPENSTREETMAP_GEOCODER)


def roads() -> str | None:
    """A file or an OSRM server's address, which the Data page offers to every planner."""
    return os.environ.get("CASHROUTE_ROADS") or None


def geocoder_delay_s() -> float:
    """The seconds between two geocoding requests. OpenStreetMap's server allows one a second."""
    delay_s = _number("CASHROUTE_GEOCODER_DELAY", 1)
    return max(delay_s, 1.0 if geocoder_url() == OPENSTREETMAP_GEOCODER else 0.0)


def _is_on(variable: str) -> bool:
    return os.environ.get(variable, "").lower() not in ("", "0", "false", "no")


def _number(variable: str, default: float) -> float:
    if not re.fullmatch(r"(\d+\.?\d*)?", text := os.environ.get(variable, "")):
        raise InputError(f'{variable} is "{text}", which is not a number.')
    return float(text or default)


def _address(variable: str, default: str) -> str | None:
    return None if is_offline() else os.environ.get(variable, default) or None
