"""The words for yes and no in a cell."""

from engine.tables.schema import fold

_YES = frozenset({"yes", "y", "true", "1", "evet", "e", "var", "dogru"})
_NO = frozenset({"no", "n", "false", "0", "hayir", "h", "yok", "yanlis"})


def is_yes(text: str) -> bool | None:
    """Whether the text says yes, in English or Turkish. None if it says neither yes nor no."""
    word = fold(text)
    return True if word in _YES else False if word in _NO else None
