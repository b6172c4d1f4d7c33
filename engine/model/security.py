"""The settings of the security rules. `evaluator/security_checks.py` checks a plan against them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.base.errors import InputError
from engine.model.cassettes import Denomination, check_denominations, check_slots
from engine.model.site import Site

MOST_REMEMBERED = 10
_WALK_MARGIN = 1e-9  # of a walk, so that an amount right at the limit takes one


@dataclass(frozen=True, kw_only=True)
class Security:
    """The security rules for every vehicle. Each is off by default.

    Cash is the sites' plain `demand` and `pickup`. Times of day are minutes from midnight.

    Attributes:
        risk_limit: The most exposure of one trip: the sum over its legs of cash on board times km.
        curfew_min: The time by which work at every stop must end.
        is_curfew_daily: Whether the curfew comes round every day, so that each vehicle meets the
            first after its shift starts. Otherwise it is absolute.
        pavement_limit: The most cash that a crew carries on one walk from the vehicle.
        walk_min: The minutes that each walk after the first adds to the service.
        arrival_gap_min: The least minutes between the start of work at a stop and each of its
            remembered arrivals, up to 720. With 0, past arrivals are ignored.
        arrivals_remembered: How many of a stop's latest arrivals count, from 1 to 10.
        past_arrivals: By site id, the times at which work started on earlier days, latest first.
        denominations: Up to 6 banknotes. With any, an ATM's cash goes into cassettes.
        slots: The cassettes that an ATM holds unless it has its own number, from 1 to 10.

    Raises:
        InputError: If a limit or a time is negative, `pavement_limit` is 0, `walk_min` or a past
            arrival is not finite, a number is outside the range given above, or two denominations
            have the same value.
    """

    risk_limit: float = math.inf
    curfew_min: float = math.inf
    pavement_limit: float = math.inf
    walk_min: float = 5.0
    arrival_gap_min: float = 0.0
    arrivals_remembered: int = 3
    past_arrivals: Mapping[str, tuple[float, ...]] = field(default_factory=dict, hash=False)
    denominations: tuple[Denomination, ...] = ()
    slots: int = 4
    is_curfew_daily: bool = False

    def __post_init__(self) -> None:
        most = MOST_REMEMBERED
        past = (time for times in self.past_arrivals.values() for time in times)
        checks = {
            "The exposure limit must be 0 or more.": self.risk_limit >= 0,
            "The curfew must be a time of day.": self.curfew_min >= 0,
            "The pavement limit must be above 0.": self.pavement_limit > 0,
            "A further walk takes 0 minutes or more.": 0 <= self.walk_min < math.inf,
            "Arrivals can be kept 0 to 720 minutes apart.": 0 <= self.arrival_gap_min <= 720,
            f"From 1 to {most} arrivals can be remembered.": 1 <= self.arrivals_remembered <= most,
            "A past arrival must be a time of day.": all(0 <= time < math.inf for time in past),
        }
        for cause, holds in checks.items():
            if not holds:
                raise InputError(cause)
        check_denominations(self.denominations)
        check_slots(self.slots)

    def walks(self, stop: Site, share: float = 1.0) -> int:
        """The number of walks, at least 1, for this share (0 to 1) of the stop's cash.

        One walk takes a delivery in and brings a pickup back.
        """
        carried = max(stop.demand, stop.pickup) * share
        return max(1, math.ceil(carried / self.pavement_limit - _WALK_MARGIN))

    def service_min(self, stop: Site, share: float = 1.0) -> float:
        """The minutes of service for this share (0 to 1) of the stop's cash, with its walks."""
        return stop.service_min + self.walk_min * (self.walks(stop, share) - 1)

    def remembered(self, stop: Site) -> tuple[float, ...]:
        """The stop's past arrivals that count, in minutes from midnight, the latest first."""
        past = self.past_arrivals.get(stop.id, ()) if self.arrival_gap_min else ()
        return past[: self.arrivals_remembered]

    def takes_cassettes(self, site: Site) -> bool:
        """Whether the site's cash goes into cassettes. Sites other than ATMs get theirs in bags."""
        return bool(self.denominations) and site.kind == "atm"

    def slots_at(self, site: Site) -> int:
        """The number of cassettes that this ATM holds."""
        return site.slots or self.slots
