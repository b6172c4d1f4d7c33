"""Units that a header, a row of units or a title names, such as `Tutar (bin TL)`."""

import re

from engine.tables import currencies
from engine.tables.schema import SCALES, Content, words_of

HOUR_WORDS = "h hr hrs hour hours saat sa"
SECOND_WORDS = "s sec secs seconds sn saniye"
MILE_WORDS = "mi mile miles"

_FACTORS: dict[Content, dict[str, float]] = {
    "minutes": dict.fromkeys(HOUR_WORDS.split(), 60.0)
    | dict.fromkeys(SECOND_WORDS.split(), 1 / 60),
    "amount": SCALES | dict.fromkeys(f"mph {MILE_WORDS}".split(), 1.609344),
}
# What a bracket may hold that leaves the numbers as they are.
_PLAIN = words_of(
    "min mins minute minutes dk dakika mm hh ss km kmh kg ton t l lt m m3 adet pcs pieces units "
    "unit notes trays bags cassettes in of de x per a day daily gun gunluk optional required tutar"
)
_PERIODS = words_of("week weekly month monthly year yearly hafta haftalik ay aylik yil yillik")
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_SHORT_SCALE = re.compile(  # as in kEUR, TEUR, m TL and £m
    rf"\b([kmt]) ?(?:{currencies.PATTERN})(?!\w)|(?<![a-z])(?:{currencies.PATTERN}) ?([km])\b", re.I
)
_SHORT_FACTORS = {"k": 1e3, "t": 1e3, "m": 1e6}
_MINUTES_AND_SECONDS = re.compile(r"(?<![:\w])(mm?|min|dk|dd):(ss|sec|sn)\b", re.I)


def unit_factor(header: str, name: str, content: Content) -> float:
    """The factor from a header's unit to the engine's. `name` is the column's canonical name."""
    if content == "amount" and (short := _SHORT_SCALE.search(header)):
        return _SHORT_FACTORS[(short[1] or short[2]).lower()]
    if (
        content == "amount"
        and "miles" in (words := words_of(header))
        and currencies.WORDS & {*words}
    ):
        return 1e3  # in Spanish
    if is_in_minutes_and_seconds(header):
        return 1.0
    own = (word for word in words_of(header) if word not in name.split("_"))
    units = _FACTORS.get(content, {})
    word = next((word for word in (*_bracketed(header), *own) if word in units), "")
    is_for_each_mile = name.endswith("_per_km") and word in MILE_WORDS.split()
    return 1 / units[word] if is_for_each_mile else units.get(word, 1.0)


def title_factor(title: str) -> float:
    """The scale that a title gives its table's amounts, as in `Orders, in thousands`.

    A title is free text, so the scale has to stand beside a currency, after "in", or in brackets.
    """
    if short := _SHORT_SCALE.search(title):
        return _SHORT_FACTORS[(short[1] or short[2]).lower()]
    words = ["", *words_of(title), ""]
    for before, word, after in zip(words, words[1:], words[2:], strict=False):
        is_marked = before == "in" or {before, after} & currencies.WORDS or word.startswith("x")
        is_digits = word[0].isdigit() and before != "in"  # as in a limit of 1,000 TL
        if word in SCALES and (
            (is_marked and not (is_digits or before.isdigit())) or _bracketed(title) == [word]
        ):
            return SCALES[word]
    return 1.0


def unknown_unit(header: str, name: str) -> str:
    """What a header over numbers has in brackets, if that is not understood. Otherwise ""."""
    known = {*_PLAIN, *currencies.WORDS, *(word for units in _FACTORS.values() for word in units)}
    known |= {*name.split("_"), *(_PERIODS if re.search("cost|operations|weekly", name) else ())}
    is_understood = known.issuperset(_bracketed(_SHORT_SCALE.sub("", header)))
    return "" if is_understood else " ".join(_BRACKETS.findall(header))


def is_in_minutes_and_seconds(header: str) -> bool:
    return bool(_MINUTES_AND_SECONDS.search(header))


def is_west_or_south(header: str, name: str) -> bool:
    """Whether a coordinate's header says that its degrees count the other way."""
    sides = {"lon": {"w", "west", "bati"}, "lat": {"s", "south", "guney"}}
    return bool(sides.get(name, set()) & set(words_of(header)[1:]))


def _bracketed(text: str) -> list[str]:
    return words_of(" ".join(_BRACKETS.findall(text)))
