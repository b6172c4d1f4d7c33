"""A broken rule."""

import math
from dataclasses import dataclass

from engine.model.evaluator.journey import Halt, Journey


@dataclass(frozen=True)
class Violation:
    """`id` is the site at which the rule breaks, where there is one."""

    rule: str
    vehicle: str | None
    id: str | None
    message: str


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum is over its limit by more than floating-point noise."""
    return value > limit and not math.isclose(value, limit, rel_tol=1e-12, abs_tol=1e-7)


def violation_at(rule: str, journey: Journey, halt: Halt | None, what: str) -> Violation:
    site_id = None if halt is None else halt.site.id
    return Violation(rule, journey.vehicle, site_id, f"{journey.vehicle} {what}.")
