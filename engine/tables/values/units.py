"""Units that a header names, such as `Tutar (bin TL)` or `Service (hours)`."""

import re

from engine.tables.schema import Content, words_of

HOUR_WORDS = "h hr hrs hour hours saat sa"
SECOND_WORDS = "s sec secs seconds sn saniye"
MILE_WORDS = "mi mile miles"

_FACTORS: dict[Content, dict[float, str]] = {
    "minutes": {60.0: HOUR_WORDS, 1 / 60: SECOND_WORDS},
    "amount": {
        1e3: "bin thousand thousands k 000 000s 1000 1000s",
        1e6: "milyon million millions mn mio",
        1.609344: f"mph {MILE_WORDS}",
    },
}


def unit_factor(header: str, name: str, content: Content) -> float:
    """The factor from a header's unit to the engine's. `name` is the column's canonical name."""
    bracketed = words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", header)))
    words = {*bracketed, *(word for word in words_of(header) if word not in name.split("_"))}
    units = _FACTORS.get(content, {})
    return next((factor for factor, names in units.items() if words & set(names.split())), 1.0)
