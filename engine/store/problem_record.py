"""A problem as it is stored. The names are those of the public classes, and as lasting."""

from dataclasses import dataclass
from typing import Literal, Self

from engine.model.locks import Locks
from engine.model.problem import Problem, Rules, Unserved
from engine.model.site import Site
from engine.model.vehicle import VehicleType
from engine.travel import GreatCircle, Planar, Rounding, Travel, TravelMatrix


@dataclass(frozen=True)
class TravelRecord:
    """With `km`, a table by the order of the sites. Otherwise, straight lines."""

    surface: Literal["globe", "plane"]
    detour_factor: float = 1.0
    rounding: Rounding = "none"
    km: list[list[float]] | None = None
    minutes: list[list[float]] | None = None

    @classmethod
    def of(cls, problem: Problem) -> Self:
        match travel := problem.travel:
            case GreatCircle():
                return cls("globe", travel.detour_factor, travel.rounding)
            case Planar():
                return cls("plane", rounding=travel.rounding)
        legs = travel.matrix(problem.sites)
        minutes = None if legs.minutes is None else legs.minutes.tolist()
        return cls(
            "globe" if travel.is_geographic else "plane", km=legs.km.tolist(), minutes=minutes
        )

    def travel(self, ids: list[str]) -> Travel:
        if self.km is not None:
            return TravelMatrix(ids, self.km, self.minutes, is_geographic=self.surface == "globe")
        if self.surface == "globe":
            return GreatCircle(detour_factor=self.detour_factor, rounding=self.rounding)
        return Planar(rounding=self.rounding)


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
    def of(cls, problem: Problem) -> Self:
        travel, rest = TravelRecord.of(problem), (problem.rules, problem.locks, problem.set_aside)
        return cls(problem.name, problem.sites, problem.fleet, travel, *rest)

    def problem(self) -> Problem:
        return Problem(
            self.sites,
            self.fleet,
            self.travel.travel([site.id for site in self.sites]),
            rules=self.rules,
            locks=self.locks,
            name=self.name,
            set_aside=self.set_aside,
        )
