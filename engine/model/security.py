"""What a security officer asks of every van. Each rule is off by default."""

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
    """Cash is the plain `demand` and `pickup`. Times are minutes from midnight.

    `risk_limit` bounds each trip's exposure: the sum over its legs of cash on board times km.
    Work at every stop ends by `curfew_min`. A crew carries up to `pavement_limit` on one walk from
    the van, and each further walk takes `walk_min`. Work at a stop starts at least
    `arrival_gap_min` from each of the first `arrivals_remembered` of its `past_arrivals`, which
    are by site id, the latest first. With `denominations`, an ATM's cash goes into cassettes, of
    which it holds `slots` unless it has its own number.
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

    def __post_init__(self) -> None:
        most = MOST_REMEMBERED
        past = (time for times in self.past_arrivals.values() for time in times)
        faults = {
            "The exposure limit must be 0 or more.": self.risk_limit >= 0,
            "The curfew must be a time of day.": self.curfew_min >= 0,
            "The pavement limit must be above 0.": self.pavement_limit > 0,
            "A further walk takes 0 minutes or more.": 0 <= self.walk_min < math.inf,
            "Arrivals can be kept 0 to 720 minutes apart.": 0 <= self.arrival_gap_min <= 720,
            f"From 1 to {most} arrivals can be remembered.": 1 <= self.arrivals_remembered <= most,
            "A past arrival must be a time of day.": all(0 <= time < math.inf for time in past),
        }
        for cause in (cause for cause, holds in faults.items() if not holds):
            raise InputError(cause)
        check_denominations(self.denominations)
        check_slots(self.slots)

    def walks(self, stop: Site, share: float = 1.0) -> int:
        """For this share of its cash. A walk takes a delivery in, and brings a pickup back."""
        carried = max(stop.demand, stop.pickup) * share
        return max(1, math.ceil(carried / self.pavement_limit - _WALK_MARGIN))

    def service_min(self, stop: Site, share: float = 1.0) -> float:
        return stop.service_min + self.walk_min * (self.walks(stop, share) - 1)

    def remembered(self, stop: Site) -> tuple[float, ...]:
        past = self.past_arrivals.get(stop.id, ()) if self.arrival_gap_min else ()
        return past[: self.arrivals_remembered]

    def takes_cassettes(self, site: Site) -> bool:
        """Other sites get their notes in bags."""
        return bool(self.denominations) and site.kind == "atm"

    def slots_at(self, site: Site) -> int:
        return site.slots or self.slots
