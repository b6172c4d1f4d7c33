"""Comparing times, which are minutes from midnight."""

from collections.abc import Sequence

TOLERANCE_MIN = 1e-6

Interval = tuple[float, float]


def is_barred(time: float, barred: Sequence[Interval]) -> bool:
    """Whether the time is strictly inside one of the intervals. Their ends are allowed."""
    return any(first + TOLERANCE_MIN < time < last - TOLERANCE_MIN for first, last in barred)
