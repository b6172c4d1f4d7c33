"""Why a stop is on no route, and what would help. Both are found by trial.

The stop is placed in the plan in many ways, with every other stop left where it is. The reason is
what the most promising placement breaks, and a remedy is a change after which one breaks nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

import numpy as np

from engine.base import notation
from engine.base.wording import cash, listed, number
from engine.model.evaluator.journey import Journey
from engine.model.evaluator.reasons.changes import Change, Setting
from engine.model.evaluator.reasons.placements import Placements
from engine.model.evaluator.reasons.remedies import INDIRECT, Remedy, find_remedies
from engine.model.evaluator.reasons.trials import Placement, Trial, TrialPlan
from engine.model.evaluator.violation import Violation
from engine.model.plan import Plan
from engine.model.problem import Problem, Unserved, explained_later
from engine.model.site import Site

# The unserved stops share the trials equally, so that none depends on which was read first.
_TRIALS_PER_PLAN, _FEWEST_TRIALS, _MOST_TRIALS = 400, 2, 60
# A new shift or curfew is tried on every route. In a large plan, stops share a rounder time.
_LARGE_PLAN, _ROUND_MIN = 10_000, 15  # served stops times unserved stops
_NOT_ALLOWED = ("fleet", "reload", "duplicate")


@dataclass(frozen=True)
class Explanation:
    """Why a stop is unserved, and the remedies, each of which is enough.

    If the stop fits in the plan as it is, there is one remedy, and it has no changes.
    """

    reason: str
    remedies: tuple[Remedy, ...]

    @property
    def advice(self) -> str:
        """The remedies in words."""
        if not self.remedies:
            return "No simple change lets it in. Check its position, amounts and times."
        words = ". Or ".join(each.advice or "give it to a van, or solve" for each in self.remedies)
        return f"{words[0].upper()}{words[1:]}."


@dataclass(frozen=True)
class Explainer:
    """Explains the unserved stops of one evaluated plan. It does no work until it is asked."""

    problem: Problem
    plan: Plan
    journeys: Sequence[Journey] = ()
    violations: Sequence[Violation] = ()

    @cached_property
    def unserved(self) -> list[Site]:
        served = {halt.site.id for journey in self.journeys for halt in journey.stops}
        return [stop for stop in self.problem.stops if stop.id not in served]

    def listed(self) -> list[Unserved]:
        """The unserved stops. Raises `InputError` now, not later, if one has no distances."""
        if self.unserved:
            first = np.zeros(1, np.intp)
            self.problem.travel.between([*self.problem.depots, *self.unserved], first, first)
        in_words = notation.bind(self._in_words)  # whoever reads it first
        return [explained_later(stop, partial(in_words, stop)) for stop in self.unserved]

    def explain(self, stop: Site) -> Explanation:
        trials = self._trials(stop)
        if not trials[-1].faults:
            placement = trials[-1].placement
            return Explanation(self._fits(stop, placement), (Remedy(placement),))
        is_large = len(self._trial_plan.visits) * len(self.unserved) > _LARGE_PLAN
        step_min = _ROUND_MIN if is_large else 1
        remedies = find_remedies(self._trial_plan, stop, trials, self._budget, step_min)
        shortest = (each for each in remedies if len(each.changes) == len(remedies[0].changes))
        return Explanation(self._reason(stop, trials, remedies), tuple(shortest))

    def fits(self, stop: Site) -> bool:
        """Whether some placement of the stop breaks no rule."""
        return not self._trials(stop)[-1].faults

    def plan_with(self, remedy: Remedy) -> Plan:
        """The plan that serves the stop too, once the remedy's changes are made."""
        return self._trial_plan.plan_with(remedy.placement)

    def _in_words(self, stop: Site) -> tuple[str, str]:
        explanation = self.explain(stop)
        return explanation.reason, explanation.advice

    def _trials(self, stop: Site) -> list[Trial]:
        """Tries placements until one breaks no rule, or the budget is spent."""
        trials = []
        others = self._placements.others(stop, self._budget)
        for placement in chain(self._placements.direct(stop), others):
            trials.append(self._trial_plan.tried(placement))
            if not trials[-1].faults:
                break
        return trials

    def _fits(self, stop: Site, placement: Placement) -> str:
        route, *_ = placement.routes
        if placement.kind == "alone":
            how = "a van is free"
        elif placement.kind == "inserted":
            how = f"{route.vehicle} can fit it in"
        elif placement.kind == "parts":
            how = f"it fits in {number(_visits_to(stop, placement))} parts"
        else:
            how = f"a free van can serve it by way of {self._way(stop, placement)}"
        return f"It is on no route, though {how}."

    def _reason(self, stop: Site, trials: Sequence[Trial], remedies: Sequence[Remedy]) -> str:
        """What the best remedy lifts and, if that names no limit, the limit that it gets round."""
        if not remedies:
            return " ".join(self._nearest_miss(stop, trials))
        best, *others = remedies
        sentences = self._causes(stop, best.placement, best.changes)
        if one_more := next((each for each in remedies if each.settings == {Setting.COUNT}), None):
            if too_many := self._too_many_loads(stop, one_more.placement):
                return too_many
            if self._placements.is_fleet_full(stop):
                sentences = ["The fleet is full.", *([] if best is one_more else sentences)]
        if best.settings <= INDIRECT:
            if direct := next((each for each in others if each.settings - INDIRECT), None):
                limits = [change for change in direct.changes if change.setting not in INDIRECT]
                sentences += self._causes(stop, direct.placement, limits)
            elif best is one_more and any(t.placement.kind == "inserted" for t in trials):
                sentences += self._nearest_miss(stop, trials)
        return " ".join(dict.fromkeys(sentences))

    def _too_many_loads(self, stop: Site, placement: Placement) -> str:
        """The reason, if the placement has the fewest loads of an oversize stop. Otherwise ""."""
        vehicle = self.problem.vehicle_type(placement.routes[0].vehicle_type)
        loads, most = _visits_to(stop, placement), self.problem.most_units(vehicle, stop)
        if not self.problem.is_oversize(stop) or (loads - 1) * most >= stop.order_size:
            return ""
        return (
            f"It is too large for any van, and the fleet cannot bring the {number(loads)} loads "
            f"of up to {cash(most)} that it needs."
        )

    def _causes(self, stop: Site, placement: Placement, changes: Sequence[Change]) -> list[str]:
        faults = [change.fault for change in changes if change.fault and not change.cause]
        own = [change.cause for change in changes if change.cause]
        return [*self._as_tried(stop, placement, list(dict.fromkeys(faults))), *own]

    def _nearest_miss(self, stop: Site, trials: Sequence[Trial]) -> list[str]:
        """What the trial with the fewest faults breaks, if possible one that there is a van for."""
        allowed = [t for t in trials if not any(fault.rule in _NOT_ALLOWED for fault in t.faults)]
        nearest = min(allowed or trials, key=lambda trial: len(trial.faults))
        return self._as_tried(stop, nearest.placement, nearest.faults[:2])

    def _as_tried(self, stop: Site, placement: Placement, faults: Sequence[Violation]) -> list[str]:
        """The faults' messages, of which the first says what was tried."""
        if not faults:
            return []
        tried = {
            "alone": "On a trip of its own",
            "detour": f"By way of {self._way(stop, placement)}",
            "inserted": "With it",
            "parts": f"With it in {number(_visits_to(stop, placement))} parts",
        }
        first, *others = (fault.message for fault in faults)
        return [f"{tried[placement.kind]}, {first}", *others]

    def _way(self, stop: Site, placement: Placement) -> str:
        visits = placement.routes[0].visits[1:-1]
        return listed(self.problem.site(visit.id).label for visit in visits if visit.id != stop.id)

    @cached_property
    def _budget(self) -> int:
        """The trials that a stop gets beyond its direct trips, and again to find its remedies."""
        return min(_MOST_TRIALS, max(_FEWEST_TRIALS, _TRIALS_PER_PLAN // len(self.unserved)))

    @cached_property
    def _trial_plan(self) -> TrialPlan:
        return TrialPlan(self.problem, self.plan, self.journeys, self.violations)

    @cached_property
    def _placements(self) -> Placements:
        return Placements(self._trial_plan, self.unserved)


def _visits_to(stop: Site, placement: Placement) -> int:
    return sum(visit.id == stop.id for route in placement.routes for visit in route.visits)
