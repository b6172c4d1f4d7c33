"""The currency that an Excel number format shows."""

import re
from functools import lru_cache

_CODES = {
    "₺": "TRY",
    "TL": "TRY",
    "$": "USD",
    "US$": "USD",
    "€": "EUR",
    "£": "GBP",
    "₹": "INR",
    "₽": "RUB",
    "zł": "PLN",
    "Kč": "CZK",
    "₼": "AZN",
    "₾": "GEL",
    "¥": "¥",
}
_ISO = "TRY|USD|EUR|GBP|CHF|JPY|CNY|INR|RUB|PLN|CZK|AZN|GEL|SAR|AED|EGP|BGN|RON|CAD|AUD|SEK|NOK|DKK"
_TAGGED = re.compile(r"\[\$([^\]-]+)")  # as in [$€-407]; [$-409] names only a language
_WRITTEN = re.compile("|".join((_ISO, *map(re.escape, _CODES))))


@lru_cache(maxsize=1024)
def currency_of(number_format: str) -> str:
    """The currency's code, or its sign where that has no one code, or "" if it shows none."""
    number_format = number_format[:255]
    if tagged := _TAGGED.search(number_format):
        sign = tagged[1].strip()
    else:
        # `_€` leaves a space as wide as the sign, and does not show it.
        written = _WRITTEN.search(re.sub(r'\[[^\]]*\]|_\\?.|["\\]', "", number_format))
        sign = written[0] if written else ""
    return _CODES.get(sign, sign)
