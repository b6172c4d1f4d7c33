"""Formats numbers, money, dates, times and lists for a planner, in the current `notation`."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from engine.base import locales, notation
from engine.base.translation import _

MINUTES_PER_DAY = 1440
_ENGLISH = r"\d+(?:(?:,\d{3})+(?:\.\d+)?|\.\d+)"  # a number that has a mark in it


def clock(minutes: float) -> str:
    """Minutes from midnight as `08:05`, or `01:30 +1d` on the next day."""
    days, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" {_('+{days}d', days=days)}" if days else "")


def window(open_min: float, close_min: float) -> str:
    """A time window as `08:00–17:00`, `from 08:00` or `any time`."""
    if math.isinf(close_min):
        return _("from {time}", time=clock(open_min)) if open_min else _("any time")
    return f"{clock(open_min)}–{clock(close_min)}"


def duration(minutes: float) -> str:
    """Minutes as `2 h 05 min`, `45 min` or `under 1 min`."""
    if 0 < minutes < 1:
        return _("under 1 min")
    hours, rest = divmod(round(minutes), 60)
    if hours:
        return _("{hours} h {minutes} min", hours=hours, minutes=f"{rest:02d}")
    return _("{minutes} min", minutes=rest)


def long_date(day: dt.date) -> str:
    """A date in full, as `Monday, 21 December 2026`."""
    return _date(day, "yMMMMEEEEd", notation.locale())


def date(day: dt.date) -> str:
    """A date as `21 Dec 2026`."""
    return _date(day, "yMMMd", notation.locale())


def short_date(day: dt.date) -> str:
    """A date as it is typed: `2026-12-21` or, in Turkish, `21.12.2026`."""
    return day.strftime(locales.date_pattern(notation.locale()))


def date_format() -> str:
    """The form of `short_date`, as a date input takes it: `DD.MM.YYYY`."""
    return locales.date_input_format(notation.locale())


def weekday_date(day: dt.date, *, with_year: bool = False) -> str:
    """A date with its weekday, as `Mon 21 Dec`."""
    return _date(day, "yMMMEd" if with_year else "MMMEd", notation.locale())


@lru_cache(maxsize=4096)
def _date(day: dt.date, skeleton: str, locale: str) -> str:
    from babel import dates

    locale = locales.for_dates(locale)
    if "EEEE" in skeleton:  # few locales have a skeleton for the full form
        return dates.format_date(day, "full", locale)
    return dates.format_skeleton(skeleton, dt.datetime.combine(day, dt.time()), locale=locale)


def number(value: float, decimals: int = 0) -> str:
    """A number with thousands separators, and just so many decimals."""
    return locales.number_writer(notation.locale(), decimals)(value)


def amount(value: float, most_decimals: int = 2) -> str:
    """A number with thousands separators, and only the decimals that it needs."""
    return number(value, decimals_of(value, most_decimals))


def decimals_of(value: float, most: int = 2) -> int:
    """How many decimals a number needs, once it is rounded to `most`."""
    return len(f"{value:.{most}f}".partition(".")[2].rstrip("0"))


def percent(share: float, decimals: int = 0) -> str:
    """A share, where 1 is the whole, as `45%` or, in Turkish, `%45`."""
    return locales.marks(notation.locale()).percent.format(number(100 * share, decimals))


def km(distance: float, decimals: int = 1) -> str:
    """A distance as `320.4 km`."""
    return f"{number(distance, decimals)} km"


def compact(value: float) -> str:
    """A figure whose size matters more than its digits, as `412M`. It has no unit."""
    if not 1e6 <= (rounded := float(f"{value:.3g}")) < math.inf:
        return amount(value, _useful_decimals(value))
    from babel.numbers import format_compact_decimal

    return format_compact_decimal(rounded, locale=notation.locale(), fraction_digits=2)


def cash(value: float, words: Callable[[float], str] = amount) -> str:
    """An amount of the main load with its unit, as `250,000 TRY`, or `80 kg` if it is not cash."""
    return f"{words(value)} {cash_unit()}".rstrip()


def cash_unit() -> str:
    """The unit of the main load: the currency, unless it is not cash. It may be empty."""
    now = notation.current()
    return now.load_unit or now.currency


def load_noun() -> str:
    """What the main load is called: `cash`, or else `load`."""
    return "load" if notation.current().load_unit else "cash"


def exposure(value: float, words: Callable[[float], str] = compact) -> str:
    """An exposure with its unit, as `601M TRY·km`."""
    return f"{words(value)} {exposure_unit()}"


def exposure_unit() -> str:
    return f"{cash_unit() or _('cash')}·km"


def money(value: float) -> str:
    """A sum with its currency, if one is known. For what a plan costs, use `cost`.

    It has up to two decimals below 100, one below 1,000, and none from there on.
    """
    return f"{amount(value, _useful_decimals(value))} {notation.current().currency}".rstrip()


def cost(value: float) -> str:
    """What a plan or a change costs: `9,549 TRY` or, with no rates entered, `320.4 km`."""
    return money(value) if notation.current().has_rates else km(value)


def cost_noun() -> str:
    """What `cost` is called: `cost` or, with no rates entered, `distance`."""
    return "cost" if notation.current().has_rates else "distance"


def cost_unit() -> str:
    """The unit of `cost`. It is empty if there are rates but no currency is known."""
    now = notation.current()
    return now.currency if now.has_rates else "km"


def cost_title() -> str:
    """The title of a column or an axis of costs: `Cost (TRY)`, or `Distance (km)`."""
    return titled(_("Cost") if notation.current().has_rates else _("Distance"), cost_unit())


def cash_title(name: str) -> str:
    """The title of a column of the main load, as `Delivered (TRY)` or `Delivered (kg)`."""
    return titled(name, cash_unit())


def money_title(name: str) -> str:
    """The title of a column of money, as `Interest (TRY)`."""
    return titled(name, notation.current().currency)


def exposure_title() -> str:
    return titled(_("Exposure"), exposure_unit())


def titled(name: str, unit: str) -> str:
    """The title of a column, an axis or an input, with its unit if it has one."""
    return f"{name} ({unit})" if unit else name


def _useful_decimals(value: float) -> int:
    return 2 if abs(value) < 100 else 1 if abs(value) < 1000 else 0


def signed(change: float, words: Callable[[float], str]) -> str:
    """A change as `+5 min` or `−5 min`, its size put in `words`. One too small to show has `±`."""
    size = words(abs(change))
    return ("±" if size == words(0) else "+" if change > 0 else "−") + size


def restated(text: str, *, only_signed: bool = False) -> str:
    """Puts the numbers of a text that was written in English, such as a stored one, in the locale.

    In a text that also has names, which may look like numbers, use `only_signed`.
    """

    def anew(found: re.Match[str]) -> str:
        return number(float(found[0].replace(",", "")), len(found[0].partition(".")[2]))

    return re.sub(rf"(?<=[+−±]){_ENGLISH}" if only_signed else _ENGLISH, anew, text)


def counted(count: int, noun: str) -> str:
    """A count with its noun, as `1 stop` or `3 stops`. The plural only adds an s."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8, *, conjunction: str = "") -> str:
    """Items as `2, 5 and 9`. Those after the first `most` are only counted."""
    conjunction = conjunction or _("and")
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [_("{count} more", count=number(len(words) - most))]
    return (
        f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
    )


_LONGEST_QUOTE = 60


def quoted(cell: object) -> str:
    """A cell's text in double quotes, cut short if it is long."""
    text = str(cell)
    return f'"{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"}"'
