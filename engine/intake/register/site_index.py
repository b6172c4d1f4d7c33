"""Finds a register's site by an id or a name, however a spreadsheet has changed it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property

from rapidfuzz import process
from rapidfuzz.distance import OSA

from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.intake.site_cells import SiteCells
from engine.tables.schema import fold
from engine.tables.sheet import plain_label

_LEAST_LIKENESS = 0.6  # the share of two texts' letters that need no edit
_MOST_NEAREST = 3


def caseless(text: str) -> str:
    """An id without its letter case. Turkish has two letters I, which others' programs mix up."""
    return plain_label(text).replace("İ", "i").replace("ı", "i").casefold()


def _unpadded(text: str) -> str:
    key = caseless(text)
    return (key.lstrip("0") or "0") if key.isdigit() else key


class SiteIndex:
    """The sites by id and by name. Each table is built when it is first needed."""

    def __init__(self, sites: Mapping[str, SiteCells]) -> None:
        self._sites = sites

    def candidates(self, text: str) -> list[str]:
        """The ids that the text could stand for, by the strictest test that finds any.

        The tests are: the id itself, the id in any case, the id without leading zeros, the name.
        """
        return self.with_id(text) or self.named(text)

    def with_id(self, text: str) -> list[str]:
        if text in self._sites:
            return [text]
        return self._by_caseless.get(caseless(text)) or self._by_unpadded.get(_unpadded(text), [])

    def find(self, text: str) -> str | None:
        """The id of the one site that the text stands for. None if there is none, or several."""
        found = self.candidates(text)
        return found[0] if len(found) == 1 else None

    def require(self, text: str) -> str:
        """As `find`, but raises `InputError` with the cause."""
        if (site_id := self.find(text.strip())) is None:
            raise InputError(self.why_unknown(text.strip()))
        return site_id

    def named(self, name: str) -> list[str]:
        """The sites with this name. A bare number is taken to be no name."""
        return [] if name.isdigit() else self._by_name.get(fold(name), [])

    def padded_twins(self, site_id: str) -> list[str]:
        """The other ids that a spreadsheet would turn into this one, by dropping their zeros."""
        alike = self._by_unpadded.get(site_id, ()) if site_id.isdigit() else ()
        return [other for other in alike if other != site_id]

    def nearest(self, text: str) -> list[str]:
        """The few ids that an unknown text was most likely meant to be, the likeliest first."""
        if several := self.candidates(text):
            return several[:_MOST_NEAREST]
        tables = [(_unpadded(text), self._by_unpadded)]
        tables += [] if text.isdigit() else [(fold(text), self._by_name)]
        scored = [
            (likeness, site_id)
            for wanted, table in tables
            for key, likeness, _ in process.extract(
                wanted,
                table.keys(),
                scorer=OSA.normalized_similarity,
                limit=_MOST_NEAREST,
                score_cutoff=_LEAST_LIKENESS,
            )
            for site_id in table[key]
        ]
        ranked = (site_id for _, site_id in sorted(scored, key=lambda each: -each[0]))
        return list(dict.fromkeys(ranked))[:_MOST_NEAREST]

    def why_unknown(self, text: str, *, suggests: bool = True) -> str:
        if several := self.candidates(text):
            return f"{quoted(text)} could be {listed(several, 4, conjunction='or')}."
        nearest = self.nearest(text) if suggests else []
        return f"{quoted(text)} is not in the register." + (
            f" The nearest: {listed(nearest)}." if nearest else ""
        )

    def search(self, text: str) -> list[str]:
        """The sites that have every word of the text in their id, name or address."""
        words, exact = [fold(word) for word in text.split()], self.candidates(text.strip())
        found = (key for key, about in self._about.items() if all(w in about for w in words))
        return list(dict.fromkeys([*exact, *found]))

    @cached_property
    def _by_caseless(self) -> dict[str, list[str]]:
        return self._grouped("id", caseless)

    @cached_property
    def _by_unpadded(self) -> dict[str, list[str]]:
        return self._grouped("id", _unpadded)

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        return self._grouped("name", fold)

    @cached_property
    def _about(self) -> dict[str, str]:
        columns = ("id", "name", "address", "district")
        return {
            site_id: fold(" ".join(site.get(column, "") for column in columns))
            for site_id, site in self._sites.items()
        }

    def _grouped(self, column: str, key_of: Callable[[str], str]) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for site_id, site in self._sites.items():
            if key := key_of(site.get(column, "")):
                groups[key].append(site_id)
        return dict(groups)
