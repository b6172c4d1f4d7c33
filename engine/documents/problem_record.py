"""A problem as it is stored. The names are those of the public classes, and as lasting."""

from dataclasses import dataclass
from typing import Self

from engine.documents.travel_record import TravelRecord
from engine.model.locks import Locks
from engine.model.problem import Problem, Unserved
from engine.model.rules import Rules
from engine.model.site import Site
from engine.model.vehicle import VehicleType


@dataclass(frozen=True)
class ProblemRecord:
    name: str
    sites: tuple[Site, ...]
    fleet: tuple[VehicleType, ...]
    travel: TravelRecord
    rules: Rules
    locks: Locks
    set_aside: tuple[Unserved, ...]

    @classmethod
    def of(cls, problem: Problem, travel: TravelRecord | None = None) -> Self:
        rest = (travel or TravelRecord.of(problem), problem.rules, problem.locks, problem.set_aside)
        return cls(problem.name, problem.sites, problem.fleet, *rest)

    @classmethod
    def kept(cls, problem: Problem) -> Self:
        return cls.of(problem, TravelRecord.kept(problem))

    def problem(self) -> Problem:
        return Problem(
            self.sites,
            self.fleet,
            self.travel.travel(self.sites),
            rules=self.rules,
            locks=self.locks,
            name=self.name,
            set_aside=self.set_aside,
        )
