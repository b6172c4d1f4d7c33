"""For whom the engine is working: whose saved plans it may open, and whose turn a job takes."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, TypeVar
from weakref import WeakSet

from engine.base.folders import data_folder

_Returned = TypeVar("_Returned")


class Stoppable(Protocol):
    def stop(self) -> None: ...


@dataclass(eq=False)
class Visitor:
    """One browser tab. Without sign-in it has no `name`, and everything is everyone's.

    `is_let_in` is asked anew at each use of the store, as callbacks and downloads skip the gate.
    """

    name: str = ""
    is_manager: bool = False
    is_let_in: Callable[[], bool] = field(default=lambda: True)
    running: WeakSet[Stoppable] = field(default_factory=WeakSet)

    @property
    def folder(self) -> Path:
        """For what is remembered about their files."""
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:32]
        return data_folder() / "planners" / digest if self.name else data_folder()

    def owns(self, owner: str) -> bool:
        """What was saved without sign-in belongs to every planner."""
        return not self.is_manager and (not self.name or owner in ("", self.name))

    def sees(self, owner: str, is_shared: bool) -> bool:
        return bool(self.is_manager or is_shared or self.owns(owner))

    def leave(self) -> None:
        for work in list(self.running):
            work.stop()


_THE_PROGRAM = Visitor()
_acting: ContextVar[Visitor | None] = ContextVar("visitor", default=None)
_finders: list[Callable[[], Visitor]] = []


def current() -> Visitor:
    return _acting.get() or next((find() for find in _finders), _THE_PROGRAM)


@contextmanager
def acting_for(visitor: Visitor = _THE_PROGRAM) -> Iterator[None]:
    token = _acting.set(visitor)
    try:
        yield
    finally:
        _acting.reset(token)


def bind(task: Callable[[], _Returned]) -> Callable[[], _Returned]:
    """For a task that another thread will run on the present visitor's behalf."""
    visitor = current()

    def run() -> _Returned:
        with acting_for(visitor):
            return task()

    return run


def find_with(finder: Callable[[], Visitor]) -> None:
    """The dashboard's callbacks run before its script does, so it cannot use `acting_for`."""
    _finders[:] = [finder]
