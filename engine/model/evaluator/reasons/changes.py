"""A change to one setting of a problem, as data: what a remedy is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from engine.model.evaluator.violation import Violation
from engine.model.problem import Problem
from engine.model.site import MAIN


class Setting(Enum):
    """What a remedy may change, as its owner and field. Of equal remedies, the earlier is first."""

    KEYS = "vehicle", "has"
    SLOTS = "site", "slots"
    DEMAND = "site", "demand"
    PIN = "locks", "pins"
    PAIR = "locks", "pairs"
    LOCKED_ROUTE = "locks", "routes"
    LOCKED_BEGINNING = "locks", "beginnings"
    STOCK = "site", "stock"
    INSURED = "vehicle", "insured_limit"
    EXPOSURE = "security", "risk_limit"
    CURFEW = "security", "curfew_min"
    CAPACITY = "vehicle", "capacity"
    MAX_KM = "vehicle", "max_km"
    MAX_DURATION = "vehicle", "max_duration_min"
    BREAK = "vehicle", "break_until_min"
    RELEASE = "site", "release_min"
    SHIFT_END = "vehicle", "end_min"
    OPENING = "site", "open_min"
    CLOSING = "site", "close_min"
    SHIFT_START = "vehicle", "start_min"
    RETURNS = "vehicle", "returns"
    COUNT = "vehicle", "count"
    RELOAD = "rules", "reload"
    SPLIT = "rules", "split"

    def __init__(self, owner: str, name: str) -> None:
        self.owner, self.field = owner, name
        self.rank = len(type(self).__members__)


TIMES = {
    *(Setting.SHIFT_START, Setting.SHIFT_END, Setting.BREAK, Setting.CURFEW),
    *(Setting.OPENING, Setting.CLOSING, Setting.RELEASE),
}


@dataclass(frozen=True)
class Change:
    """A new value for one setting.

    Attributes:
        setting: What is changed.
        subject: The id of the site or the name of the vehicle type that it belongs to, if any.
        value: The new value. For a lock, the lock that is removed.
        advice: The change as a planner is told it, such as "add a van".
        cause: Why it is needed, as a sentence. With "", the message of `fault` says that.
        fault: The violation that it lifts.
        dimension: The load dimension of a capacity.
    """

    setting: Setting
    subject: str
    value: Any
    advice: str = field(default="", compare=False)
    cause: str = field(default="", compare=False)
    fault: Violation | None = field(default=None, compare=False)
    dimension: str = MAIN

    @property
    def target(self) -> tuple[Setting, str, str]:
        """What it sets. A later change with the same target takes its place."""
        return self.setting, self.subject, self.dimension

    def step_from(self, problem: Problem) -> float:
        """How far it moves a number or how many keys it adds, to compare changes of one setting."""
        if self.setting is Setting.CAPACITY:
            given = problem.vehicle_type(self.subject).capacity_in(self.dimension)
        elif self.setting.owner == "vehicle":
            given = getattr(problem.vehicle_type(self.subject), self.setting.field)
        elif self.setting.owner == "site":
            given = getattr(problem.site(self.subject), self.setting.field)
        else:
            given = 0
        if isinstance(given, tuple):
            return len(self.value) - len(given)
        return 0.0 if self.setting.owner == "locks" else float(abs(self.value - (given or 0)))


def with_changes(problem: Problem, changes: Iterable[Change]) -> Problem:
    """The changed problem. Raises `InputError` if the changes do not give a valid one."""
    sites = {site.id: site for site in problem.sites}
    fleet = {vehicle.name: vehicle for vehicle in problem.fleet}
    rules, locks = problem.rules, problem.locks
    for change in changes:
        owner, name, subject = change.setting.owner, change.setting.field, change.subject
        new = {name: change.value}
        if change.dimension != MAIN:
            others = {**fleet[subject].other_capacities, change.dimension: change.value}
            new = {"other_capacities": others}
        if owner == "site":
            sites[subject] = replace(sites[subject], **new)
        elif owner == "vehicle":
            fleet[subject] = replace(fleet[subject], **new)
        elif owner == "security":
            rules = replace(rules, security=replace(rules.security, **new))
        elif owner == "rules":
            rules = replace(rules, **new)
        else:
            new[name] = tuple(lock for lock in getattr(locks, name) if lock != change.value)
            locks = replace(locks, **new)
    return replace(
        problem, sites=tuple(sites.values()), fleet=tuple(fleet.values()), rules=rules, locks=locks
    )
