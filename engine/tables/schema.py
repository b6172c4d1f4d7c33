"""The columns that a kind of table can have, and how a header is matched to one."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA

from engine.base import limits
from engine.base.translation import _
from engine.tables import currencies

Content = Literal[
    "text", "amount", "whole", "minutes", "time", "window", "date", "coordinate", "position"
]

_BRACKETED = re.compile(r"[(\[].*?[)\]]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_SCALE_WORDS = {
    1e3: "bin thousand thousands k 000 000s 1000 1000s x1000 x000 tsd tys",
    1e6: "milyon million millions mn mio mln x1000000",
    0.01: "cent cents kurus pence",
}
SCALES = {word: factor for factor, words in _SCALE_WORDS.items() for word in words.split()}
_OFTEN_MISSPELT = {"latitude": "lat", "longitude": "lon", "boylam": "lon"}


def words_of(text: str) -> list[str]:
    """Lower-case words without accents, so that `İLÇE_ADI` and `ilce adi` are alike."""
    plain = unicodedata.normalize("NFKD", _CAMEL_HUMP.sub(" ", text).replace("ı", "i")).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def fold(text: str) -> str:
    """The text's `words_of` run together, for comparing names however they are written."""
    return "".join(words_of(text))


@dataclass(frozen=True)
class Field:
    """A canonical column, and the headers that are matched to it.

    `synonyms` are whole headers, the likeliest first, separated by commas. A header with one of the
    `keywords` and none of the `unless` words is a looser match. A field that `has_dimensions` also
    stands for `NAME_anything`, such as `demand_kg`. `ranks` are words that stand for 0, 1, 2
    and so on. A header with one of the `never` words is no match at all.
    """

    name: str
    content: Content
    label: str
    synonyms: str = ""
    keywords: str = ""
    unless: str = ""
    has_dimensions: bool = False
    ranks: tuple[str, ...] = ()
    never: str = ""


class Match(NamedTuple):
    """The canonical column that a header matches. The lower the rank, the surer the match."""

    rank: int
    name: str

    @property
    def is_loose(self) -> bool:
        return self.rank >= _LOOSE

    @property
    def is_misspelt(self) -> bool:
        return self.rank == _MISSPELT


_DIMENSION, _LOOSE, _MISSPELT = 500, 1000, 1900


def _without_unit(words: list[str]) -> list[str]:
    """A header's words without any unit at their end, such as `in thousands` or `bin TL`."""
    kept = list(words)
    while len(kept) > 1 and (
        kept[-1] in currencies.WORDS or kept[-1] in SCALES or kept[-1] in ("in", "of")
    ):
        kept.pop()
    dropped = set(words[len(kept) :])
    return words if dropped <= {"bin", "k"} else kept  # `demand_bin` is a load dimension


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of table. `noun` names that kind in messages.

    A usable table has all the columns of at least one of the `required_columns`.
    """

    noun: str
    fields: Sequence[Field]
    required_columns: Sequence[Sequence[str]]
    most_rows: int = limits.SITE_ROWS
    has_free_names: bool = True  # if not, a row that is named Total is always a total

    def field(self, name: str) -> Field | None:
        """The field of a canonical name, such as `demand` or `demand_kg`."""
        for field in self.fields:
            if name == field.name or (field.has_dimensions and name.startswith(f"{field.name}_")):
                return field
        return None

    def label(self, name: str) -> str:
        """The label that the planner sees for a canonical name."""
        field = self.field(name)
        return _(field.label) + name.removeprefix(field.name).replace("_", " ") if field else name

    def match(self, header: str) -> Match | None:
        """The field that a header stands for: by synonym, dimension, keyword or near spelling."""
        match = self._match(header)
        field = match and self.field(match.name)
        is_barred = field and field.never and set(field.never.split()) & set(words_of(header[:200]))
        return None if is_barred else match

    def _match(self, header: str) -> Match | None:
        words = _without_unit(words_of(_BRACKETED.sub(" ", header[:200])))
        for spelling in (fold(header[:200]), "".join(words)):
            if spelling in self._synonyms:
                return self._synonyms[spelling]
        for field in self.fields:
            if field.has_dimensions and words[1:] and words[0] == field.name:
                return Match(_DIMENSION, "_".join(words))
        for field in self.fields:
            for rank, keyword in enumerate(field.keywords.split()):
                if keyword in words and not set(words) & set(field.unless.split()):
                    return Match(_LOOSE + 20 * rank + len(words), field.name)
        spelling = "".join(words)
        for synonym, name in _OFTEN_MISSPELT.items() if self.field("lat") else ():
            # The first letters have to agree, or an altitude would be a latitude.
            if synonym[:2] == spelling[:2] and OSA.distance(synonym, spelling) == 1:
                return Match(_MISSPELT, name)
        return None

    def is_header(self, text: str) -> bool:
        return self.match(text) is not None

    def is_met_by(self, names: Sequence[str]) -> bool:
        """Whether these canonical names include one whole set of the `required_columns`."""
        fields = {field.name for name in names if (field := self.field(name))}
        return any(fields >= set(need) for need in self.required_columns)

    @cached_property
    def _synonyms(self) -> dict[str, Match]:
        return {
            fold(synonym): Match(rank, field.name)
            for field in self.fields
            for rank, synonym in enumerate([field.name, *field.synonyms.split(",")])
            if synonym
        }
