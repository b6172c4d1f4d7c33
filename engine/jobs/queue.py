"""Shares the machine's cores out among the planners."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from engine.base import settings


@dataclass(eq=False)
class CoreRequest:
    """One job's request for cores. `granted` is 0 while it waits."""

    person: Hashable
    wanted: int
    granted: int = 0


class CoreQueue:
    """A fair queue for cores.

    The next request granted is that of whoever holds the fewest cores and, among those, has waited
    longest.
    """

    def __init__(self, size: Callable[[], int]) -> None:
        self._size, self._changed = size, threading.Condition()
        self._requests: list[CoreRequest] = []

    def join(self, person: Hashable, wanted: int) -> CoreRequest:
        """Adds a request, which is granted at once if a core is free."""
        with self._changed:
            self._requests.append(request := CoreRequest(person, wanted))
            self._grant()
        return request

    def wait(self, request: CoreRequest) -> int:
        """Blocks until the request is granted, and returns its cores; or 0 if it has left.

        They may be fewer than it wanted.
        """
        with self._changed:
            self._changed.wait_for(lambda: request.granted or request not in self._requests)
            return request.granted

    def leave(self, request: CoreRequest, *, only_if_waiting: bool = False) -> None:
        """Withdraws a request, and gives its cores to those that are waiting."""
        with self._changed:
            if request in self._requests and not (only_if_waiting and request.granted):
                self._requests.remove(request)
                self._grant()

    def place_of(self, request: CoreRequest) -> int:
        """The request's position in the queue, from 1; or 0 if it is not waiting."""
        with self._changed:
            waiting = self._waiting()
            return waiting.index(request) + 1 if request in waiting else 0

    def _waiting(self) -> list[CoreRequest]:
        held, ranks = Counter[Hashable](), {}
        for request in self._requests:
            held[request.person] += request.granted
        for request in (request for request in self._requests if not request.granted):
            ranks[request] = held[request.person]
            held[request.person] += 1
        return sorted(ranks, key=ranks.__getitem__)

    def _grant(self) -> None:
        free = self._size() - sum(request.granted for request in self._requests)
        while free > 0 and (waiting := self._waiting()):
            waiting[0].granted = min(waiting[0].wanted, free)
            free -= waiting[0].granted
        self._changed.notify_all()


SOLVES = CoreQueue(settings.cores)
BACKGROUND = CoreQueue(lambda: 2)  # short work that nobody asked for: bounds and forecasts
LOOKUPS = CoreQueue(lambda: 1)  # a geocoder's limit on requests is for the whole server
