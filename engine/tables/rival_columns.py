"""Chooses between columns whose headers fit one field, by their cells as well as their headers."""

from collections.abc import Sequence

from engine.tables import currencies
from engine.tables.schema import words_of
from engine.tables.sheet import Cell, cell_text

_CODE_WORDS = frozenset(
    {"id", "code", "kod", "kodu", "no", "number", "numarasi", "terminal", "ref"}
)
_SITE_WORDS = frozenset({"atm", "terminal", "site", "cihaz", "makine", "machine", "device", "stop"})
_OTHER_CODES = frozenset(
    {"zip", "post", "postal", "posta", "phone", "tel", "telefon", "order", "fis"}
)
_COUNT_WORDS = frozenset({"quantity", "qty", "count", "adet", "adedi", "miktar", "miktari"})
_MONEY_WORDS = frozenset({"amount", "tutar", "tutari", "value", "cash", "nakit", *currencies.WORDS})


def counts_rows(cells: Sequence[Cell]) -> bool:
    """Whether the cells are 1, 2, 3 and so on."""
    texts = (cell_text(cell) for cell in cells if cell != "")
    return len(cells) > 1 and cells[0] != "" and all(t == str(n) for n, t in enumerate(texts, 1))


def could_be_ids(header: str, cells: Sequence[Cell]) -> bool:
    """Whether a column holds the sites' own codes. With several dates, a code comes again."""
    words = set(words_of(header))
    if not words & _CODE_WORDS or words & _OTHER_CODES or "" in cells[:2] or counts_rows(cells):
        return False
    return bool(words & _SITE_WORDS) or len(set(cells)) == len(cells)


def is_a_count_beside(header: str, rival_header: str) -> bool:
    """Whether the first column counts things, and its rival holds their worth in money."""
    own, other = set(words_of(header)), set(words_of(rival_header))
    return bool(own & _COUNT_WORDS and not own & _MONEY_WORDS and other & _MONEY_WORDS)
