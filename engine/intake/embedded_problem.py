"""A file that brings a whole problem: a benchmark instance, or an exported plan."""

from dataclasses import dataclass, field

from engine.model.locks import Locks
from engine.model.problem import Unserved
from engine.model.rules import Rules
from engine.model.travel import Travel
from engine.model.vehicle import VehicleType
from engine.tables.records import Record
from engine.tables.sheet import Sheet


@dataclass(frozen=True)
class EmbeddedProblem:
    """The parts of a problem that one file holds, with its sites as a sheet.

    An exported plan also gives `records`: its sites were read once before, so their cells are not
    interpreted again.
    """

    sites: Sheet
    fleet: tuple[VehicleType, ...]
    rules: Rules
    travel: Travel
    locks: Locks = field(default_factory=Locks)
    name: str = ""
    set_aside: tuple[Unserved, ...] = ()
    records: list[Record] | None = None
