"""The currencies that a cell or a header may name."""

import re

from engine.base.errors import InputError
from engine.base.wording import quoted

_CODES = (
    "try usd eur gbp chf pln czk huf ron bgn sek nok dkk rub uah azn gel kzt aed sar qar kwd egp "
    "ils inr pkr cny jpy krw idr myr sgd thb php aud nzd cad mxn brl ars clp cop zar ngn kes"
)
_SIGNS = {
    "₺": "try",
    "tl": "try",
    "lira": "try",
    "$": "usd",
    "us$": "usd",
    "€": "eur",
    "euro": "eur",
    "£": "gbp",
    "¥": "jpy",
    "₹": "inr",
    "₽": "rub",
    "₴": "uah",
    "zł": "pln",
    "kč": "czk",
    "r$": "brl",
    "dolar": "usd",
}
_CODE_OF = {code: code for code in _CODES.split()} | _SIGNS

WORDS = frozenset(name for name in _CODE_OF if name.isalpha())
PATTERN = "|".join(map(re.escape, sorted(_CODE_OF, key=len, reverse=True)))
_IN_A_HEADER = re.compile(rf"(?<![^\W_])[kmt]?({PATTERN})[km]?(?![^\W_])", re.IGNORECASE)


def code_of(name: str) -> str:
    """The ISO code of a currency's sign or name, such as TRY for ₺. Any other name in capitals."""
    return _CODE_OF.get(name.lower(), name).upper()


def named_in(header: str) -> set[str]:
    """The codes of the currencies that a header names, as `Tutar (bin TL)` and `kEUR` do."""
    return set(map(code_of, _IN_A_HEADER.findall(header)))


def typed_currency(text: str) -> str:
    """The ISO code of what a planner typed, or "" for a blank. Raises `InputError` if unknown."""
    from babel.numbers import is_currency

    code = code_of(text.strip())
    if code and not is_currency(code):
        raise InputError(f"{quoted(text)} is not a currency. Give its code, such as TRY or EUR.")
    return code
