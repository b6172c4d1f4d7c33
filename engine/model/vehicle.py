"""A type of vehicle: what it carries, what it costs, and when its crew works."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from engine.base.errors import InputError
from engine.model.site import MAIN, Site

BREAK_FROM_MIN, BREAK_UNTIL_MIN = 180, 300  # into the shift, unless the fleet says otherwise


@dataclass(frozen=True)
class VehicleType:
    """Nothing limits or costs unless it is given, except `cost_per_km`.

    With no `count` there are as many as needed. With no `depot` a vehicle may start from any,
    and with no `end_depot` it returns to where it started. The crew works between `start_min` and
    `end_min`, for at most `max_duration_min`, and is paid from the start of loading to its return.
    Its break starts between `break_from_min` and `break_until_min`. Its cash on board stays within
    `insured_limit`, and it `has` the keys and clearances that a site may require.
    """

    name: str = "Van"
    _: KW_ONLY
    count: int | None = None
    capacity: float = math.inf
    other_capacities: Mapping[str, float] = field(default_factory=dict, hash=False)
    fixed_cost: float = 0.0
    cost_per_km: float = 1.0
    cost_per_hour: float = 0.0
    depot: str | None = None
    end_depot: str | None = None
    start_min: float = 0.0
    end_min: float = math.inf
    max_duration_min: float = math.inf
    speed_kmh: float | None = None
    break_min: float = 0.0
    break_from_min: float | None = None
    break_until_min: float | None = None
    max_km: float = math.inf
    insured_limit: float = math.inf
    has: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        costs = (self.fixed_cost, self.cost_per_km, self.cost_per_hour)
        limits = (self.capacity, *self.other_capacities.values(), self.max_km, self.insured_limit)
        faults = {
            "a negative count": self.count is not None and self.count < 0,
            "a count that is not whole": self.count is not None and self.count % 1 != 0,
            "a negative or non-finite cost": not all(0 <= cost < math.inf for cost in costs),
            "a negative limit": not all(limit >= 0 for limit in (*limits, self.max_duration_min)),
            "a text where its keys must be a tuple of names": isinstance(self.has, str),
            "a speed that is not above 0": self.speed_kmh is not None and not self.speed_kmh > 0,
            "a shift that ends before it starts": not 0 <= self.start_min <= self.end_min,
            "a negative or endless break": not 0 <= self.break_min < math.inf,
            "a break window that closes before it opens": self.break_window[0]
            > self.break_window[1],
        }
        for fault, found in faults.items():
            if found:
                raise InputError(f'The vehicle type "{self.name}" has {fault}.')

    @property
    def break_window(self) -> tuple[float, float]:
        opens, closes = self.break_from_min, self.break_until_min
        usual_width = BREAK_UNTIL_MIN - BREAK_FROM_MIN
        if opens is None:
            opens = self.start_min + BREAK_FROM_MIN if closes is None else closes - usual_width
        return opens, opens + usual_width if closes is None else closes

    @property
    def cash_limit(self) -> float:
        return min(self.capacity, self.insured_limit)

    def limit_in(self, dimension: str) -> float:
        """What it has room for, and is insured for."""
        return self.cash_limit if dimension == MAIN else self.capacity_in(dimension)

    def lacks_for(self, site: Site) -> list[str]:
        """Whatever the letter case."""
        return [key for key in site.requires if _caseless(key) not in map(_caseless, self.has)]

    def capacity_in(self, dimension: str) -> float:
        return (
            self.capacity if dimension == MAIN else self.other_capacities.get(dimension, math.inf)
        )


def _caseless(key: str) -> str:
    """Turkish pairs I with ı and İ with i, and English I with i, so all four are one."""
    return key.replace("İ", "i").replace("ı", "i").casefold()
