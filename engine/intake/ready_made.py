"""A file that brings a whole problem: a benchmark instance, or an exported plan."""

from dataclasses import dataclass, field

from engine.intake.records import Record
from engine.intake.sheet import Sheet
from engine.model.locks import Locks
from engine.model.problem import Rules, Unserved
from engine.model.vehicle import VehicleType
from engine.travel import Travel


@dataclass(frozen=True)
class ReadyMade:
    """`records` are given where the sites were read once before, and are not in doubt again."""

    sites: Sheet
    fleet: tuple[VehicleType, ...]
    rules: Rules
    travel: Travel
    locks: Locks = field(default_factory=Locks)
    name: str = ""
    set_aside: tuple[Unserved, ...] = ()
    records: list[Record] | None = None
