"""A broken rule."""

import math
from dataclasses import dataclass

from engine.model.evaluator.journey import Halt, Journey


@dataclass(frozen=True)
class Violation:
    """One way in which a plan breaks a rule.

    Attributes:
        rule: "capacity", "window", "shift", "break", "max_km", "depot", "open_route", "reload",
            "fleet", "duplicate", "quantity", "stock" or "lock". For a security rule, "insured",
            "exposure", "arrival", "keys", "curfew" or "cassettes".
        vehicle: The name of the vehicle. None if the rule is broken by the fleet as a whole.
        id: The id of the site at which the rule is broken. None if there is no one site.
        message: A sentence for a planner.
    """

    rule: str
    vehicle: str | None
    id: str | None
    message: str


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum is over its limit by more than floating-point noise."""
    return value > limit and not math.isclose(value, limit, rel_tol=1e-12, abs_tol=1e-7)


def violation_at(rule: str, journey: Journey, halt: Halt | None, what: str) -> Violation:
    """A violation on this journey. Its message is the vehicle's name followed by `what`."""
    site_id = None if halt is None else halt.site.id
    return Violation(rule, journey.vehicle, site_id, f"{journey.vehicle} {what}.")
