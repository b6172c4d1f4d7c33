"""The current user, or visitor: whose saved data the engine may open, and whose cores a job takes.

Code that names no visitor works for `NOBODY`, who sees nothing. The dashboard's gate finds the
visitor of each tab, and the command line acts for the `OWNER`.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from engine.base import notation
from engine.base.errors import InputError
from engine.base.folders import data_folder

_Returned = TypeVar("_Returned")


@dataclass(eq=False)
class Visitor:
    """The user of one browser tab or one command. Without sign-in it has no `name`, and owns all.

    `is_signed_in` is called anew at each use of saved data, because callbacks and downloads skip
    the gate.
    """

    name: str = ""
    is_manager: bool = False
    is_signed_in: Callable[[], bool] = field(default=lambda: True)

    @property
    def folder(self) -> Path:
        """The folder for this visitor's column mappings and geocoded addresses."""
        self.require_signed_in()
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:32]
        return data_folder() / "planners" / digest if self.name else data_folder()

    def require_signed_in(self) -> None:
        """Raises `InputError` if the visitor is no longer signed in."""
        if not self.is_signed_in():
            raise InputError("You are no longer signed in. Reload the page.")

    def owns(self, owner: str) -> bool:
        """Whether the visitor owns what was saved under this name.

        What was saved without sign-in belongs to every planner. A manager owns nothing.
        """
        return not self.is_manager and (not self.name or owner in ("", self.name))

    def sees(self, owner: str, is_shared: bool) -> bool:
        """Whether the visitor may open what `owner` saved. A manager sees everything."""
        return bool(self.is_manager or is_shared or self.owns(owner))


class _Nobody(Visitor):
    """The visitor when none is named. It owns nothing and sees nothing."""

    def owns(self, owner: str) -> bool:
        return False

    def sees(self, owner: str, is_shared: bool) -> bool:
        return False


NOBODY: Visitor = _Nobody(is_signed_in=lambda: False)
OWNER = Visitor()  # whoever runs the command, and so could read the data folder in any case

_acting: ContextVar[Visitor | None] = ContextVar("visitor", default=None)
_finders: list[Callable[[], Visitor]] = []


def current() -> Visitor:
    """The visitor set by `acting_for`, or else the one that the finder gives, or else `NOBODY`."""
    return _acting.get() or next((find() for find in _finders), NOBODY)


@contextmanager
def acting_for(visitor: Visitor) -> Iterator[None]:
    """Makes this the current visitor within the block, in this thread alone."""
    token = _acting.set(visitor)
    try:
        yield
    finally:
        _acting.reset(token)


def bind(task: Callable[[], _Returned]) -> Callable[[], _Returned]:
    """Wraps a task so that another thread runs it for the current visitor, in their notation."""
    visitor, task = current(), notation.bind(task)

    def run() -> _Returned:
        with acting_for(visitor):
            return task()

    return run


def set_finder(finder: Callable[[], Visitor]) -> None:
    """Sets the function that finds the current visitor outside `acting_for`.

    The dashboard needs it: its callbacks run before its script, so it cannot use `acting_for`.
    """
    _finders[:] = [finder]
