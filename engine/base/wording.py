"""Numbers and times as a planner reads them."""

import math
from collections.abc import Callable, Iterable

MINUTES_PER_DAY = 1440


def clock(minutes: float) -> str:
    """Minutes from midnight as `08:05`, or `01:30 +1d` on the next day."""
    days, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" +{days}d" if days else "")


def window(open_min: float, close_min: float) -> str:
    if math.isinf(close_min):
        return f"from {clock(open_min)}" if open_min else "any time"
    return f"{clock(open_min)}–{clock(close_min)}"


def duration(minutes: float) -> str:
    if 0 < minutes < 1:
        return "under 1 min"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d} min" if hours else f"{rest} min"


def amount(value: float) -> str:
    """With thousands separators, and at most two decimals."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    """A cost. The larger it is, the fewer decimals matter."""
    return amount(round(value, 2 if abs(value) < 100 else 1 if abs(value) < 1000 else 0))


def compact(value: float) -> str:
    """A figure whose size matters more than its digits, as `412M`."""
    rounded = float(f"{value:.3g}")
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if rounded >= size:
            return amount(rounded / size) + suffix
    return money(value)


def signed(change: float, words: Callable[[float], str]) -> str:
    """`+5 min` or `−5 min`. A change too small to show has `±`."""
    size = words(abs(change))
    return ("±" if size == words(0) else "+" if change > 0 else "−") + size


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """`2, 5 and 9`, cut short with a count of the rest."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


_LONGEST_QUOTE = 60


def quoted(cell: object) -> str:
    text = str(cell)
    return f'"{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"}"'
