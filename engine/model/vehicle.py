"""A type of vehicle: what it carries, what it costs, and when its crew works."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import count, islice

from engine.base.errors import InputError
from engine.model.site import MAIN, Site

BREAK_FROM_MIN, BREAK_UNTIL_MIN = 180, 300  # into the crew's day, unless the fleet gives times
_MOST_NAMED = 200


@dataclass(frozen=True)
class VehicleType:
    """A type of vehicle in the fleet, with its limits, its costs and its crew's hours.

    Nothing limits or costs unless it is given, except `cost_per_km`. Times of day are minutes from
    midnight. Loads are in the unit of the sites' demands, and costs in any one currency.

    Attributes:
        name: A name that is unique in the fleet.
        count: The number of vehicles. None for as many as are needed.
        capacity: The most on board in the main load dimension.
        other_capacities: The most on board in further load dimensions, by their names. One that
            is not named has no limit.
        fixed_cost: The cost of each vehicle that goes out.
        cost_per_km: The cost of each km driven.
        cost_per_hour: The cost of each hour from the start of loading to the return.
        depot: The id of the depot that it starts from. None for any depot.
        end_depot: The id of the depot that it ends at. None for the one that it started from.
        start_min: The earliest time at which loading may start.
        end_min: The time by which it must be back.
        max_duration_min: The most minutes from the start of loading to the return.
        speed_kmh: Its speed in km/h, used where the travel source has no driving times. None for
            35 on a map, and 60 on a plane.
        break_min: The length of the crew's break in minutes, or 0 for none. With neither of the
            next two, it starts 3 to 5 hours after the crew sets out, and a day of up to 5 hours
            owes none. With either, it is owed if the crew would be out when its window closes.
        break_from_min: The earliest start of the break. None for 2 hours before the latest.
        break_until_min: The latest start of the break. None for 2 hours after the earliest.
        max_km: The most km in a day.
        insured_limit: The most cash on board, which is the main load dimension.
        has: The keys and clearances that it carries, for sites that require them.
        returns: Whether it drives back to a depot. If not, its route is open: the day ends at its
            last stop, and it collects nothing. A plan still lists an end depot for it, but the leg
            to there has no km and takes no time.
        crew: Who drives it. A crew's sheet shows this only if `count` is 1.
        plate: Its number plate, which a sheet shows on the same terms.

    Raises:
        InputError: If `count` is negative or not whole, a cost or `break_min` is negative or not
            finite, a limit or `start_min` is negative, `has` is a single text, the speed is not
            above 0, the shift or the break window ends before it starts, or it has an `end_depot`
            and does not return.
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
    returns: bool = True
    crew: str = ""
    plate: str = ""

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
            "an end depot, but does not return": self.end_depot is not None and not self.returns,
            "a negative or endless break": not 0 <= self.break_min < math.inf,
            "a break window that closes before it opens": self.break_window[0]
            > self.break_window[1],
        }
        for fault, found in faults.items():
            if found:
                raise InputError(f'The vehicle type "{self.name}" has {fault}.')

    @property
    def has_fixed_break(self) -> bool:
        """Whether the break goes by clock times, and not by when the crew sets out."""
        return self.break_from_min is not None or self.break_until_min is not None

    @property
    def break_window(self) -> tuple[float, float]:
        """`break_window_from` for a crew that sets out at the start of its shift."""
        return self.break_window_from(self.start_min)

    def break_window_from(self, start_min: float) -> tuple[float, float]:
        """The earliest and latest start of the break, for a crew that sets out at this time."""
        opens, closes = self.break_from_min, self.break_until_min
        usual_width = BREAK_UNTIL_MIN - BREAK_FROM_MIN
        if opens is None:
            opens = start_min + BREAK_FROM_MIN if closes is None else closes - usual_width
        return opens, opens + usual_width if closes is None else closes

    @property
    def crew_and_plate(self) -> tuple[str, str]:
        """Its `crew` and `plate` if it stands for one vehicle. Of several, nobody knows whose."""
        return (self.crew, self.plate) if self.count == 1 else ("", "")

    @property
    def cash_limit(self) -> float:
        """The most cash on board: the lower of `capacity` and `insured_limit`."""
        return min(self.capacity, self.insured_limit)

    def limit_in(self, dimension: str) -> float:
        """The most on board in this load dimension, by both capacity and insurance."""
        return self.cash_limit if dimension == MAIN else self.capacity_in(dimension)

    def lacks_for(self, site: Site) -> list[str]:
        """The keys and clearances that the site requires and it lacks. Letter case is ignored."""
        return [key for key in site.requires if _caseless(key) not in map(_caseless, self.has)]

    def capacity_in(self, dimension: str) -> float:
        """The capacity in this load dimension, or infinity. The main dimension is named ""."""
        return (
            self.capacity if dimension == MAIN else self.other_capacities.get(dimension, math.inf)
        )


def vehicle_names(fleet: Sequence[VehicleType], vehicle: VehicleType) -> Iterator[str]:
    """The names for the vehicles of this type, without end: `Van 1`, `Van 2` and so on.

    A row that stands for one vehicle among others, such as a number plate, needs no number.
    """
    if vehicle.count == 1 and len(fleet) > 1:
        yield vehicle.name
    yield from (f"{vehicle.name} {number}" for number in count(1))


def named_vehicles(fleet: Sequence[VehicleType]) -> dict[str, VehicleType]:
    """By name, the type of each vehicle of the fleet. Only the first 200 of a type are named."""
    return {
        name: vehicle
        for vehicle in fleet
        for name in islice(
            vehicle_names(fleet, vehicle),
            _MOST_NAMED if vehicle.count is None else min(vehicle.count, _MOST_NAMED),
        )
    }


def _caseless(key: str) -> str:
    """Folds case. Turkish pairs I with ı and İ with i, and English I with i, so all are one."""
    return key.replace("İ", "i").replace("ı", "i").casefold()
