"""The forecast: level × weekday × season × payday × holiday, fitted on logarithms.

The calendar's effects are first learnt from all ATMs together. Each ATM then gets its own
departure from them, which stays small unless it has the history to support it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.array_types import Floats
from engine.forecast import calendar
from engine.forecast.history import Withdrawals, dates_from, medians

_MOST_DAYS = 3 * 365
_DAYS_FOR_SEASONS = 364
_DAYS_FOR_MONTHS = 56
_OUTAGE_SHARE = 0.03  # of an ATM's usual day; any less, and it was out of order or out of cash
_ROUNDS = 3

# Chosen on back-tests within the first 735 days of NN5.
_TREND_HALF_LIFE = 45
_LEVEL_HALF_LIFE = 8
_OUTLIER_SPREADS = 2.0  # further out, a day counts for less and less
_SEASON_HARMONICS = 12
_SHARED_PENALTIES = {"weekday": 0.1, "payday": 8.0, "holiday": 0.3, "season": 10.0}
_OWN_PENALTIES = {"weekday": 3.0, "payday": 0.1, "holiday": 0.5, "season": 60.0}


@dataclass(frozen=True)
class Fit:
    """A fitted model's forecast, and the `country` whose holidays it used.

    `typical` has the median for each ATM and day ahead. `errors` has the past days' log residuals,
    with NaN for a gap or an outage.
    """

    typical: Floats
    errors: Floats
    country: str


def fit(history: Withdrawals, days: int, country: str | None) -> Fit:
    """Fits the model to the last three years at most, and forecasts `days` ahead.

    With no `country`, the holidays are those that suit the history best.
    """
    amounts = history.amounts[:, -_MOST_DAYS:]
    past = amounts.shape[1]
    dates = dates_from(dates_from(history.first_day, history.amounts.shape[1])[-past], past + days)
    logs, is_known = _logarithms(amounts)
    if not is_known.any():
        return Fit(np.zeros((len(logs), days)), np.full(logs.shape, np.nan), calendar.NO_HOLIDAYS)

    groups = {"weekday": calendar.weekdays(dates)}
    if past >= _DAYS_FOR_MONTHS:
        groups["payday"] = calendar.paydays(dates)
    if past >= _DAYS_FOR_SEASONS:
        groups["season"] = calendar.seasons(dates, _SEASON_HARMONICS)
    if country is None:
        _, weights, remainder = _decomposed(logs, is_known, groups)
        residuals = _mean(remainder - _trend(remainder, weights), is_known * 1.0, axis=0)
        country = calendar.likeliest_country(dates[:past], residuals)
    holidays = calendar.holidays_of(country, dates[0].year, dates[-1].year + 1)
    groups["holiday"] = calendar.around_holidays(dates, holidays)

    pattern, weights, remainder = _decomposed(logs, is_known, groups)
    typical = _with_idle_days(np.exp(_level(remainder, weights) + pattern[:, past:]), amounts)
    return Fit(typical, np.where(is_known, remainder - _trend(remainder, weights), np.nan), country)


def _logarithms(amounts: Floats) -> tuple[Floats, np.ndarray]:
    usual = medians(np.where(amounts > 0, amounts, np.nan))[:, np.newaxis]
    is_known = amounts > _OUTAGE_SHARE * usual
    return np.log(np.where(is_known, amounts, 1)), is_known


def _decomposed(
    logs: Floats, is_known: np.ndarray, groups: dict[str, Floats]
) -> tuple[Floats, Floats, Floats]:
    """The calendar's pattern over past and future, each past day's weight, and the remainder."""
    past = logs.shape[1]
    weights, remainder = is_known * 1.0, logs
    for _ in range(_ROUNDS):
        departures = logs - _trend(remainder, weights)
        effects = _shared_effects(departures, weights, groups)
        shared = sum(effects.values(), np.zeros(len(groups["weekday"])))
        pattern = shared + _own_effects(departures - shared[:past], weights, groups, effects)
        remainder = logs - pattern[:, :past]
        abs_errors = np.abs(remainder - _trend(remainder, weights))
        spread = _OUTLIER_SPREADS * _mean(abs_errors, weights, axis=1)[:, np.newaxis] + 1e-6
        weights = is_known * spread / np.maximum(abs_errors, spread)
    return pattern, weights, remainder


def _shared_effects(
    departures: Floats, weights: Floats, groups: dict[str, Floats]
) -> dict[str, Floats]:
    daily, day_weights = _mean(departures, weights, axis=0), weights.sum(axis=0)
    columns, widths = np.hstack([*groups.values()]), [group.shape[1] for group in groups.values()]
    penalties = np.repeat([_SHARED_PENALTIES[name] for name in groups], widths)
    (factors,) = _ridge(
        columns[: len(daily)],
        daily[np.newaxis],
        (day_weights / day_weights.max())[np.newaxis],
        penalties,
    )
    parts = np.split(factors, np.cumsum(widths)[:-1])
    return {name: group @ part for (name, group), part in zip(groups.items(), parts, strict=True)}


def _own_effects(
    departures: Floats, weights: Floats, groups: dict[str, Floats], shared: dict[str, Floats]
) -> Floats:
    """Each ATM's own weekdays and seasons, and how strongly it follows paydays and holidays."""
    own = {
        name: group if name in ("weekday", "season") else shared[name][:, np.newaxis]
        for name, group in groups.items()
    }
    columns, past = np.hstack([*own.values()]), departures.shape[1]
    penalties = np.repeat(
        [_OWN_PENALTIES[name] for name in own], [g.shape[1] for g in own.values()]
    )
    return _ridge(columns[:past], departures, weights, penalties) @ columns.T


