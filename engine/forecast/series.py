"""Finds the series of a history that are not an ATM's daily withdrawals."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError, Place
from engine.base.wording import listed, quoted
from engine.forecast import vocabulary as words
from engine.forecast.history import Withdrawals, dates_from
from engine.forecast.vocabulary import says, says_only
from engine.tables.notices import Choice, Notice

DAILY_AMOUNTS_NEEDED = "A forecast needs each day's amounts."

_FEWEST_DAYS_AS_EVIDENCE = 7
_SHORTEST_PERIOD_DAYS = 5
_SHARE_OF_GAPS = 0.75
_FEWEST_RISING_DAYS = 21


def only_atms(
    history: Withdrawals,
    chosen: Mapping[str, str],
    place: Place,
    notices: list[Notice],
    *,
    is_wide: bool,
) -> Withdrawals:
    """The history without totals, nor a wide table's calendar columns, with a notice.

    A series that `chosen` maps to `amount` stays.
    """
    reasons = dict.fromkeys(_calendar_rows(history) if is_wide else (), "follows the calendar")
    reasons |= dict.fromkeys(_total_rows(history, set(reasons)), "is a total")
    reasons = {
        row: why for row, why in reasons.items() if chosen.get(history.atms[row]) != "amount"
    }
    if len(reasons) == len(history.atms):
        return history
    for row, why in reasons.items():
        atm = history.atms[row]
        keep = Choice(f"{atm} is an ATM", {"columns": {atm: "amount"}})
        notices.append(Notice(f"{quoted(atm)} {why}, and was left out.", place, choices=(keep,)))
    return _without(history, set(reasons))


def only_daily(history: Withdrawals, place: Place, notices: list[Notice]) -> Withdrawals:
    """The history without the ATMs that have weekly or monthly totals, with a notice.

    Raises `InputError` if no other is left: a total shows neither weekdays nor paydays.
    """
    gaps = [np.diff(np.flatnonzero(~np.isnan(amounts))) for amounts in history.amounts]
    periodic = [row for row, days in enumerate(gaps) if _is_periodic(days)]
    if periodic:
        cause = _like_totals(np.concatenate([gaps[row] for row in periodic]))
        if all(_is_periodic(days) or len(days) < 2 for days in gaps):
            raise InputError(f"The dates {cause}", place)
        names = listed(quoted(history.atms[row]) for row in periodic)
        notices.append(Notice(f"Left out {names}, whose dates {cause}", place))
    history = _without(history, set(periodic))
    if rising := [a for a, row in zip(history.atms, history.amounts, strict=True) if _rises(row)]:
        cause = f"The amounts of {listed(map(quoted, rising))} rise every day, as a counter does."
        notices.append(Notice(f"{cause} {DAILY_AMOUNTS_NEEDED}", place))
    return history


def refuse_periods(gaps: Indices, place: Place) -> None:
    """Raises `InputError` if these days between a history's dates are weeks, months or longer."""
    if _is_periodic(gaps):
        raise InputError(f"The dates {_like_totals(gaps)}", place)


def _like_totals(gaps: Indices) -> str:
    days = round(float(np.median(gaps)))
    apart = "a month" if 28 <= days <= 31 else f"{days} days"
    return f"are {apart} apart, so the amounts look like totals. {DAILY_AMOUNTS_NEEDED}"


def _is_periodic(gaps: Indices) -> bool:
    """Whether the days between an ATM's amounts are nearly always one period, give or take."""
    if len(gaps) < 2 or (usual := np.median(gaps)) < _SHORTEST_PERIOD_DAYS:
        return False
    return bool((np.abs(gaps - usual) <= usual / 7).mean() >= _SHARE_OF_GAPS)


def _rises(amounts: Floats) -> bool:
    known = amounts[~np.isnan(amounts)]
    return len(known) >= _FEWEST_RISING_DAYS and bool((np.diff(known) > 0).all())


def _calendar_rows(history: Withdrawals) -> Iterator[int]:
    """The series that are a part of the date, a row number, or a flag of 0 and 1."""
    dates = dates_from(history.first_day, history.amounts.shape[1])
    parts = np.array([(d.day, d.month, d.year, d.isocalendar().week) for d in dates]).T
    days = np.arange(len(dates))
    for row, amounts in enumerate(history.amounts):
        is_known = ~np.isnan(amounts)
        if len(values := amounts[is_known]) < _FEWEST_DAYS_AS_EVIDENCE:
            continue
        is_weekday = values.max() <= 7 and np.ptp((values - days[is_known]) % 7) == 0
        is_row_number = values.min() <= 1 and (np.abs(np.diff(values)) == 1).all()
        is_flag = values.max() == 1 and np.isin(values, (0, 1)).all()
        if is_weekday or is_row_number or is_flag or (parts[:, is_known] == values).all(1).any():
            yield row


def _total_rows(history: Withdrawals, skipped: set[int]) -> list[int]:
    """The series that are totals. `Total Kadıköy` may be a petrol station, so it must add up."""
    amounts, names = np.nan_to_num(history.amounts), history.atms
    rows = [row for row in range(len(names)) if row not in skipped]
    labelled = {row for row in rows if says(names[row], words.TOTAL)}
    others = [row for row in rows if row not in labelled]
    totals = [
        row
        for row in sorted(labelled)
        if says_only(names[row], words.TOTAL)
        or _adds_up(amounts, row, [other for other in reversed(others) if other < row])
        or _adds_up(amounts, row, [other for other in others if other > row])
    ]
    if len(others) > 2:
        # With no label, only values that vary can show that the sum is no coincidence.
        largest = others[int(amounts[others].sum(axis=1).argmax())]
        rest = amounts[[row for row in others if row != largest]]
        is_varied = len(np.unique(amounts[largest])) >= _FEWEST_DAYS_AS_EVIDENCE
        if is_varied and rest.any(axis=1).sum() > 1 and _is_close(rest.sum(0), amounts[largest]):
            totals.append(largest)
    return totals


def _adds_up(amounts: Floats, row: int, neighbours: list[int]) -> bool:
    """Whether a series is the sum of its first few neighbours."""
    if not neighbours:
        return False
    count = int(np.abs(amounts[neighbours].sum(axis=1).cumsum() - amounts[row].sum()).argmin()) + 1
    return _is_close(amounts[neighbours[:count]].sum(axis=0), amounts[row])


def _is_close(sums: Floats, totals: Floats) -> bool:
    return bool(np.allclose(sums, totals, rtol=1e-3))


def _without(history: Withdrawals, rows: set[int]) -> Withdrawals:
    if not rows:
        return history
    kept = [row for row in range(len(history.atms)) if row not in rows]
    amounts = history.amounts[kept]
    first, last = np.flatnonzero(~np.isnan(amounts).all(axis=0))[[0, -1]]
    first_day = dates_from(history.first_day, int(first) + 1)[-1]
    atms = tuple(history.atms[row] for row in kept)
    return Withdrawals(atms, first_day, amounts[:, first : last + 1])
