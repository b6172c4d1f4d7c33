"""Detects a file's encoding, and decodes it."""

import codecs
import re

from engine.base.errors import InputError, Place
from engine.tables.formats.code_pages import guess_notice, likely_code_pages
from engine.tables.notices import Notice
from engine.tables.source import Source

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SHAPEFILE = b"\x00\x00\x27\x0a\x00\x00"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(source: Source, encoding: str | None = None) -> tuple[str, tuple[Notice, ...]]:
    """The file's text, with a notice if its encoding was guessed or is damaged.

    With no `encoding`, it tries a byte order mark, then UTF-8, then the likeliest code page.
    """
    if source.content.startswith(_SHAPEFILE):
        cause = "This is one part of a Shapefile. Zip it with its .dbf and .prj, and load the zip."
        raise InputError(cause, source.place)
    declared = encoding or _marked_encoding(source.content)
    notices: tuple[Notice, ...] = ()
    try:
        text = source.content.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f'There is no encoding "{encoding}".', source.place) from None
    except UnicodeError as error:
        if declared:
            row = source.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"This is not {declared} text.", Place(source.name, row)) from None
        text, notices = _decode_damaged_utf8(source) or _decode_code_page(source)
    if len(_CONTROL.findall(text[:4096])) > max(2, len(text[:4096]) / 100):
        raise InputError(
            "This is not a table. Use CSV, Excel, JSON, GeoJSON, KML or VRPLIB.", source.place
        )
    return text.lstrip("\ufeff").rstrip("\x1a\x00"), notices


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and head.count(0) < 0.6 * len(head):
            return encoding
    return None


def _decode_damaged_utf8(source: Source) -> tuple[str, tuple[Notice, ...]] | None:
    """Decodes UTF-8 that has a few stray bytes. None if they outnumber the non-ASCII letters.

    A code page would turn each of those letters into two wrong ones.
    """
    text = source.content.decode(errors="replace")
    strays = text.count("\ufffd")
    if strays > len(text) - len(text.encode("ascii", errors="ignore")) - strays:
        return None
    rows = tuple(n for n, line in enumerate(text.split("\n"), start=1) if "\ufffd" in line)
    return text, (Notice("A letter is not UTF-8, and shows as \ufffd.", source.place, rows),)


def _decode_code_page(source: Source) -> tuple[str, tuple[Notice, ...]]:
    pages = likely_code_pages(source.content)
    text = source.content.decode(pages[0].codec, errors="replace")
    return text, (guess_notice(pages, source.place),)