def _ridge(
    columns: Floats, values: Floats, weights: Floats, penalties: Sequence[float] | Floats
) -> Floats:
    """A weighted ridge regression for each row of `values`."""
    width = columns.shape[1]
    if len(values) == 1:
        normals = (columns.T * weights @ columns)[np.newaxis]
    else:  # one large product: many small ones crawl when the cores are busy
        products = columns[:, :, np.newaxis] * columns[:, np.newaxis, :]
        normals = (weights @ products.reshape(len(columns), -1)).reshape(-1, width, width)
    moments = (values * weights @ columns)[:, :, np.newaxis]
    return np.asarray(np.linalg.solve(normals + np.diag(penalties), moments)[:, :, 0], float)


def _trend(values: Floats, weights: Floats) -> Floats:
    days = np.arange(values.shape[1])
    kernel = 0.5 ** (np.abs(days - days[:, np.newaxis]) / _TREND_HALF_LIFE)
    return np.asarray((values * weights) @ kernel / np.maximum(weights @ kernel, 1e-300))


def _level(values: Floats, weights: Floats) -> Floats:
    recency = 0.5 ** (np.arange(values.shape[1])[::-1] / _LEVEL_HALF_LIFE)
    return _mean(values, weights * recency, axis=1)[:, np.newaxis]


def _mean(values: Floats, weights: Floats, axis: int) -> Floats:
    return np.asarray((values * weights).sum(axis) / np.maximum(weights.sum(axis), 1e-300))


def _with_idle_days(typical: Floats, amounts: Floats) -> Floats:
    """Zeroes the forecast on the weekdays when an ATM is usually idle, as in an office.

    Any other zero is an outage. An ATM that never paid out gets 0, and one with no record gets the
    median of those that did pay.
    """
    paid_so_far = np.pad((amounts > 0).cumsum(axis=1), [(0, 0), (6, 0)])
    is_at_work = paid_so_far[:, 6:] > paid_so_far[:, :-6]  # it has paid out within a week
    recent = np.where(is_at_work, amounts, np.nan)[:, -26 * 7 :]
    for ahead in range(min(7, typical.shape[1])):
        same_weekday = recent[:, (recent.shape[1] + ahead) % 7 :: 7]
        zeros, others = (same_weekday == 0).sum(axis=1), (same_weekday > 0).sum(axis=1)
        typical[(zeros > 2 * others) & (zeros > 1), ahead::7] = 0
    has_no_record, has_paid = np.isnan(amounts).all(axis=1), (amounts > 0).any(axis=1)
    typical[~has_paid] = 0
    typical[has_no_record] = np.median(typical[has_paid], axis=0)
    return typical
