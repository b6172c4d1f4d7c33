"""What a newer master list would do to a register, as rows and as a sentence."""

from collections import Counter
from dataclasses import replace
from typing import get_args

from engine.base.wording import counted, number
from engine.intake.register.model import Register
from engine.intake.register_changes import SiteChangeKind, register_changes, site_changes
from engine.outputs.tables import Row

_KINDS: tuple[SiteChangeKind, ...] = get_args(SiteChangeKind)


def update_rows(old: Register, new: Register) -> list[Row]:
    """A row for each change, with those that lose something first."""
    changes = sorted(site_changes(old, new), key=lambda change: -_KINDS.index(change.kind))
    rows: list[Row] = [
        {"What": c.kind, "Site": c.site, "Detail": c.detail or None} for c in changes
    ]
    return rows + [{"What": "Other", "Site": None, "Detail": words} for words in _others(old, new)]


def update_summary(old: Register, new: Register) -> str:
    counts = Counter(change.kind for change in site_changes(old, new))
    parts = [f"{number(counts[kind])} {kind.lower()}" for kind in _KINDS]
    others = len(_others(old, new))
    return ", ".join(parts + ([counted(others, "other change")] if others else [])) + "."


def _others(old: Register, new: Register) -> list[str]:
    return register_changes(old, replace(new, sites=old.sites, name=old.name))
