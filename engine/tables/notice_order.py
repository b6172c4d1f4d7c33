"""Arranges notices for a screen: the gravest first, and like ones as one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.base.wording import number
from engine.tables.notices import NoDemandNotice, Notice

_MOST_CAUSES = 3


def arranged(notices: Iterable[Notice]) -> list[Notice]:
    """The notices by their effect on the plan, with like ones folded. Ties keep their order."""
    groups: dict[tuple[object, ...], list[Notice]] = {}
    for notice in notices:
        groups.setdefault(_likeness(notice), []).append(notice)
    return sorted((notice for group in groups.values() for notice in _folded(group)), key=_rank)


def _rank(notice: Notice) -> int:
    """The lower, the graver. An unmarked notice is judged by how much of the file it is about."""
    tiers = (
        notice.is_grave or isinstance(notice, NoDemandNotice),
        bool(notice.choices),  # the file has another reading
        bool(notice.consequence),  # rows are set aside
        not notice.rows,  # a whole column or file
        len(notice.rows) > 1,
        True,
    )
    return tiers.index(True)


def _likeness(notice: Notice) -> tuple[object, ...]:
    # A fault's cause quotes its cell, so faults are alike by their column and consequence.
    cause = "" if notice.consequence and notice.rows else notice.cause
    traits = (notice.place, notice.consequence, notice.is_grave, bool(notice.rows))
    return (type(notice), cause, repr(notice.choices), *traits)


def _folded(group: Sequence[Notice]) -> list[Notice]:
    by_cause: dict[str, list[Notice]] = {}
    for notice in group:
        by_cause.setdefault(notice.cause, []).append(notice)
    if len(by_cause) <= _MOST_CAUSES:
        return [replace(same[0], rows=_rows(same)) for same in by_cause.values()]
    rows = _rows(group)
    cause = f"{number(len(rows))} rows have faults such as this: {group[0].cause}"
    return [replace(group[0], cause=cause, rows=rows)]


def _rows(notices: Iterable[Notice]) -> tuple[int, ...]:
    return tuple(sorted({row for notice in notices for row in notice.rows}))
