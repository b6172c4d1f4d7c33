"""The columns that a kind of table can have, and how a header is matched to one."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from engine.base import limits

Content = Literal[
    "text", "amount", "whole", "minutes", "time", "window", "date", "coordinate", "position"
]

_BRACKETED = re.compile(r"[(\[].*?[)\]]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_CURRENCIES = frozenset({"tl", "try", "usd", "eur", "gbp"})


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
    stands for `NAME_anything`, such as `demand_kg`.
    """

    name: str
    content: Content
    label: str
    synonyms: str = ""
    keywords: str = ""
    unless: str = ""
    has_dimensions: bool = False


class Match(NamedTuple):
    """The canonical column that a header matches. The lower the rank, the surer the match."""

    rank: int
    name: str

    @property
    def is_loose(self) -> bool:
        return self.rank >= _LOOSE


_DIMENSION, _LOOSE = 500, 1000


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
        return field.label + name.removeprefix(field.name).replace("_", " ") if field else name

    def match(self, header: str) -> Match | None:
        """The field that a header stands for, if any: by synonym, load dimension or keyword."""
        words = words_of(_BRACKETED.sub(" ", header[:200]))
        while len(words) > 1 and words[-1] in _CURRENCIES:
            words.pop()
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
