"""Formats numbers, times and lists for a planner to read."""

import datetime as dt
import math
from collections.abc import Callable, Iterable

from babel.dates import format_date
from babel.numbers import format_decimal

from engine.base import notation

MINUTES_PER_DAY = 1440


def clock(minutes: float) -> str:
    """Minutes from midnight as `08:05`, or `01:30 +1d` on the next day."""
    days, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" +{days}d" if days else "")


def window(open_min: float, close_min: float) -> str:
    """A time window as `08:00–17:00`, `from 08:00` or `any time`."""
    if math.isinf(close_min):
        return f"from {clock(open_min)}" if open_min else "any time"
    return f"{clock(open_min)}–{clock(close_min)}"


def duration(minutes: float) -> str:
    """Minutes as `2 h 05 min`, `45 min` or `under 1 min`."""
    if 0 < minutes < 1:
        return "under 1 min"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d} min" if hours else f"{rest} min"


def long_date(day: dt.date) -> str:
    """A date with its weekday, in the reader's locale."""
    return format_date(day, "full", notation.current().locale)


def number(value: float, decimals: int = 0) -> str:
    """A number with just so many decimals, in the reader's locale."""
    return format_decimal(value, f"#,##0.{'0' * decimals}".rstrip("."), notation.current().locale)


def cash(value: float) -> str:
    """An amount of cash with its currency, as `250,000 TRY`."""
    return f"{amount(value)} {notation.current().currency}".rstrip()


def amount(value: float) -> str:
    """A number with thousands separators, and at most two decimals."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    """A cost, with up to two decimals below 100, one below 1,000, and none from there on."""
    return amount(round(value, 2 if abs(value) < 100 else 1 if abs(value) < 1000 else 0))


def compact(value: float) -> str:
    """A figure whose size matters more than its digits, as `412M`."""
    rounded = float(f"{value:.3g}")
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if rounded >= size:
            return amount(rounded / size) + suffix
    return money(value)


def signed(change: float, words: Callable[[float], str]) -> str:
    """A change as `+5 min` or `−5 min`, its size put in `words`. One too small to show has `±`."""
    size = words(abs(change))
    return ("±" if size == words(0) else "+" if change > 0 else "−") + size


def counted(count: int, noun: str) -> str:
    """A count with its noun, as `1 stop` or `3 stops`. The plural only adds an s."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8, *, conjunction: str = "and") -> str:
    """Items as `2, 5 and 9`. Those after the first `most` are only counted."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return (
        f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
    )


_LONGEST_QUOTE = 60


def quoted(cell: object) -> str:
    """A cell's text in double quotes, cut short if it is long."""
    text = str(cell)
    return f'"{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"}"'
