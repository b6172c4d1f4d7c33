"""One day's planning problem."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

from engine.model.arrivals import ArrivalMemory, memories_of
from engine.model.lock_checks import check_locks
from engine.model.locks import Locks, departures
from engine.model.problem_data import ProblemData
from engine.model.site import Site
from engine.model.vehicle import VehicleType


@dataclass(frozen=True)
class Unserved:
    """A stop that gets no visit, with the reason and what would help.

    In an evaluation, those two are found by trial when one of them is first read.

    Attributes:
        id: The id of the stop.
        label: Its name as a planner sees it.
        reason: Why it is not served, in words for a planner.
        remedy: What to change so that it can be.
    """

    id: str
    label: str
    reason: str
    remedy: str

    def __hash__(self) -> int:
        return hash(self.id)

    def __reduce__(self) -> tuple[type[Self], tuple[str, ...]]:
        return type(self), (self.id, self.label, self.reason, self.remedy)

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> str:
            if name not in ("reason", "remedy"):
                raise AttributeError(f"'Unserved' object has no attribute '{name}'")
            vars(self).update(zip(("reason", "remedy"), self._explain(), strict=True))
            return vars(self)[name]


def explained_later(stop: Site, explain: Callable[[], tuple[str, str]]) -> Unserved:
    """An `Unserved` that calls `explain` for its reason and remedy, once they are needed."""
    unserved = object.__new__(Unserved)
    vars(unserved).update(id=stop.id, label=stop.label, _explain=explain)
    return unserved


def has_rates(fleet: Iterable[VehicleType]) -> bool:
    """Whether any vehicle type costs anything but the default, 1 for each km."""
    return any((van.fixed_cost, van.cost_per_km, van.cost_per_hour) != (0, 1, 0) for van in fleet)


@dataclass(frozen=True, kw_only=True)
class Problem(ProblemData):
    """One day's routing problem. It is immutable: use `dataclasses.replace` for a variant.

    Attributes:
        sites: The depots, the stops and any other branches. With denominations, each ATM gets the
            further demand "cassettes", which a vehicle type may limit.
        fleet: The vehicle types.
        travel: The source of distances and driving times, such as `GreatCircle()`, `Planar()` or
            a `TravelMatrix`.
        rules: The options for the whole fleet. By default there is no splitting, no reloading and
            no security rule.
        locks: The decisions that every plan must keep. By default there are none.
        name: A title for the day, or "".
        set_aside: The stops of the input that could not be used. Every evaluation lists them as
            unserved, so that no plan without them looks complete.
        currency: The currency of the costs and the cash, such as "TRY", or "" if none is known.
            It only labels figures, and nothing is converted.
        load_unit: The unit of the main load dimension, such as "kg", or "" if that is cash.

    Raises:
        InputError: If a site id or a vehicle type's name is repeated; there is no depot or no
            vehicle type; there are over 10,000 stops; a latitude is beyond 90 degrees; a vehicle
            type names a depot that is not one; or the locks name what the problem lacks, or
            contradict each other.
    """

    locks: Locks = Locks()  # noqa: RUF009
    name: str = ""
    set_aside: tuple[Unserved, ...] = ()
    currency: str = ""
    load_unit: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.locks:
            check_locks(self, self.locks)

    @cached_property
    def has_rates(self) -> bool:
        """Whether the fleet has costs of its own. If not, a plan's cost is only its km."""
        return has_rates(self.fleet)

    @cached_property
    def memories(self) -> dict[str, ArrivalMemory]:
        """By stop id, the past arrivals and the times that they bar, for stops that have any."""
        return memories_of(self)

    def vehicle_today(self, vehicle_type: str, name: str = "") -> VehicleType:
        """The vehicle type, with the start and break that a freeze leaves to the vehicle `name`.

        Raises:
            InputError: If the fleet has no such type.
        """
        vehicle, freeze = self.vehicle_type(vehicle_type), self.locks.freeze
        return freeze.hours_left(vehicle, departures(self.locks).get(name)) if freeze else vehicle
