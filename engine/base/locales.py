"""What Babel knows of a locale, looked up once.

Babel is imported on first use, and English numbers do without it, to keep the start-up quick.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from engine.base.errors import InputError
from engine.base.notation import DEFAULT_LOCALE


class Marks(NamedTuple):
    """A locale's marks for numbers. `percent` has `{}` in the place of the number."""

    decimal: str
    group: str
    percent: str
    is_in_threes: bool = True


def locale_named(name: str) -> str:
    """Babel's spelling of a locale's name, such as `de_CH` for `de-ch`. Raises `InputError`."""
    from babel import Locale, UnknownLocaleError

    try:
        return str(Locale.parse(name.strip().replace("-", "_")))
    except (UnknownLocaleError, ValueError):
        raise InputError(f'"{name}" is not the code of a language, such as en or tr.') from None


@cache
def marks(locale: str) -> Marks:
    if locale == DEFAULT_LOCALE:
        return Marks(".", ",", "{}%")
    from babel import Locale, numbers

    known = Locale.parse(locale)
    percent = known.percent_formats[None]
    return Marks(
        numbers.get_decimal_symbol(known),
        numbers.get_group_symbol(known),
        f"{percent.prefix[0]}{{}}{percent.suffix[0]}",
        known.decimal_formats[None].grouping == (3, 3),
    )


@cache
def number_writer(locale: str, decimals: int) -> Callable[[float], str]:
    """A function that writes a number with just so many decimals."""
    own, in_english = marks(locale), f"{{:z,.{decimals}f}}".format
    if not own.is_in_threes:  # as in India
        return _babel_writer(locale, decimals)
    # Python's own formatting, with the marks swapped, takes a fraction of Babel's time.
    swaps = str.maketrans({".": own.decimal, ",": own.group})
    return lambda value: in_english(value).translate(swaps)


def own_name(locale: str) -> str:
    """What a locale's speakers call it, such as `Türkçe`."""
    from babel import Locale

    name = Locale.parse(locale).display_name or locale
    return name[0].upper() + name[1:]


@cache
def date_input_format(locale: str) -> str:
    """The order and the separator in which a date is typed, such as `DD.MM.YYYY`."""
    if locale == DEFAULT_LOCALE:
        return "YYYY-MM-DD"
    from babel import Locale

    pattern = Locale.parse(locale).date_formats["short"].pattern
    order = {"d": ("DD", "MM", "YYYY"), "M": ("MM", "DD", "YYYY")}.get(pattern[0])
    return next((mark for mark in "./" if mark in pattern), "-").join(order or ("YYYY", "MM", "DD"))


def date_pattern(locale: str) -> str:
    """The same for `strftime` and Plotly, such as `%d.%m.%Y`."""
    return date_input_format(locale).replace("YYYY", "%Y").replace("MM", "%m").replace("DD", "%d")


def for_dates(locale: str) -> str:
    """The locale whose dates are used. Plain English has the day first; `en_US` has the month."""
    return "en_GB" if locale == DEFAULT_LOCALE else locale


def _babel_writer(locale: str, decimals: int) -> Callable[[float], str]:
    from babel import Locale, numbers

    known = Locale.parse(locale)
    whole = known.decimal_formats[None].pattern.partition(".")[0]
    pattern = numbers.parse_pattern(f"{whole}.{'0' * decimals}".rstrip("."))
    return lambda value: str(pattern.apply(round(value, decimals) + 0, known))
