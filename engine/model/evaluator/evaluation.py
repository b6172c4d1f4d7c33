"""The one evaluator. Every time, load, cost and violation that anyone sees comes from here.

It shares no code with the solvers, so that it checks them.
"""

from dataclasses import dataclass, field
from functools import cached_property

from engine.base import notation
from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.ledger import Ledger, ledger_of
from engine.model.evaluator.rule_checks import PLAN_RULES, route_violations
from engine.model.evaluator.unserved import Explainer
from engine.model.evaluator.violation import Violation
from engine.model.evaluator.waits import LONG_WAIT_MIN, LoadedWait, loaded_waits
from engine.model.plan import Plan
from engine.model.problem import Problem, Unserved
from engine.model.times import TOLERANCE_MIN


@dataclass(frozen=True)
class Evaluation:
    """A plan's schedules, loads, costs and broken rules, as `evaluate` returns them.

    Attributes:
        problem: The problem that the plan was evaluated against.
        plan: The plan as it was given.
        journeys: The evaluated routes, in the plan's order. A route with no stop has none.
        unserved: The stops that get no visit, and then the problem's `set_aside`.
        violations: Every way in which the plan breaks a rule or a lock.
        locale: The locale of the figures in its messages.
    """

    problem: Problem
    plan: Plan
    journeys: tuple[Journey, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    locale: str = field(default=notation.DEFAULT_LOCALE, compare=False, repr=False)

    def for_the_reader(self) -> "Evaluation":
        """The evaluation with its messages in the current locale. One that is kept needs this."""
        locale = notation.locale()
        if locale == self.locale or self.feasible:
            return self
        if locale not in self._by_locale:
            self._by_locale[locale] = evaluate(self.problem, self.plan)
        return self._by_locale[locale]

    @cached_property
    def _by_locale(self) -> dict[str, "Evaluation"]:
        return {}

    @property
    def feasible(self) -> bool:
        """Whether the plan serves every stop and breaks no rule."""
        return not self.violations and not self.unserved

    @property
    def cost(self) -> float:
        """The total of the fixed, distance and time costs, in the unit of the fleet's costs."""
        return sum(journey.cost for journey in self.journeys)

    @property
    def distance_km(self) -> float:
        """The km driven by all the vehicles."""
        return sum(journey.distance_km for journey in self.journeys)

    @property
    def hours(self) -> float:
        """The hours of all the crews, each from the start of loading to its return."""
        return sum(journey.timetable.duration_min for journey in self.journeys) / 60

    @property
    def exposure(self) -> float:
        """The largest exposure of any trip: the sum over its legs of cash on board times km."""
        return max((risk for journey in self.journeys for risk in journey.exposures), default=0.0)

    @cached_property
    def ledger(self) -> Ledger:
        """What cash went out of and came into each depot, branch and vehicle."""
        return ledger_of(self.problem, self.journeys)

    @cached_property
    def long_waits(self) -> tuple[LoadedWait, ...]:
        """The waits of over 15 minutes with cash on board."""
        waits = (wait for journey in self.journeys for wait in loaded_waits(journey))
        return tuple(wait for wait in waits if wait.minutes > LONG_WAIT_MIN + TOLERANCE_MIN)

    @cached_property
    def served(self) -> frozenset[str]:
        """The ids of the stops that get a visit."""
        return frozenset(halt.site.id for journey in self.journeys for halt in journey.stops)

    @property
    def stops_served(self) -> int:
        """The number of stops that get a visit. A split stop counts once."""
        return len(self.served)

    @property
    def fill(self) -> float | None:
        """The mean `Journey.fill`, where 1 is full. None if no vehicle in use has a capacity."""
        fills = [fill for journey in self.journeys if (fill := journey.fill) is not None]
        return sum(fills) / len(fills) if fills else None

    @property
    def latest_return_min(self) -> float | None:
        """When the last vehicle is back, in minutes from midnight. None if none goes out."""
        return max((journey.timetable.end_min for journey in self.journeys), default=None)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Schedules and prices every route of a plan, and checks every rule.

    A broken rule is reported as a violation, and is not an error.

    Args:
        problem: The sites, fleet, travel, rules and locks to evaluate against.
        plan: Any plan, from a method or made by hand.

    Returns:
        The plan's times, loads, costs, unserved stops and violations.

    Raises:
        InputError: If the plan does not belong to the problem: it names an unknown site or vehicle
            type, a route does not run from depot to depot, or a stop's quantity is negative or
            not finite. Also if the travel source has no distances for a site.
    """
    evaluated = (evaluate_route(problem, route) for route in plan.routes)
    journeys = tuple(journey for journey in evaluated if journey.stops)
    with notation.of(problem):
        violations = [fault for journey in journeys for fault in route_violations(problem, journey)]
        violations += [fault for rule in PLAN_RULES for fault in rule(problem, journeys)]
        unserved = (*Explainer(problem, plan, journeys, violations).listed(), *problem.set_aside)
    return Evaluation(problem, plan, journeys, unserved, tuple(violations), notation.locale())
