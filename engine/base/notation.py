"""How figures are written for the reader at hand: their locale, and the currency of money."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Notation:
    """`locale` is a name that Babel knows, such as `tr` or `de_CH`. `currency` may be empty."""

    locale: str = "en"
    currency: str = ""

    @property
    def language(self) -> str:
        return self.locale.partition("_")[0]


_in_use: ContextVar[Notation | None] = ContextVar("notation", default=None)


def current() -> Notation:
    """The notation that `wording` writes in."""
    return _in_use.get() or Notation()


@contextmanager
def using(**changes: str) -> Iterator[None]:
    """Changes the `locale` or the `currency` within the block, in this thread alone."""
    token = _in_use.set(replace(current(), **changes))
    try:
        yield
    finally:
        _in_use.reset(token)
