"""For whom the engine is working: whose saved data it may open, and whose cores a job takes.

Code that names no visitor works for `NOBODY`, who sees nothing. The dashboard's gate finds the
visitor of each tab, and the command line acts for the `OWNER`.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, TypeVar
from weakref import WeakSet

from engine.base.errors import InputError
from engine.base.folders import data_folder

_Returned = TypeVar("_Returned")


class Stoppable(Protocol):
    def stop(self) -> None: ...


@dataclass(eq=False)
class Visitor:
    """One browser tab, or one command. Without sign-in it has no `name`, and owns everything.

    `is_let_in` is asked anew at each use of saved data, as callbacks and downloads skip the gate.
    """

    name: str = ""
    is_manager: bool = False
    is_let_in: Callable[[], bool] = field(default=lambda: True)
    running: WeakSet[Stoppable] = field(default_factory=WeakSet)

    @property
    def folder(self) -> Path:
        """For their column mappings and geocoded addresses."""
        self.refuse_unless_let_in()
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:32]
        return data_folder() / "planners" / digest if self.name else data_folder()

    def refuse_unless_let_in(self) -> None:
        if not self.is_let_in():
            raise InputError("You are no longer signed in. Reload the page.")

    def owns(self, owner: str) -> bool:
        """What was saved without sign-in belongs to every planner."""
        return not self.is_manager and (not self.name or owner in ("", self.name))

    def sees(self, owner: str, is_shared: bool) -> bool:
        return bool(self.is_manager or is_shared or self.owns(owner))

    def leave(self) -> None:
        """Stops all their jobs."""
        for job in list(self.running):
            job.stop()


class _Nobody(Visitor):
    def owns(self, owner: str) -> bool:
        return False

    def sees(self, owner: str, is_shared: bool) -> bool:
        return False


NOBODY: Visitor = _Nobody(is_let_in=lambda: False)
OWNER = Visitor()  # whoever runs the command, and so could read the data folder in any case

_acting: ContextVar[Visitor | None] = ContextVar("visitor", default=None)
_finders: list[Callable[[], Visitor]] = []


def current() -> Visitor:
    return _acting.get() or next((find() for find in _finders), NOBODY)


@contextmanager
def acting_for(visitor: Visitor) -> Iterator[None]:
    """It holds in this thread alone."""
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
