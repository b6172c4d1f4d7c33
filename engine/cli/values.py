"""Argument types: each parses one flag's value, or raises `ArgumentTypeError`."""

import argparse
import datetime as dt
import math
import re
import sys
from collections.abc import Callable, Container

from engine.base.errors import InputError
from engine.base.locales import locale_named
from engine.model.cassettes import Denomination
from engine.tables.currencies import typed_currency
from engine.week.model import WEEKDAYS


def closed_day(text: str) -> str:
    """A weekday as its first three letters, or a date in ISO form."""
    return text[:3].lower() if text[:3].lower() in WEEKDAYS else date(text).isoformat()


def visit(text: str) -> tuple[str, dt.date]:
    """`ID=DATE`, as an ATM's id and the date of its visit."""
    atm, day = pair(text)
    return atm, date(day)


def limit(text: str) -> tuple[str, int]:
    """`DESTINATION=N`, as a destination and the most trucks that may go there."""
    destination, most = pair(text)
    if not most.isdecimal():
        raise argparse.ArgumentTypeError(f'"{most}" is not a whole number of 0 or more')
    return destination, int(most)


def count(text: str) -> int:
    """A whole number above 0."""
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number above 0')
    return int(text)


def rows(text: str) -> Container[int]:
    """Row numbers with commas between them, or `all`."""
    return range(sys.maxsize) if text == "all" else {count(n.strip()) for n in text.split(",")}


def pair(text: str) -> tuple[str, str]:
    """`KEY=VALUE`, split at the last equals sign."""
    key, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" has no "="')
    return key, value


def mark(text: str) -> tuple[str, str]:
    """`[HEADER=]MARK`, as a column's header and its decimal mark. No header means every column."""
    header, _, sign = text.rpartition("=")
    if sign not in (".", ","):
        raise argparse.ArgumentTypeError(f'"{sign}" is not . or ,')
    return header, sign


def not_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of 0 or more')
    return value


def positive(text: str) -> float:
    if (value := not_negative(text)) == 0:
        raise argparse.ArgumentTypeError("it must be above 0")
    return value


def amount(text: str) -> float:
    """A positive number. One such as 250.000 is refused: its point may separate thousands."""
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", text):
        raise argparse.ArgumentTypeError(f'"{text}" is ambiguous: leave out thousands separators')
    return positive(text)


def time(text: str) -> float:
    """`HH:MM` or `HH.MM`, as minutes after midnight."""
    if not (parts := re.fullmatch(r"([0-4]?\d)[:.]([0-5]\d)", text)):
        raise argparse.ArgumentTypeError(f'"{text}" is not a time such as 16:30')
    return 60.0 * int(parts[1]) + int(parts[2])


def denomination(text: str) -> Denomination:
    """`VALUE:SHARE[:NOTES]`: a note's value, its share of the cash, and the notes in a cassette."""
    if not (parts := re.fullmatch(r"([^:]+):([^:%]+)%?(?::([1-9]\d*))?", text)):
        raise argparse.ArgumentTypeError(f'"{text}" is not like 200:60 or 200:60:2000')
    notes = [int(parts[3])] if parts[3] else []
    return Denomination(amount(parts[1]), positive(parts[2]), *notes)


def language(text: str) -> str:
    """A locale's name, such as `tr` or `en_US`."""
    return _checked(locale_named, text)


def currency(text: str) -> str:
    """A currency's ISO code, from that or from its sign."""
    return _checked(typed_currency, text)


def _checked(read: Callable[[str], str], text: str) -> str:
    try:
        return read(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error.cause) from None


def depot(text: str) -> str | tuple[float, float]:
    """Two coordinates in the order given, or else a site's id."""
    number = r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*"
    position = re.fullmatch(f"{number},{number}", text)
    return (float(position[1]), float(position[2])) if position else text


def date(text: str) -> dt.date:
    """A date written as 2026-12-21 or 21.12.2026."""
    try:
        is_dotted = "." in text
        return dt.datetime.strptime(text, "%d.%m.%Y" if is_dotted else "%Y-%m-%d").date()
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date such as 2026-12-21') from None
