"""Shares the machine's cores out among the planners."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from engine.base import settings


@dataclass(eq=False)
class CoreRequest:
    person: Hashable
    wanted: int
    granted: int = 0


class CoreQueue:
    """The next turn is of whoever holds the fewest cores and, among those, has waited longest."""

    def __init__(self, size: Callable[[], int]) -> None:
        self._size, self._changed = size, threading.Condition()
        self._turns: list[CoreRequest] = []

    def join(self, person: Hashable, wanted: int) -> CoreRequest:
        with self._changed:
            self._turns.append(turn := CoreRequest(person, wanted))
            self._grant()
        return turn

    def wait(self, turn: CoreRequest) -> int:
        """Returns its cores, which may be fewer than it wanted; or 0 if it has left."""
        with self._changed:
            self._changed.wait_for(lambda: turn.granted or turn not in self._turns)
            return turn.granted

    def leave(self, turn: CoreRequest, *, only_if_waiting: bool = False) -> None:
        with self._changed:
            if turn in self._turns and not (only_if_waiting and turn.granted):
                self._turns.remove(turn)
                self._grant()

    def place_of(self, turn: CoreRequest) -> int:
        """From 1, or 0 if it is not waiting."""
        with self._changed:
            waiting = self._waiting()
            return waiting.index(turn) + 1 if turn in waiting else 0

    def _waiting(self) -> list[CoreRequest]:
        held, ranks = Counter[Hashable](), {}
        for turn in self._turns:
            held[turn.person] += turn.granted
        for turn in (turn for turn in self._turns if not turn.granted):
            ranks[turn] = held[turn.person]
            held[turn.person] += 1
        return sorted(ranks, key=ranks.__getitem__)

    def _grant(self) -> None:
        free = self._size() - sum(turn.granted for turn in self._turns)
        while free > 0 and (waiting := self._waiting()):
            waiting[0].granted = min(waiting[0].wanted, free)
            free -= waiting[0].granted
        self._changed.notify_all()


SOLVES = CoreQueue(settings.cores)
BACKGROUND = CoreQueue(lambda: 2)  # short work that nobody asked for: bounds and forecasts
LOOKUPS = CoreQueue(lambda: 1)  # a geocoder's limit on requests is for the whole server
