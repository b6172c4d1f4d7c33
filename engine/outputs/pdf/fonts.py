"""The embedded font, DejaVu Sans, and what stands in for the letters that it cannot print.

DejaVu has a free licence that allows embedding. The files are those that Matplotlib ships.
"""

import unicodedata
from functools import cache
from importlib.metadata import distribution

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
UNPRINTABLE = "\N{REPLACEMENT CHARACTER}"
_RIGHT_TO_LEFT = ("R", "AL")


def _registered(name: str) -> set[int]:
    """Registers a font with ReportLab, and returns the characters that it has."""
    path = distribution("matplotlib").locate_file(f"matplotlib/mpl-data/fonts/ttf/{name}.ttf")
    font = TTFont(name, str(path))
    pdfmetrics.registerFont(font)
    return set(font.face.charToGlyph)


_CHARACTERS = _registered(REGULAR) & _registered(BOLD)


def printable(text: str) -> str:
    """The text on one line, with `UNPRINTABLE` for each letter that cannot be drawn rightly."""
    return "".join(map(_printed, unicodedata.normalize("NFC", text)))


def width_of(text: str, font: str, size: float) -> float:
    return pdfmetrics.stringWidth(printable(text), font, size)


@cache
def _printed(character: str) -> str:
    if character.isspace():  # a space between digits must not break the number
        return "\N{NO-BREAK SPACE}" if "noBreak" in unicodedata.decomposition(character) else " "
    if unicodedata.category(character) in ("Cc", "Cf"):
        return ""
    # The font has Arabic and Hebrew letters, but ReportLab would set them from left to right.
    is_reversed = unicodedata.bidirectional(character) in _RIGHT_TO_LEFT
    return character if ord(character) in _CHARACTERS and not is_reversed else UNPRINTABLE
