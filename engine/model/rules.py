"""The rules that a planner can switch on. `evaluator/rule_checks.py` checks a plan against them."""

from dataclasses import dataclass

from engine.base.errors import InputError
from engine.model.security import Security


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The options that apply to the whole fleet.

    Attributes:
        split: Whether several visits may share a stop's demand, in whole units. A demand above
            every vehicle's capacity is split even without it.
        even_hours: Whether to accept some extra cost for days of more equal length.
        reload: Whether a vehicle may make several trips, loading again between them.
        reload_at_branches: With `reload`, whether it may load at a branch as well as at a depot.
        reload_min: The minutes that a reload takes. None takes the site's own `service_min`.
        security: The security rules, which are all off by default.

    Raises:
        InputError: If `reload_min` is negative or not finite.
    """

    split: bool = False
    even_hours: bool = False
    reload: bool = False
    reload_at_branches: bool = True
    reload_min: float | None = None
    security: Security = Security()  # noqa: RUF009

    def __post_init__(self) -> None:
        if self.reload_min is not None and not 0 <= self.reload_min < float("inf"):
            raise InputError("The time to reload must be 0 minutes or more.")
