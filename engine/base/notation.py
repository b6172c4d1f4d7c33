"""How figures are written for the reader at hand: their locale, and the units of the plan."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol, TypeVar

DEFAULT_LOCALE = "en"

_Outcome = TypeVar("_Outcome")


@dataclass(frozen=True)
class Notation:
    """What `wording` needs to know to write a figure.

    Attributes:
        locale: A name that Babel knows, such as `tr` or `de_CH`.
        currency: That of costs and cash, or "" if none is known.
        load_unit: The unit of the main load, such as `kg`, or "" if that load is cash.
        has_rates: Whether costs are money. If not, a plan's cost is only its km.
    """

    locale: str = DEFAULT_LOCALE
    currency: str = ""
    load_unit: str = ""
    has_rates: bool = True

    @property
    def language(self) -> str:
        return self.locale.partition("_")[0]


class HasUnits(Protocol):
    """Whatever gives figures their units, such as a problem."""

    @property
    def currency(self) -> str: ...
    @property
    def load_unit(self) -> str: ...
    @property
    def has_rates(self) -> bool: ...


_in_use: ContextVar[Notation | None] = ContextVar("notation", default=None)
_find_locale: Callable[[], str] = lambda: DEFAULT_LOCALE  # noqa: E731
_find_units: Callable[[], HasUnits] = Notation


def current() -> Notation:
    """The notation set by `using`, or else the one that the finders give."""
    if in_use := _in_use.get():
        return in_use
    units = _find_units()
    return Notation(_find_locale(), units.currency, units.load_unit, units.has_rates)


def locale() -> str:
    """The current locale. It needs no units, so it can be asked for while a file is being read."""
    in_use = _in_use.get()
    return in_use.locale if in_use else _find_locale()


@contextmanager
def exactly(notation: Notation) -> Iterator[None]:
    """Makes this the notation within the block, in this thread alone."""
    token = _in_use.set(notation)
    try:
        yield
    finally:
        _in_use.reset(token)


def using(**changes: Any) -> AbstractContextManager[None]:
    """Changes fields of the notation within the block."""
    return exactly(replace(current(), **changes))


def of(subject: HasUnits) -> AbstractContextManager[None]:
    """Writes figures in the units of a problem within the block, and keeps the reader's locale."""
    return exactly(Notation(locale(), subject.currency, subject.load_unit, subject.has_rates))


def for_programs() -> AbstractContextManager[None]:
    """Within the block, figures do not depend on the reader. For JSON and stored text."""
    return using(locale=DEFAULT_LOCALE)


def bind(task: Callable[..., _Outcome]) -> Callable[..., _Outcome]:
    """Wraps a task so that it keeps the current notation in another thread or process."""
    return partial(_run_in, current(), task)


def _run_in(
    notation: Notation, task: Callable[..., _Outcome], /, *arguments: Any, **keywords: Any
) -> _Outcome:
    with exactly(notation):
        return task(*arguments, **keywords)


def set_finders(find_locale: Callable[[], str], find_units: Callable[[], HasUnits]) -> None:
    """Sets the functions that find the notation outside `using`.

    The dashboard needs them: its callbacks and fragments run outside its script.
    """
    global _find_locale, _find_units
    _find_locale, _find_units = find_locale, find_units
