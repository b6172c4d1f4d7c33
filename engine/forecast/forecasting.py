"""Forecasts with prediction intervals, and a back-test against a same-weekday baseline."""

import datetime as dt
import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.base import limits
from engine.base.array_types import Floats
from engine.base.errors import InputError
from engine.base.wording import counted, listed, number, percent
from engine.forecast.history import Withdrawals, dates_from, medians
from engine.forecast.model import fit

INTERVAL = 0.8
_BACK_TEST_DAYS = 28
_BASELINE_WEEKS = 26
_RECENT_DAYS = 182
_PRIOR_DAYS = 14  # how much the other ATMs count in an ATM's own spread
_PRIOR_SPREAD = 0.3
_SHORT_HISTORY_DAYS = 28


@dataclass(frozen=True, eq=False)
class BackTest:
    """The actual withdrawals from `start` on, beside the model's and the baseline's forecasts.

    Both forecasts were made from the days before `start`. Rows are ATMs, and columns days.
    """

    start: dt.date
    actual: Floats
    forecast: Floats
    baseline: Floats

    def errors(self, atms: slice | list[int] = slice(None)) -> tuple[float, float]:
        """The mean SMAPE of the forecast, and of the baseline."""
        actual = self.actual[atms]
        return smape(self.forecast[atms], actual), smape(self.baseline[atms], actual)


@dataclass(frozen=True, eq=False)
class Forecast:
    """Forecast withdrawals, with a row for each ATM and a column for each day after the history.

    `typical` is the median, and a share `INTERVAL` of days fall between `low` and `high`. Amounts
    are planned on the `expected` mean. `spread` is each ATM's daily standard deviation, as a share
    of that mean. `persistence` is the share of the variance that does not average out over days.
    """

    history: Withdrawals
    typical: Floats
    low: Floats
    high: Floats
    expected: Floats
    spread: Floats
    persistence: float
    country: str
    back_test: BackTest | None
    notes: tuple[str, ...]

    @property
    def dates(self) -> list[dt.date]:
        return dates_from(self.history.next_day, self.typical.shape[1])

    def in_words(self) -> str:
        """The holidays used and the back-test's errors, as text for the planner."""
        words = f"Public holidays: {self.country}."
        if self.back_test and not math.isnan((errors := self.back_test.errors())[0]):
            words += (
                f" On the last {self.back_test.actual.shape[1]} days, unseen, the mean error "
                f"(SMAPE) was {percent(errors[0], 1)}; "
                f"the same-weekday baseline's was {percent(errors[1], 1)}."
            )
        return words

    def safety_stock(self, service_level: float, skipped_days: int = 0) -> Floats:
        """Safety stock by ATM and day, over the expected withdrawals up to that day.

        It covers them with probability `service_level`. The first `skipped_days` are left out.
        """
        daily = (self.expected * self.spread[:, np.newaxis])[:, skipped_days:]
        variance = (1 - self.persistence) * (daily**2).cumsum(axis=1)
        variance += self.persistence * daily.cumsum(axis=1) ** 2
        return np.asarray(NormalDist().inv_cdf(service_level) * np.sqrt(variance))


