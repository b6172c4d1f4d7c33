"""Travel by an OSRM server's table and route services."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby, pairwise, product
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from engine.base import certificates, settings
from engine.base.array_types import Floats
from engine.base.errors import InputError
from engine.model.site import Site
from engine.model.travel.source import Legs, Trace
from engine.roads.router import FURTHEST_FROM_A_STREET_KM, Router, too_far

TIMEOUTS_S = (3.0, 30.0)  # to connect, and to answer
RETRY = Retry(2, backoff_factor=0.3, status_forcelist=(429, 500, 502, 503, 504))
_BLOCK = 100  # points on a side: OSRM's own default limit


class _TooBigError(InputError):
    """The request has more points than the server allows."""


class _TrustingAdapter(HTTPAdapter):
    """Trusts the system's authorities and the bank's, directly or through a proxy."""

    def init_poolmanager(self, *arguments: Any, **keywords: Any) -> None:
        super().init_poolmanager(*arguments, **keywords, ssl_context=certificates.context())

    def proxy_manager_for(self, proxy: str, **keywords: Any) -> Any:
        keywords["ssl_context"] = self.poolmanager.connection_pool_kw["ssl_context"]
        return super().proxy_manager_for(proxy, **keywords)


class OsrmRouter(Router):
    """Asks an OSRM server, in blocks of points that shrink to fit the server's limit."""

    most_blocks = math.inf  # it works leg by leg

    def __init__(self, address: str, name: str) -> None:
        is_local = settings.is_loopback(host := urlsplit(address).hostname)
        settings.refuse_remote_if_offline(f"The OSRM server {name}", host)
        self._address, self._name, self._block = address.rstrip("/"), name, _BLOCK
        self._session = requests.Session()
        self._session.trust_env = not is_local  # a proxy would take the positions elsewhere
        adapter = _TrustingAdapter if urlsplit(address).scheme == "https" else HTTPAdapter
        self._session.mount(self._address, adapter(max_retries=RETRY))

    def faults(self, sites: Sequence[Site]) -> list[str]:
        """For each site, why it is too far from a road; or "" if it is near one.

        OSRM snaps a point to a road however far away that is, and answers "Ok".
        """

        def ask() -> list[str]:
            blocks = (sites[block] for block in self._blocks(len(sites)))
            waypoints = (s for b in blocks for s in self._table_answer(b, b[:1])["sources"])
            return [
                too_far(s["distance"] / 1000, "road", FURTHEST_FROM_A_STREET_KM) for s in waypoints
            ]

        faults: list[str] = self._within_the_limit(ask)
        return faults

    def measure(
        self,
        origins: Sequence[Site],
        destinations: Sequence[Site],
        on_progress: Callable[[float], None],
    ) -> Legs:
        def ask() -> Legs:
            km, minutes = np.empty((2, len(origins), len(destinations)))
            blocks = list(product(self._blocks(len(origins)), self._blocks(len(destinations))))
            for done, (rows, columns) in enumerate(blocks, start=1):
                answer = self._table_answer(origins[rows], destinations[columns])
                shape = km[rows, columns].shape
                km[rows, columns] = _cells(answer["distances"], shape) / 1000
                minutes[rows, columns] = _cells(answer["durations"], shape) / 60
                on_progress(done / len(blocks))
            return Legs(km, minutes)

        legs: Legs = self._within_the_limit(ask)
        return legs

    def traces(self, legs: Sequence[tuple[Site, Site]]) -> list[Trace]:
        def ask() -> list[Trace]:
            return [trace for path in _paths(legs, self._block) for trace in self._route(path)]

        traces: list[Trace] = self._within_the_limit(ask)
        return traces

    def _within_the_limit(self, ask: Callable[[], Any]) -> Any:
        """Returns `ask()`, halving the blocks until the server takes them."""
        with self._refusing_malformed_answers():
            while self._block > 2:
                with suppress(_TooBigError):
                    return ask()
                self._block = max(2, self._block // 2)
            return ask()

    def _blocks(self, count: int) -> list[slice]:
        return [slice(first, first + self._block) for first in range(0, count, self._block)]

    def _table_answer(self, origins: Sequence[Site], destinations: Sequence[Site]) -> Any:
        sites = [*origins, *destinations]
        numbers = list(map(str, range(len(sites))))
        sides = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
        options = "annotations=distance,duration&sources={}&destinations={}".format(*sides)
        return self._ask("table", sites, options)

    def _route(self, path: Sequence[Site]) -> Iterator[Trace]:
        options = "steps=true&geometries=geojson&overview=false&continue_straight=false"
        legs = self._ask("route", path, options)["routes"][0]["legs"]
        for (origin, destination), leg in zip(pairwise(path), legs, strict=True):
            steps = leg["steps"]
            driven = (
                (float(x), float(y)) for step in steps for x, y in step["geometry"]["coordinates"]
            )
            points = [(origin.x, origin.y), *driven, (destination.x, destination.y)]
            names = filter(None, (str(step.get("name") or step.get("ref", "")) for step in steps))
            yield Trace(tuple(p for p, _ in groupby(points)), tuple(n for n, _ in groupby(names)))

    def _ask(self, service: str, sites: Sequence[Site], options: str) -> Any:
        points = ";".join(f"{site.x:.6f},{site.y:.6f}" for site in sites)
        url = f"{self._address}/{service}/v1/driving/{points}?generate_hints=false&{options}"
        try:
            response = self._session.get(url, timeout=TIMEOUTS_S, allow_redirects=False)
        except requests.RequestException as error:
            if refusal := certificates.refusal(error):
                raise self._failure(refusal) from None
            # The error's own text would show the positions, and any password.
            raise self._failure(f"{_why(error)}, after {(RETRY.total or 0) + 1} tries") from None
        answer = {"code": "TooBig"} if response.status_code == 414 else response.json()
        if answer["code"] == "TooBig":
            raise _TooBigError(f"The OSRM server {self._name} refuses even the smallest request.")
        if answer["code"] != "Ok":
            raise self._failure(f"answered {str(answer.get('message') or answer['code'])[:200]}")
        return answer

    @contextmanager
    def _refusing_malformed_answers(self) -> Iterator[None]:
        """Turns the errors that a malformed answer causes into an `InputError`."""
        try:
            yield
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self._failure("gave an answer that is not OSRM's. Check its address") from None

    def _failure(self, what: str) -> InputError:
        return InputError(f"The OSRM server {self._name} {what.rstrip('.')}.")


def _cells(rows: Any, shape: tuple[int, ...]) -> Floats:
    """OSRM's table as an array, infinite where it has null for a pair with no path.

    Two points at one spot can come out just below zero, and are given 0.
    """
    values = np.array(rows, dtype=float).reshape(shape)
    return np.where(np.isnan(values), np.inf, np.maximum(values, 0))


def _paths(legs: Sequence[tuple[Site, Site]], most_points: int) -> list[list[Site]]:
    """Chains consecutive legs into paths of up to `most_points` sites, one for each request."""
    paths: list[list[Site]] = []
    for origin, destination in legs:
        if paths and paths[-1][-1] == origin and len(paths[-1]) < most_points:
            paths[-1].append(destination)
        else:
            paths.append([origin, destination])
    return paths


def _why(error: requests.RequestException) -> str:
    if isinstance(error, requests.exceptions.RetryError):
        return "keeps failing"
    return "does not answer in time" if "timed out" in str(error) else "cannot be reached"
