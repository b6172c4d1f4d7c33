"""Tells which code page a file is in, by whether its words can be spelt in some language.

General detectors guess from the statistics of prose. A table has only a few names to go by, and a
saved plan needs the same answer in every release.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.base.errors import Place
from engine.tables.notices import Choice, Notice


class CodePage(NamedTuple):
    """A code page, with the letters beyond ASCII of each of its languages, in lower case.

    `common` has the most used letters of a script that is not Latin.
    """

    codec: str
    label: str
    alphabets: tuple[str, ...]
    common: str = ""


_TURKISH_LETTERS = "çğıİöşüâîû"
_WESTERN_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüàèòïç", "áâãàçéêíóôõú", "àèéìòù"),
    *("åäæöøéü", "áæðéíóöøúýþ", "äõöüšžé"),
)
_CENTRAL_ALPHABETS = (
    "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž",
)  # fmt: skip
_CYRILLIC = ("".join(map(chr, range(0x430, 0x460))) + "ґ",)
_COMMON_CYRILLIC = "оеаинтсрвлк"

TURKISH = CodePage("cp1254", "Turkish (Windows-1254)", (_TURKISH_LETTERS, *_WESTERN_ALPHABETS))
WESTERN = CodePage("cp1252", "Western European (Windows-1252)", _WESTERN_ALPHABETS)
_OTHERS = (
    CodePage("cp1250", "Central European (Windows-1250)", _CENTRAL_ALPHABETS),
    CodePage("cp1251", "Cyrillic (Windows-1251)", _CYRILLIC, _COMMON_CYRILLIC),
    CodePage(
        "cp1256", "Arabic (Windows-1256)", ("".join(map(chr, range(0x621, 0x6D3))),), "اليمونرتبةع"
    ),
    CodePage(
        "cp1253", "Greek (Windows-1253)", ("".join(map(chr, range(0x390, 0x3CF))),), "αοιετνσςηρκάί"
    ),
    CodePage(
        "cp1255", "Hebrew (Windows-1255)", ("".join(map(chr, range(0x5D0, 0x5EB))),), "יוהלארתבמ"
    ),
    CodePage("cp1257", "Baltic (Windows-1257)", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    CodePage("cp857", "Turkish (DOS 857)", (_TURKISH_LETTERS,)),
    CodePage("cp866", "Cyrillic (DOS 866)", _CYRILLIC, _COMMON_CYRILLIC),
    CodePage("koi8-r", "Cyrillic (KOI8-R)", _CYRILLIC, _COMMON_CYRILLIC),
)

_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{3,}")
_PUNCTUATION = re.compile("[\xa0\xad\u2018’“”„«»–—…•·\xb4°ºª®™©€¿¡]")
_LONG_RUN = re.compile(r"[^\x00-\x7f]{4}")
_SAMPLE_BYTES, _SAMPLE_WORDS = 50_000, 200
_USUAL_SHARE = 0.7  # of words that must be well spelt for a reading to stand
_SURE_SHARE = 0.9  # for it to stand against a reading that is faultless


def likely_code_pages(content: bytes) -> list[CodePage]:
    """The code page to read the content in, and then those to offer in its place.

    Turkish or Western stands unless it garbles many words, and another code page does not.
    """
    usual = [WESTERN, TURKISH] if _is_western(content) else [TURKISH, WESTERN]
    words = _sample_words(content)
    if not words:
        return usual
    shares = {page: _share_well_spelt(words, page) for page in _OTHERS}
    rivals = [page for page in _OTHERS if shares[page] >= _USUAL_SHARE]
    rivals.sort(key=lambda page: -shares[page] - _share_common(words, page))
    usual_share = max(_share_well_spelt(words, page) for page in usual)
    # Czech or Latvian read as Western mostly looks sound, but like a mix of languages.
    if usual_share < _SURE_SHARE and (whole := [p for p in rivals if _is_one_language(words, p)]):
        return [*whole[:3], *usual]
    if usual_share < _USUAL_SHARE:
        return [*rivals[:3], *usual]
    chosen = _readings(words, usual[0])
    return [*usual, *[page for page in rivals if _readings(words, page) != chosen][:2]]


def guess_notice(pages: Sequence[CodePage], place: Place) -> Notice:
    """Says that a file was read in the first of the code pages, and offers the others."""
    return Notice(
        f"The file is not UTF-8, and was read as {pages[0].label}. Check the letters in names.",
        place,
        choices=tuple(Choice(f"Read as {p.label}", {"encoding": p.codec}) for p in pages[1:]),
    )


def _is_western(content: bytes) -> bool:
    """Windows-1252 and -1254 differ in eight letters: Icelandic ones and Ž against Turkish."""
    if any(byte in content for byte in b"\x8e\x9e"):
        return True
    return b"\xfd" not in content and any(byte in content for byte in b"\xe1\xed\xf3\xfa\xe6")


def _sample_words(content: bytes) -> list[bytes]:
    first = _BEYOND_ASCII.search(content)
    start = max(0, first.start() - 40) if first else 0
    words = dict.fromkeys(_WORD.findall(content[start : start + _SAMPLE_BYTES]))
    return [word[:40] for word in words if not word.isascii()][:_SAMPLE_WORDS]


def _readings(words: Sequence[bytes], page: CodePage) -> list[str]:
    return [word.decode(page.codec, errors="replace") for word in words]


def _share_well_spelt(words: Sequence[bytes], page: CodePage) -> float:
    parts = (_PUNCTUATION.split(word) for word in _readings(words, page))
    return sum(all(_is_well_spelt(part, page) for part in word) for word in parts) / len(words)


def _is_one_language(words: Sequence[bytes], page: CodePage) -> bool:
    languages = (page._replace(alphabets=(alphabet,)) for alphabet in page.alphabets)
    return any(_share_well_spelt(words, language) == 1 for language in languages)


def _is_well_spelt(word: str, page: CodePage) -> bool:
    letters = {c if c == "İ" else c.lower() for c in word if not c.isascii()}
    if not letters:
        return True
    if page.common:
        is_cased = word[1:] in (word[1:].lower(), word[1:].upper()) and not (
            word[0].islower() and word[1:].isupper()
        )
        if not is_cased or any(map(str.isascii, word)):
            return False
    elif _LONG_RUN.search(word):  # of the Latin languages, only Turkish has such runs
        return _TURKISH_LETTERS in page.alphabets and letters <= set(_TURKISH_LETTERS)
    return any(letters <= set(alphabet) for alphabet in page.alphabets)


def _share_common(words: Sequence[bytes], page: CodePage) -> float:
    """How much of the text is in the script's common letters. A Latin page gets a usual share."""
    if not page.common:
        return 0.5
    text = "".join(_readings(words, page)).lower()
    return sum(map(text.count, page.common)) / len(text)
