"""One day's planning problem."""

from dataclasses import dataclass
from functools import cached_property

from engine.model.arrivals import ArrivalMemory, memories_of
from engine.model.lock_checks import check_locks
from engine.model.locks import Locks, departures
from engine.model.problem_data import ProblemData
from engine.model.vehicle import VehicleType


@dataclass(frozen=True)
class Unserved:
    """A stop that gets no visit, with the reason and what would help."""

    id: str
    label: str
    reason: str
    remedy: str


@dataclass(frozen=True, kw_only=True)
class Problem(ProblemData):
    """`set_aside` holds the file's unusable rows, so that no plan without them looks complete."""

    locks: Locks = Locks()  # noqa: RUF009
    name: str = ""
    set_aside: tuple[Unserved, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.locks:
            check_locks(self, self.locks)

    @cached_property
    def memories(self) -> dict[str, ArrivalMemory]:
        """By id, for the stops that have past arrivals to keep away from."""
        return memories_of(self)

    def vehicle_today(self, vehicle_type: str, name: str = "") -> VehicleType:
        """The type as it applies to the vehicle of this name, where part of the day is frozen."""
        vehicle, freeze = self.vehicle_type(vehicle_type), self.locks.freeze
        return freeze.hours_left(vehicle, departures(self.locks).get(name)) if freeze else vehicle
