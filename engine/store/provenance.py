"""What a result was made from, to tell whether it still matches its inputs."""

import hashlib
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

from engine.base.errors import InputError
from engine.base.wording import listed
from engine.intake.draft import Draft
from engine.model.travel import TravelMatrix
from engine.store.working_plan import WorkingPlan


@dataclass(frozen=True)
class Provenance:
    """A digest of each input of a result, by the planner's word for that input.

    `name` and `plan_id` say whose the inputs are. A result that is only ever shown with its own
    plan needs neither. A saved week stores all this, so the words and the digests must not change.
    """

    digests: dict[str, str]
    name: str = ""
    plan_id: str = ""

    @classmethod
    def of_draft(cls, draft: Draft, *, every_day: bool = False) -> Self:
        """The draft's data: that of its chosen day or, with `every_day`, of all its dates."""
        known = _DIGESTS.setdefault(draft, {})
        if every_day not in known:
            known[every_day] = _digests_of(draft, every_day)
        return cls(known[every_day])

    @classmethod
    def of_plan(cls, work: WorkingPlan, *, every_day: bool = False) -> Self:
        """As `of_draft`, for the plan's present draft and with the plan's name."""
        digests = cls.of_draft(work.history.state.draft, every_day=every_day).digests
        return cls(digests, work.name, work.saved_as.id if work.saved_as else "")

    def with_inputs(self, **inputs: object) -> Self:
        """With further inputs, such as a form's `settings`. One that is None is not known."""
        more = {word: _digest(value) for word, value in inputs.items() if value is not None}
        return replace(self, digests=self.digests | more)

    def without(self, *words: str) -> Self:
        """Without the inputs on which the result does not depend."""
        return replace(self, digests={w: d for w, d in self.digests.items() if w not in words})

    def changes(self, now: "Provenance") -> list[str]:
        """The inputs that are known both then and `now`, and differ."""
        return [word for word, old in self.digests.items() if now.digests.get(word, old) != old]

    def is_of_another_plan(self, now: "Provenance") -> bool:
        """Whether `now` is another plan with other data. A mere copy is as good as the plan."""
        is_other = self.plan_id not in ("", now.plan_id)
        return is_other and not _DRAFT_INPUTS.keys().isdisjoint(self.changes(now))

    def mismatch(self, now: "Provenance", subject: str = "this is") -> str:
        """Says whose the result is and why it is out of date. Empty if it is current."""
        if self.is_of_another_plan(now):
            return f"Out of date: {subject} for “{self.name}”, which is not the open plan."
        if changes := listed(f"the {word}" for word in self.changes(now)):
            is_same_plan = self.plan_id and self.plan_id == now.plan_id  # it may have been renamed
            name = now.name if is_same_plan else self.name or now.name
            return f"Out of date: {subject} for “{name}”, before a change to {changes}."
        return ""


def _sites(draft: Draft) -> object:
    rows = [row.values for row in draft.rows_of_the_day]
    return rows, draft.default_service_min, draft.waste_rates


def _rules(draft: Draft) -> object:
    rules, book = draft.rules_in_use, draft.orders
    return rules, book.earlier.arrivals if book and rules.security.arrival_gap_min else {}


def _distances(draft: Draft) -> object:
    if roads := draft.roads_in_use:
        return roads
    return draft.file.source.digest if isinstance(draft.travel, TravelMatrix) else draft.travel


_DRAFT_INPUTS: dict[str, Callable[[Draft], object]] = {
    "sites": _sites,
    "depot": lambda draft: draft.depot,
    "fleet": lambda draft: draft.fleet_in_use,
    "rules": _rules,
    "distances": _distances,
    "units": lambda draft: (draft.units.currency, draft.units.load_unit),
    "outages": lambda draft: draft.orders.register.outages if draft.orders else (),
    "locks": lambda draft: draft.locks_in_use,
}
_DIGESTS: WeakKeyDictionary[Draft, dict[bool, dict[str, str]]] = WeakKeyDictionary()


def _digests_of(draft: Draft, every_day: bool) -> dict[str, str]:
    draft = replace(draft, day=None) if every_day and draft.day else draft
    digests = dict.fromkeys(_DRAFT_INPUTS, "")  # for an input that cannot be read
    for word, value_of in _DRAFT_INPUTS.items():
        with suppress(InputError):
            digests[word] = _digest(value_of(draft))
    return digests


def _digest(value: object) -> str:
    return hashlib.sha256(_canonical(value).encode()).hexdigest()[:16]


def _canonical(value: object) -> str:
    """A text that equal values share, in any process and after being stored.

    A field at its default is left out, so that a later version's new field changes nothing.
    """
    if isinstance(value, int | float):
        return f"{value:.15g}"
    if is_dataclass(value):
        compared = (each for each in fields(value) if each.compare)
        values = ((each, getattr(value, each.name)) for each in compared)
        return _canonical({f.name: v for f, v in values if v != f.default and v != {}})
    if isinstance(value, Mapping):
        return _canonical({f"{_canonical(k)}:{_canonical(v)}" for k, v in value.items()})
    if isinstance(value, Set):
        return f"{{{','.join(sorted(map(_canonical, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_canonical, value))}]"
    return ascii(value)
