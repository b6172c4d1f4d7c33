"""How figures are written for the reader at hand: their locale, and the units of the plan."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Protocol

DEFAULT_LOCALE = "en"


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
_finder: Callable[[], Notation] = Notation


def current() -> Notation:
    """The notation set by `using`, or else the one that the finder gives."""
    return _in_use.get() or _finder()


@contextmanager
def using(**changes: Any) -> Iterator[None]:
    """Changes fields of the notation within the block, in this thread alone."""
    token = _in_use.set(replace(current(), **changes))
    try:
        yield
    finally:
        _in_use.reset(token)


def of(subject: HasUnits) -> AbstractContextManager[None]:
    """Writes figures in the units of a problem within the block, and keeps the reader's locale."""
    return using(
        currency=subject.currency, load_unit=subject.load_unit, has_rates=subject.has_rates
    )


def for_programs() -> AbstractContextManager[None]:
    """Within the block, figures do not depend on the reader. For JSON, CSV and stored text."""
    return using(locale=DEFAULT_LOCALE)


def set_finder(finder: Callable[[], Notation]) -> None:
    """Sets the function that finds the notation outside `using`.

    The dashboard needs it: its callbacks and fragments run outside its script.
    """
    global _finder
    _finder = finder
