"""One fault of one trial, with what it takes to measure it and to put it in words."""

import math
from dataclasses import dataclass

from engine.model.evaluator.journey import Journey
from engine.model.evaluator.reasons.changes import Change, Setting
from engine.model.evaluator.reasons.trials import Trial, TrialPlan
from engine.model.evaluator.violation import Violation
from engine.model.site import Site
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import VehicleType

Relaxation = list[Change]  # which together would lift a fault


@dataclass(frozen=True)
class Obstacle:
    """A fault in the trial of a stop. A time that many routes share moves by whole `step_min`."""

    plan: TrialPlan
    stop: Site
    trial: Trial
    fault: Violation
    step_min: int

    @property
    def journey(self) -> Journey:
        """The route that breaks the rule. If they do so together, the first."""
        journeys = self.trial.journeys
        return next((each for each in journeys if each.vehicle == self.fault.vehicle), journeys[0])

    @property
    def vehicle(self) -> VehicleType:
        """Its vehicle type, after the trial's changes."""
        return self.trial.problem.vehicle_type(self.journey.vehicle_type.name)

    @property
    def given(self) -> VehicleType:
        """Its vehicle type as the planner gave it."""
        return self.plan.problem.vehicle_type(self.journey.vehicle_type.name)

    @property
    def site(self) -> Site:
        return self.trial.problem.site(self.fault.id or self.stop.id)

    @property
    def of_type(self) -> str:
        """Names the vehicle's type, where the fleet has several."""
        return f" of the type {self.vehicle.name}" if len(self.trial.problem.fleet) > 1 else ""

    @property
    def van(self) -> str:
        """The vehicle that was tried, told apart from any that might do better."""
        has_choice = len(self.trial.problem.depot_pairs(self.vehicle)) > 1
        origin = f" from {self.journey.halts[0].site.label}" if has_choice else ""
        return f"a van{self.of_type}{origin}"

    def if_alone(self, cause: str) -> str:
        """The cause, if the stop was tried on a direct trip. It would be true of no other."""
        return cause if self.trial.placement.kind == "alone" else ""

    def name_of(self, site: Site) -> str:
        return "it" if site.id == self.stop.id else site.label

    def later(self, time_min: float, site: Site | None = None) -> int:
        step_min = 1 if site and site.kind != "depot" else self.step_min
        return math.ceil((time_min - TOLERANCE_MIN / 2) / step_min) * step_min

    def earlier(self, time_min: float, site: Site | None = None) -> int:
        return -self.later(-time_min, site)

    def of_vehicle(self, setting: Setting, value: object, advice: str, cause: str = "") -> Change:
        return Change(setting, self.vehicle.name, value, advice, cause)
