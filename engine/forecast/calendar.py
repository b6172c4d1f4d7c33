"""Calendar regressors for withdrawals: weekdays, seasons, paydays and public holidays."""

import datetime as dt
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from engine.base.array_types import Floats
from engine.base.errors import InputError

NO_HOLIDAYS = "none"
COUNTRIES = (
    *("TR", "GB-ENG", "US", "IN", "DE", "FR", "ES", "IT", "NL", "PL", "RU"),
    *("BR", "MX", "AR", "CA", "AU", "ZA", "EG", "SA", "ID", "JP"),
)  # those that are tried when none is named

_HOLIDAY_OFFSETS = range(-4, 4)
_PAYDAYS = (1, 15)
_CLEAR_EVIDENCE = 25  # in squared standard deviations, beyond what chance gives


@lru_cache(maxsize=128)
def holidays_of(country: str, first_year: int, last_year: int) -> dict[dt.date, str]:
    """A country's public holidays, with their names. Moving holidays are included.

    `country` is an ISO code, with a region if need be: `TR`, `GB-ENG`.
    """
    if country.lower() == NO_HOLIDAYS:
        return {}
    import holidays

    code, _, region = country.upper().partition("-")
    try:
        with warnings.catch_warnings(action="ignore"):  # about years for which it knows none
            found = holidays.country_holidays(
                code, region or None, range(first_year, last_year + 1)
            )
    except NotImplementedError:
        cause = f'There are no holidays for "{country}". Give a code such as TR or GB-ENG, or none.'
        raise InputError(cause) from None
    return {day: name.partition(" (")[0] for day, name in found.items()}


def likeliest_country(dates: Sequence[dt.date], residuals: Floats) -> str:
    """The country whose holidays best match the unusual days, or `NO_HOLIDAYS` if none is clear.

    `residuals` has the ATMs' mean log residual on each date.
    """
    spread = 1.48 * np.median(np.abs(residuals)) + 1e-3
    evidence = dict(zip(dates, np.minimum((residuals / spread) ** 2, 25) - 2, strict=True))
    years = dates[0].year, dates[-1].year
    scores = {c: sum(evidence.get(day, 0) for day in holidays_of(c, *years)) for c in COUNTRIES}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > _CLEAR_EVIDENCE else NO_HOLIDAYS


def weekdays(dates: Sequence[dt.date]) -> Floats:
    """An indicator column for each weekday, from Monday."""
    return np.eye(7)[[day.weekday() for day in dates]]


def waves(fractions: Sequence[float], harmonics: int) -> Floats:
    """Fourier terms: the sine and cosine of each harmonic, at these fractions of a period."""
    angles = 2 * np.pi * np.outer(fractions, np.arange(1, harmonics + 1))
    return np.hstack([np.sin(angles), np.cos(angles)])


def seasons(dates: Sequence[dt.date], harmonics: int) -> Floats:
    """Fourier terms for the time of year."""
    return waves([day.timetuple().tm_yday / 365.25 for day in dates], harmonics)


def paydays(dates: Sequence[dt.date]) -> Floats:
    """Columns for the time of month: Fourier terms, an indicator for each day, and early paydays.

    An early payday is the Friday before a 1st or a 15th that falls from Saturday to Monday.
    """
    is_early_payday = [
        day.weekday() == 4 and any((day + dt.timedelta(n)).day in _PAYDAYS for n in (1, 2, 3))
        for day in dates
    ]
    smooth = waves([(day.day - 1) / 30.5 for day in dates], 3)
    return np.column_stack([smooth, np.eye(31)[[day.day - 1 for day in dates]], is_early_payday])


def around_holidays(dates: Sequence[dt.date], holidays: Mapping[dt.date, str]) -> Floats:
    """Indicator columns for the days on and around holidays.

    Each offset in days has a column for any holiday, and one for each holiday by its name.
    """
    rows = defaultdict(list)
    for row, day in enumerate(dates):
        for offset in _HOLIDAY_OFFSETS:
            holiday = day - dt.timedelta(offset)
            name = holidays.get(holiday)
            # A feast of several days counts from its first and its last.
            neighbour = holiday + dt.timedelta((offset > 0) - (offset < 0))
            if name and (offset == 0 or holidays.get(neighbour) != name):
                rows[name, offset].append(row)
                any_holiday = rows["", offset]  # the column exists even if no day is marked
                if offset == 0 or neighbour not in holidays:
                    any_holiday.append(row)
    columns = np.zeros((len(dates), len(rows)))
    for column, marked in enumerate(rows.values()):
        columns[marked, column] = 1
    return columns
