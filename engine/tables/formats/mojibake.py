"""Mends UTF-8 that a program read in a Windows code page and saved again: `Ã¼` for `ü`."""

import re
from functools import lru_cache

from engine.base.errors import Place
from engine.tables.notices import Choice, Notice

# The byte behind each character, whether it was read as Latin-1, Windows-1252 or Windows-1254.
_BYTES = {
    character: byte
    for codec in ("latin-1", "cp1252", "cp1254")
    for byte in range(0x80, 0x100)
    if (character := bytes([byte]).decode(codec, errors="ignore"))
}
_TRAILING = "".join(character for character, byte in _BYTES.items() if byte < 0xC0)
_LEADING = "ÂÃÄÅÆÈÎÏÐĞÑ×ØÙÚÛ"
# These follow a capital in sound text too, as in `UMEÅ–LULEÅ`, and so prove nothing.
_INNOCENT = "\xa0\xad\u2018’“”«»–—…•·\xb4°®™©ŠšŽž"
_TELLING = "".join(character for character in _TRAILING if character not in _INNOCENT)
_EVIDENCE = re.compile(f"[ÃÄÅÎÐÑØÙ](?:[{_TELLING}]|(?<=[a-z].)[{_TRAILING}])")
_GARBLED = re.compile(f"[{_LEADING}][{_TRAILING}]|[áâï][{_TRAILING}]{{2}}")
_MOST_ROUNDS = 3


def mend(text: str, place: Place) -> tuple[str, tuple[Notice, ...]]:
    """The text with its garbled letters mended, and a notice if there were any."""
    mended = text
    for _ in range(_MOST_ROUNDS):
        if mended.isascii() or not _EVIDENCE.search(mended):
            break
        mended = _GARBLED.sub(lambda found: _letter(found[0]), mended)
    if mended == text:
        return text, ()
    cause = "The text was encoded twice, and its letters were mended. Check the letters in names."
    choice = Choice("Keep the letters as they are", {"encoding": "utf-8"})
    return mended.lstrip("\ufeff"), (Notice(cause, place, choices=(choice,)),)


@lru_cache(maxsize=4096)
def _letter(garbled: str) -> str:
    return bytes(map(_BYTES.__getitem__, garbled)).decode(errors="ignore") or garbled
