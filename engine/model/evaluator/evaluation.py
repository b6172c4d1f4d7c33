"""The one evaluator. Every time, load, cost and violation that anyone sees comes from here.

It shares no code with the solvers, so that it checks them.
"""

from dataclasses import dataclass
from functools import cached_property

from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.rule_checks import PLAN_RULES, route_violations
from engine.model.evaluator.unserved import explain_unserved
from engine.model.evaluator.violation import Violation
from engine.model.plan import Plan
from engine.model.problem import Problem, Unserved


@dataclass(frozen=True)
class Evaluation:
    """A plan as it turns out. `journeys` has an entry for each route that has a stop."""

    problem: Problem
    plan: Plan
    journeys: tuple[Journey, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations and not self.unserved

    @property
    def cost(self) -> float:
        return sum(journey.cost for journey in self.journeys)

    @property
    def distance_km(self) -> float:
        return sum(journey.distance_km for journey in self.journeys)

    @property
    def hours(self) -> float:
        return sum(journey.timetable.duration_min for journey in self.journeys) / 60

    @property
    def exposure(self) -> float:
        """Of the most exposed trip: the sum over its legs of cash on board times km."""
        return max((risk for journey in self.journeys for risk in journey.exposures), default=0.0)

    @cached_property
    def served(self) -> frozenset[str]:
        """The ids of the stops that get a visit."""
        return frozenset(halt.site.id for journey in self.journeys for halt in journey.stops)

    @property
    def stops_served(self) -> int:
        return len(self.served)

    @property
    def fill(self) -> float | None:
        """How full the vans are on average, or None when no capacity is set."""
        fills = [fill for journey in self.journeys if (fill := journey.fill) is not None]
        return sum(fills) / len(fills) if fills else None

    @property
    def latest_return_min(self) -> float | None:
        return max((journey.timetable.end_min for journey in self.journeys), default=None)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Follows every route and checks every rule.

    A broken rule is a violation. Only a plan that does not belong to the problem (an unknown site
    or vehicle type, a route that does not run from depot to depot) raises `InputError`.
    """
    followed = (evaluate_route(problem, route) for route in plan.routes)
    journeys = tuple(journey for journey in followed if journey.stops)
    violations = [fault for journey in journeys for fault in route_violations(problem, journey)]
    violations += [fault for rule in PLAN_RULES for fault in rule(problem, journeys)]
    served = {halt.site.id for journey in journeys for halt in journey.stops}
    unserved = [
        explain_unserved(problem, stop, journeys) for stop in problem.stops if stop.id not in served
    ]
    return Evaluation(problem, plan, journeys, (*unserved, *problem.set_aside), tuple(violations))
