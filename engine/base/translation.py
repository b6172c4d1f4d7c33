"""Translates the crew sheets and the manager's report, from a gettext catalogue for each language.

A catalogue is a `.po` file in `languages/`, named after its locale. Texts are translated only
within `translating`, since the dashboard and the command line share many of them and are English.
"""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter

from engine.base import notation
from engine.base.errors import InputError, Place

FOLDER = Path(__file__).parent / "languages"
SOURCE_LANGUAGE = "en"

_UNTRANSLATED = gettext.NullTranslations()
_in_use: ContextVar[gettext.NullTranslations] = ContextVar("catalogue", default=_UNTRANSLATED)


def _(text: str, /, **values: object) -> str:
    """The text in the language in use, with the `values` put in its `{placeholders}`."""
    translated = _in_use.get().gettext(text) if text else ""
    return translated.format(**values) if values else translated


def ngettext(one: str, several: str, count: int, /, **values: object) -> str:
    """As `_`, in the form that the language has for this count."""
    return _in_use.get().ngettext(one, several, count).format(**values)


def N_(text: str) -> str:  # noqa: N802 (gettext's name, which extractors know)
    """Marks a text for the catalogue that is translated later, such as a column's title."""
    return text


def language() -> str:
    """The name of the reader's catalogue: their locale's, or their language's, or else `en`."""
    reader, offered = notation.current(), {path.stem for path in FOLDER.glob("*.po")}
    names = (reader.locale, reader.language)
    return next((name for name in names if name in offered), SOURCE_LANGUAGE)


@contextmanager
def translating() -> Iterator[None]:
    """Translates into the reader's `language` within the block, in this thread alone.

    Raises `InputError` if its catalogue is damaged.
    """
    path = FOLDER / f"{language()}.po"
    token = _in_use.set(_catalogue(path) if path.is_file() else _UNTRANSLATED)
    try:
        yield
    finally:
        _in_use.reset(token)


def placeholders(text: str) -> set[str]:
    """The `{placeholders}` in a text, as they are written. Raises `ValueError` for a lone brace."""
    fields = (field for _text, *field in Formatter().parse(text) if field[0] is not None)
    return {":".join(filter(None, field)) for field in fields}


@cache
def _catalogue(path: Path) -> gettext.GNUTranslations:
    """Compiles a `.po` file in memory. An entry that is blank or fuzzy stays English."""
    from babel.messages import mofile, pofile

    try:
        with path.open("rb") as file:
            catalogue = pofile.read_po(file, abort_invalid=True)
    except (pofile.PoFileError, ValueError) as error:
        raise InputError(f"The catalogue cannot be read: {error}", Place(path.name)) from None
    for message in catalogue:
        if message.id and not _fits(message.id, message.string or ""):
            cause = "The translation has a lone brace, or a placeholder that the English lacks."
            raise InputError(cause, Place(path.name, message.lineno))
    compiled = io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def _fits(*sides: str | tuple[str, ...] | list[str]) -> bool:
    """Whether the second side, a translation, needs no placeholder that the first lacks."""
    try:
        english, translated = (
            placeholders(s if isinstance(s, str) else " ".join(s)) for s in sides
        )
    except ValueError:
        return False
    return translated <= english
