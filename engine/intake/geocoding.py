"""Finds the positions of addresses on a Nominatim server, only when the planner asks."""

import contextlib
import ipaddress
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from engine.base import certificates, settings, visitor
from engine.base.errors import InputError
from engine.base.version import __version__
from engine.base.wording import km, quoted
from engine.intake.rough_matches import RoughMatch
from engine.intake.sites import Edits, SiteRow
from engine.model.travel.straight import great_circle_km

_MOST_ERRORS_IN_A_ROW = 3
_TIMEOUT_S = 10

# Nominatim's search ranks: the highest of each kind of area. Streets and buildings come after.
_AREAS = {12: "a region", 18: "a city or town", 25: "a district"}
_WIDEST_EXACT_KM = 1.0


@dataclass(frozen=True)
class Lookup:
    """An address with its position, or else with the reason that it has none.

    `name`, `rank` and `extent_km`, a diagonal, are of the place that was found, if the server says.
    """

    address: str
    lat: float | None = None
    lon: float | None = None
    name: str = ""
    rank: int | None = None
    extent_km: float | None = None
    failure: str = ""

    @property
    def rough_match(self) -> RoughMatch | None:
        """What was found, unless it is exact: a building or a street, at most 1 km across."""
        if self.lat is None or self.lon is None:
            return None
        areas = (area for rank, area in _AREAS.items() if self.rank and self.rank <= rank)
        kind = next(areas, "")
        if self.extent_km is not None and self.extent_km > _WIDEST_EXACT_KM:
            kind = f"{kind or 'a place'} {km(self.extent_km)} across"
        elif self.rank is None and self.extent_km is None:
            kind = "a place of unknown size"
        found_as = f"{kind}, {quoted(self.name)}" if self.name else kind
        return RoughMatch(self.address, found_as, self.lat, self.lon) if kind else None


def geocoder_address() -> str:
    """The Nominatim server's URL. Raises `InputError` if it is invalid or geocoding is off."""
    url = settings.geocoder_url()
    if url is None:
        raise InputError("Geocoding is switched off, because Cashroute runs offline.")
    if urlsplit(url).scheme not in ("http", "https") or not urlsplit(url).netloc:
        raise InputError(f'The geocoder "{url}" is not an http or https address.')
    return url.rstrip("/")


def privacy_warning() -> str:
    """What to say before the first request, or "" if the server is plainly inside the bank."""
    host = urlsplit(geocoder_address()).hostname or ""
    if host == urlsplit(settings.OPENSTREETMAP_GEOCODER).hostname:
        return f"The addresses will leave the bank: {host} is a public server."
    try:
        is_inside = ipaddress.ip_address(host).is_private
    except ValueError:
        is_inside = "." not in host or host.endswith((".internal", ".local"))
    return "" if is_inside else f"The addresses will leave the bank, unless {host} is its own."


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
            known = "SELECT * FROM answers WHERE server = ? AND address = ?"
            if answer := cache.execute(known, (server, address)).fetchone():
                lookup = Lookup(*answer[1:])
            elif errors >= _MOST_ERRORS_IN_A_ROW:
                lookup = Lookup(address, failure="It was not tried, as the server keeps failing.")
            else:
                lookup, is_error = look_up(address)
                errors = errors + 1 if is_error else 0
                if not lookup.failure:
                    row = (server, *astuple(lookup)[:-1])
                    cache.execute("REPLACE INTO answers VALUES (?, ?, ?, ?, ?, ?, ?)", row)
            if lookup.failure:
                lookup = _unranked(cache, server, address) or lookup
            lookups.append(lookup)
            on_progress(lookup)
    return lookups


def with_positions(edits: Edits, rows: Sequence[SiteRow], lookups: Sequence[Lookup]) -> Edits:
    """The edits, with a position for each row whose address was found exactly.

    One that was found only roughly gets a `RoughMatch`, and stays set aside.
    """
    found = {lookup.address: _cells(lookup) for lookup in lookups if not lookup.failure}
    placed = {
        row.row: {**(edits.get(row.row) or {}), **found[row.address]}
        for row in rows
        if row.needs_geocoding and row.address in found
    }
    return {**edits, **placed}


def with_confirmed(edits: Edits, rows: Iterable[SiteRow]) -> Edits:
    """The edits, with these rows placed at their rough matches."""
    for row in rows:
        if match := row.rough_match:
            edits = with_placed(edits, row, match.lat, match.lon)
    return edits


def with_placed(edits: Edits, row: SiteRow, lat: float, lon: float) -> Edits:
    """The edits, with the row at this position."""
    return {**edits, row.row: {**(edits.get(row.row) or {}), "lat": lat, "lon": lon}}


def _cells(lookup: Lookup) -> Mapping[str, Any]:
    if match := lookup.rough_match:
        return {"lat": None, "lon": None, **match.cells}
    return {"lat": lookup.lat, "lon": lookup.lon}


def _geocoder(server: str) -> Callable[[str], tuple[Lookup, bool]]:
    """A rate-limited function that looks up an address, and says whether the server failed."""
    from geopy.exc import GeopyError
    from geopy.extra.rate_limiter import RateLimiter
    from geopy.geocoders import Nominatim

    class RankingNominatim(Nominatim):  # type: ignore[misc]
        """Asks for the format in which older servers give the rank too."""

        def _construct_url(self, base_api: str, params: dict[str, Any]) -> Any:
            return super()._construct_url(base_api, {**params, "format": "jsonv2"})

    scheme, domain = server.split("://", 1)
    nominatim = RankingNominatim(
        user_agent=f"cashroute/{__version__}",
        scheme=scheme,
        domain=domain,
        timeout=_TIMEOUT_S,
        ssl_context=certificates.context(),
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
            if (found := limited(address)) is None:
                return Lookup(address, failure="The address was not found."), False
            return Lookup(address, found.latitude, found.longitude, *_precision(found.raw)), False
        except (GeopyError, ValueError, TypeError, AttributeError, KeyError) as error:
            why = certificates.refusal(error) or f"failed ({type(error).__name__})"
            return Lookup(address, failure=f"The server {why}."), True

    return look_up


def _precision(answer: Mapping[str, Any]) -> tuple[str, int | None, float | None]:
    """The name, rank and extent in km of the place that Nominatim answered with."""
    rank, extent_km = answer.get("place_rank"), None
    if box := answer.get("boundingbox"):
        south, north, west, east = map(float, box)
        extent_km = float(great_circle_km(south, west, north, east))
    return str(answer.get("display_name") or ""), None if rank is None else int(rank), extent_km


def _unranked(cache: sqlite3.Connection, server: str, address: str) -> Lookup | None:
    """The position in an earlier release's table, if there is one. It may be a city's."""
    known = "SELECT address, lat, lon FROM positions WHERE server = ? AND address = ?"
    with contextlib.suppress(sqlite3.OperationalError):
        if position := cache.execute(known, (server, address)).fetchone():
            return Lookup(*position)
    return None


@contextlib.contextmanager
def _open_cache(folder: Path) -> Iterator[sqlite3.Connection]:
    table = """CREATE TABLE IF NOT EXISTS answers (server TEXT, address TEXT, lat REAL, lon REAL,
        name TEXT, rank INTEGER, extent_km REAL, PRIMARY KEY (server, address))"""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        cache = sqlite3.connect(folder / "geocoded.sqlite", isolation_level=None)
        cache.execute(table)
    except (OSError, sqlite3.Error):  # without a cache, geocoding is only slower next time
        cache = sqlite3.connect(":memory:")
        cache.execute(table)
    with contextlib.closing(cache):
        yield cache
