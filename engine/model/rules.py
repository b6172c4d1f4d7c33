"""The rules that a planner can switch on. `evaluator/rule_checks.py` checks a plan against them."""

from dataclasses import dataclass

from engine.base.errors import InputError
from engine.model.security import Security


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What the whole fleet may do.

    With `reload`, a vehicle makes several trips, loading again at a depot or, unless
    `reload_at_branches` is off, at a branch. That takes `reload_min`, or else the site's own
    service time. With `split`, several visits may share a stop's demand, in whole units.
    `even_hours` accepts some extra cost for days of more equal length.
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
