"""A problem as it is stored. The field names are those of the public classes, and as stable."""

from dataclasses import dataclass
from typing import Self

from engine.documents.travel_record import TravelRecord
from engine.documents.upgrading import with_known_loadings
from engine.model.locks import Locks
from engine.model.problem import Problem, Unserved
from engine.model.rules import Rules
from engine.model.site import Site
from engine.model.vehicle import VehicleType


@dataclass(frozen=True)
class ProblemRecord:
    """The fields of a `Problem`, with its travel source as a record that can be written as JSON."""

    name: str
    sites: tuple[Site, ...]
    fleet: tuple[VehicleType, ...]
    travel: TravelRecord
    rules: Rules
    locks: Locks
    set_aside: tuple[Unserved, ...]
    currency: str = ""
    load_unit: str = ""

    @classmethod
    def of(cls, problem: Problem, travel: TravelRecord | None = None) -> Self:
        """The problem's record. Its travel is `TravelRecord.of(problem)` unless one is given."""
        rest = (travel or TravelRecord.of(problem), problem.rules, problem.locks, problem.set_aside)
        units = problem.currency, problem.load_unit
        return cls(problem.name, problem.sites, problem.fleet, *rest, *units)

    @classmethod
    def for_database(cls, problem: Problem) -> Self:
        """The record for the database. Writes any roads and measured legs to the data folder."""
        return cls.of(problem, TravelRecord.for_database(problem))

    def problem(self) -> Problem:
        """Rebuilds the problem."""
        problem = Problem(
            self.sites,
            self.fleet,
            self.travel.travel(self.sites),
            rules=self.rules,
            locks=self.locks,
            name=self.name,
            set_aside=self.set_aside,
            currency=self.currency,
            load_unit=self.load_unit,
        )
        return with_known_loadings(problem)
