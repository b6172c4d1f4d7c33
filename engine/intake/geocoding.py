"""Finds the positions of addresses on a Nominatim server, only when the planner asks."""

import contextlib
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from engine.base import settings, visitor
from engine.base.errors import InputError
from engine.base.version import __version__
from engine.intake.sites import Edits, SiteRow

_MOST_ERRORS_IN_A_ROW = 3
_TIMEOUT_S = 10


@dataclass(frozen=True)
class Lookup:
    """An address with its position, or else with the reason that it has none."""

    address: str
    lat: float | None = None
    lon: float | None = None
    failure: str = ""


def geocoder_address() -> str:
    """The Nominatim server's URL. Raises `InputError` if it is invalid or geocoding is off."""
    url = settings.geocoder_url()
    if url is None:
        raise InputError("Geocoding is switched off, because Cashroute runs offline.")
    if urlsplit(url).scheme not in ("http", "https") or not urlsplit(url).netloc:
        raise InputError(f'The geocoder "{url}" is not an http or https address.')
    return url.rstrip("/")


def geocode(
    addresses: Sequence[str],
    folder: Path | None = None,
    on_progress: Callable[[Lookup], None] = lambda lookup: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> list[Lookup]:
    """Looks up each distinct address, and caches the positions found in `folder`.

    After three server errors in a row, the remaining addresses are looked up only in the cache.
    """
    server = geocoder_address()
    look_up = _geocoder(server)
    lookups, errors = [], 0
    with _open_cache(folder or visitor.current().folder) as cache:
        for address in dict.fromkeys(addresses):
            if should_stop():
                break
            known = "SELECT lat, lon FROM positions WHERE server = ? AND address = ?"
            if position := cache.execute(known, (server, address)).fetchone():
                lookup = Lookup(address, *position)
            elif errors >= _MOST_ERRORS_IN_A_ROW:
                lookup = Lookup(address, failure="It was not tried, as the server keeps failing.")
            else:
                lookup, is_error = look_up(address)
                errors = errors + 1 if is_error else 0
                if not lookup.failure:
                    row = (server, address, lookup.lat, lookup.lon)
                    cache.execute("INSERT OR REPLACE INTO positions VALUES (?, ?, ?, ?)", row)
            lookups.append(lookup)
            on_progress(lookup)
    return lookups


def with_positions(edits: Edits, rows: Sequence[SiteRow], lookups: Sequence[Lookup]) -> Edits:
    """The edits, with a position for each row whose address was found."""
    found = {lookup.address: lookup for lookup in lookups if not lookup.failure}
    placed = {
        row.row: {**(edits.get(row.row) or {}), "lat": lookup.lat, "lon": lookup.lon}
        for row in rows
        if row.needs_geocoding and (lookup := found.get(row.address))
    }
    return {**edits, **placed}


def _geocoder(server: str) -> Callable[[str], tuple[Lookup, bool]]:
    """A rate-limited function that looks up an address, and says whether the server failed."""
    from geopy.exc import GeopyError
    from geopy.extra.rate_limiter import RateLimiter
    from geopy.geocoders import Nominatim

    scheme, domain = server.split("://", 1)
    nominatim = Nominatim(
        user_agent=f"cashroute/{__version__}", scheme=scheme, domain=domain, timeout=_TIMEOUT_S
    )
    limited = RateLimiter(
        nominatim.geocode,
        min_delay_seconds=settings.geocoder_delay_s(),
        error_wait_seconds=max(5.0, settings.geocoder_delay_s()),
        max_retries=0,
        swallow_exceptions=False,
    )

    def look_up(address: str) -> tuple[Lookup, bool]:
        try:
            found = limited(address)
        except (GeopyError, ValueError, TypeError, AttributeError, KeyError) as error:
            return Lookup(address, failure=f"The server failed ({type(error).__name__})."), True
        if found is None:
            return Lookup(address, failure="The address was not found."), False
        return Lookup(address, found.latitude, found.longitude), False

    return look_up


@contextlib.contextmanager
def _open_cache(folder: Path) -> Iterator[sqlite3.Connection]:
    table = """CREATE TABLE IF NOT EXISTS positions
        (server TEXT, address TEXT, lat REAL, lon REAL, PRIMARY KEY (server, address))"""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        cache = sqlite3.connect(folder / "geocoded.sqlite", isolation_level=None)
        cache.execute(table)
    except (OSError, sqlite3.Error):  # without a cache, geocoding is only slower next time
        cache = sqlite3.connect(":memory:")
        cache.execute(table)
    with contextlib.closing(cache):
        yield cache
