"""Finds the sites of a problem by a part of their id, name or address."""

from engine.base.wording import quoted
from engine.intake.register.site_index import SiteIndex
from engine.model.problem import Problem
from engine.tables.schema import fold


def find_sites(problem: Problem, text: str) -> list[str]:
    """The ids of the sites that have every word of the text, whatever its case and accents.

    A whole id finds that site alone.
    """
    columns = "id", "address", "district"
    index = SiteIndex(
        {
            site.id: {"name": site.label, **{name: getattr(site, name) for name in columns}}
            for site in problem.sites
        }
    )
    return index.with_id(text.strip()) or (index.search(text) if fold(text) else [])


def why_not_found(problem: Problem, text: str) -> str:
    """Says that no site matches, or why the one that does is not in the problem."""
    for stop in problem.set_aside:
        if fold(text) and fold(text) in fold(f"{stop.id} {stop.label}"):
            return f"{stop.label} is set aside. {stop.reason}"
    return f"No id, name or address has {quoted(text)}."