def forecast(history: Withdrawals, days: int, country: str | None = None) -> Forecast:
    """Forecasts the `days` after the history. With no `country`, its holidays are inferred.

    A history of two weeks or more is also back-tested. Raises `InputError` if it has under two
    days, or `days` is out of range.
    """
    past = history.amounts.shape[1]
    if (~np.isnan(history.amounts)).any(axis=0).sum() < 2:
        raise InputError("The history has fewer than two days, which is too few to forecast from.")
    if not 1 <= days <= limits.FORECAST_DAYS:
        raise InputError(f"A forecast is for 1 to {limits.FORECAST_DAYS} days, not {number(days)}.")
    fitted = fit(history, days, country)
    test = _back_test(history, fitted.country) if past >= 2 * 7 else None

    # In-sample errors are too small, so the back-test's errors count about as much again.
    ratios = np.exp(fitted.errors[:, -_RECENT_DAYS:])
    unseen = _ratios(test) if test else ratios[:, :0]
    ratios = np.hstack(
        [ratios, np.tile(unseen, max(1, ratios.shape[1] // max(1, unseen.shape[1])))]
    ).clip(max=3)
    known = np.isfinite(ratios)
    bias = _pooled(np.where(known, ratios, 0), known, prior=1.0)
    spread = np.sqrt(
        _pooled(
            np.where(known, (ratios / bias[:, np.newaxis] - 1) ** 2, 0), known, _PRIOR_SPREAD**2
        )
    )
    expected = fitted.typical * bias[:, np.newaxis]
    width = NormalDist().inv_cdf(0.5 + INTERVAL / 2) * spread[:, np.newaxis]
    low = np.minimum(fitted.typical, expected * np.maximum(1 - width, 0))
    high = np.maximum(fitted.typical, expected * (1 + width))
    persistence = _persistence(unseen / bias[:, np.newaxis] - 1)
    notes = tuple(_notes(history))
    return Forecast(
        history,
        fitted.typical,
        low,
        high,
        expected,
        spread,
        persistence,
        fitted.country,
        test,
        notes,
    )


def forecast_task(history: Withdrawals, days: int, country: str | None, **_: object) -> Forecast:
    """Runs `forecast` as a background job. It is too short to report progress or be stopped."""
    return forecast(history, days, country)


def same_weekday_baseline(history: Withdrawals, days: int) -> Floats:
    """The baseline forecast: the median of each weekday over the last 26 weeks."""
    weeks = history.during(
        history.next_day - dt.timedelta(7 * _BASELINE_WEEKS), 7 * _BASELINE_WEEKS
    )
    return medians(weeks.reshape(len(weeks), -1, 7))[:, np.arange(days) % 7]


def smape(forecasts: Floats, actual: Floats) -> float:
    """The symmetric mean absolute percentage error, as a fraction. Gaps are left out.

    A day's term is |error| over the mean of forecast and actual. The terms are averaged for each
    ATM, and then over the ATMs.
    """
    terms = 2 * np.abs(forecasts - actual) / np.maximum(forecasts + actual, 1e-300)
    means = np.ma.masked_invalid(terms).mean(axis=1).compressed()
    return float(means.mean()) if len(means) else float("nan")


def _back_test(history: Withdrawals, country: str) -> BackTest:
    days = min(_BACK_TEST_DAYS, history.amounts.shape[1] // 3)
    start = history.next_day - dt.timedelta(days)
    earlier = history.before(start)
    ours, baseline = fit(earlier, days, country).typical, same_weekday_baseline(earlier, days)
    return BackTest(start, history.during(start, days), ours, baseline)


def _ratios(test: BackTest) -> Floats:
    is_known = (test.actual > 0) & (test.forecast > 0)
    return np.where(is_known, test.actual, np.nan) / np.where(is_known, test.forecast, 1)


def _pooled(values: Floats, known: np.ndarray, prior: float) -> Floats:
    """Each row's mean, shrunk towards that of all rows, which is shrunk towards the prior."""
    overall = (values.sum() + prior * _PRIOR_DAYS / 2) / (known.sum() + _PRIOR_DAYS / 2)
    return np.asarray(
        (values.sum(axis=1) + overall * _PRIOR_DAYS) / (known.sum(axis=1) + _PRIOR_DAYS)
    )


def _persistence(errors: Floats) -> float:
    """The mean correlation between an ATM's errors one to three days apart."""
    errors = np.ma.masked_invalid(errors.clip(max=2))
    if errors.count() < 50 or errors.shape[1] < 4 or not (variance := (errors**2).mean()):
        return 0.3
    products = np.ma.hstack([errors[:, lag:] * errors[:, :-lag] for lag in range(1, 4)])
    return float(np.clip(products.mean() / variance, 0.05, 0.9)) if products.count() else 0.3


def _notes(history: Withdrawals) -> list[str]:
    days = (~np.isnan(history.amounts)).sum(axis=1)
    is_silent = np.isnan(history.amounts[:, -_SHORT_HISTORY_DAYS:]).all(axis=1)
    last_week = history.amounts[:, -7:]
    kinds = {
        "No history, so the middle ATM's forecast": days == 0,
        "Under four weeks of history, so mostly the others' pattern": (days > 0)
        & (days < _SHORT_HISTORY_DAYS),
        "Only zeros in the last week, which count as an outage unless it never paid out": (
            (last_week == 0).any(axis=1) & ~(last_week > 0).any(axis=1)
        ),
        "No record in the last four weeks": is_silent & (days > 0),
    }
    return [
        f"{kind}, for {counted(len(atms), 'ATM')}: {listed(atms)}."
        for kind, which in kinds.items()
        if (atms := [history.atms[n] for n in np.flatnonzero(which)])
    ]
