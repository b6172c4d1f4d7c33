"""The catalogues: that each has every text, and how one is found and read."""

import ast
from functools import cache

import pytest
from babel.messages import extract, pofile

from engine.base import notation, translation
from engine.base.errors import InputError
from engine.base.translation import _, ngettext, placeholders, translating
from tests.support.outside import ROOT

CATALOGUES = sorted(translation.FOLDER.glob("*.po"))
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'


@cache
def marked_texts():
    paths = [*ROOT.glob("engine/**/*.py"), *ROOT.glob("pages/**/*.py")]
    sources = (text for path in paths if "base.translation" in (text := path.read_text("utf-8")))
    texts = {text for source in sources for text in marked_in(source)}
    for template in ROOT.glob("engine/**/*.html"):
        texts |= {
            found[1] for found in extract.extract_from_file("jinja2.ext:babel_extract", template)
        }
    return texts


def marked_in(source):
    """Babel's own extractor misses a call in an f-string, or among another call's arguments."""
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        if getattr(call.func, "id", "") in ("_", "N_", "ngettext"):
            assert not isinstance(call.args[0], ast.JoinedStr), "An f-string cannot be translated"
            texts = tuple(each.value for each in call.args[:2] if isinstance(each, ast.Constant))
            yield from [texts] if len(texts) > 1 else texts


def entries(path):
    with path.open("rb") as file:
        return [message for message in pofile.read_po(file, abort_invalid=True) if message.id]


def forms(side):
    return [side] if isinstance(side, str) else list(side)


def test_turkish_has_every_text_of_the_code_and_no_other():
    listed = {message.id for message in entries(translation.FOLDER / "tr.po")}
    assert {"Seal", "Assumptions", ("{count} cassette", "{count} cassettes")} <= marked_texts()
    assert marked_texts() - listed == set(), "Add these to tr.po"
    assert listed - marked_texts() == set(), "Remove these from tr.po"


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.name)
def test_each_entry_is_translated_with_the_same_placeholders(path):
    for message in entries(path):
        assert not message.fuzzy, message.id
        for form in forms(message.string):
            assert form, message.id
            assert placeholders(form) == placeholders(forms(message.id)[-1]), message.id


def test_only_what_asks_for_it_is_translated():
    with notation.using(locale="tr_CY"):
        with translating():
            assert _("Load at {site}", site="{Seal}") == "Yükleme: {Seal}"
        assert _("Seal") == "Seal"


@pytest.fixture
def catalogue(tmp_path, monkeypatch):
    monkeypatch.setattr(translation, "FOLDER", tmp_path)
    with notation.using(locale="pl"):
        yield lambda text: (tmp_path / "pl.po").write_text(text, "utf-8")


def test_another_language_is_one_file(catalogue):
    catalogue(
        'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=utf-8\\n"\n"Language: pl\\n"\n'
        '"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n<5 ? 1 : 2);\\n"\n\n'
        'msgid "Seal"\nmsgstr "Plomba"\n\nmsgid "Crew"\nmsgstr ""\n\n'
        'msgid "{n} van"\nmsgid_plural "{n} vans"\n'
        'msgstr[0] "{n} wóz"\nmsgstr[1] "{n} wozy"\nmsgstr[2] "{n} wozów"\n'
    )
    with translating():
        assert (_("Seal"), _("Crew"), _("Plate")) == ("Plomba", "Crew", "Plate")
        vans = [ngettext("{n} van", "{n} vans", n, n=n) for n in (1, 2, 5)]
    assert vans == ["1 wóz", "2 wozy", "5 wozów"]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('msgid "At {site}"\nmsgstr "W {miejsce}"', "pl.po, row 4: .* placeholder"),
        ('msgid "At {site}"\nmsgstr "W {site"', "pl.po, row 4: .* placeholder"),
        ("not an entry", "pl.po: The catalogue cannot be read"),
    ],
)
def test_a_damaged_catalogue_is_refused_by_name(catalogue, entry, cause):
    catalogue(HEADER + entry)
    with pytest.raises(InputError, match=cause), translating():
        pass
