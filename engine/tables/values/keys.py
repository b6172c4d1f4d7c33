"""The keys and clearances in a cell."""

import re

from engine.tables.sheet import plain_label

_NONE = frozenset({"", "-", "–", "—", "n/a", "none", "yok"})


def read_keys(text: str) -> tuple[str, ...]:
    """The distinct names between commas, semicolons, bars or line breaks. Names may have spaces."""
    names = (plain_label(" ".join(part.split())) for part in re.split(r"[,;|\n]", text))
    return tuple(dict.fromkeys(name for name in names if name.lower() not in _NONE))


def keys_text(keys: tuple[str, ...]) -> str:
    return ", ".join(keys)
