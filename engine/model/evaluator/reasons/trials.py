"""Tries a few new or changed routes beside a plan's others, by the evaluator's own rules.

A trial sees only the sites and locks of its routes, so its cost does not grow with the problem.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from engine.base.errors import InputError
from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.reasons.changes import TIMES, Change, Setting, with_changes
from engine.model.evaluator.rule_checks import (
    PLAN_RULES,
    cash_loaded,
    fleet,
    hard_violations,
    stock,
)
from engine.model.evaluator.violation import Violation
from engine.model.locks import Locks, fixed_visits, out_of_service
from engine.model.plan import Plan, Route
from engine.model.problem import Problem
from engine.model.pruning import is_delivery

# A stop that was split as too large for any vehicle may be so no longer.
_SIZES = {Setting.CAPACITY, Setting.INSURED, Setting.KEYS}


class Placement(NamedTuple):
    """A way to serve a stop: routes that are new, or that replace those of their vehicles.

    Its kind is "alone" for a direct trip on a further vehicle, "detour" for such a trip by way of
    other sites, "inserted" for a visit in a route of the plan, and "parts" for several visits.
    """

    kind: Literal["alone", "detour", "inserted", "parts"]
    routes: tuple[Route, ...]


@dataclass(frozen=True)
class Trial:
    """A placement as evaluated after some changes. `problem` has the changes, and few sites."""

    placement: Placement
    problem: Problem
    journeys: tuple[Journey, ...]
    faults: tuple[Violation, ...]


class TrialPlan:
    """An evaluated plan, on which placements are tried. What it breaks already is not a fault."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        journeys: Sequence[Journey],
        violations: Sequence[Violation],
    ) -> None:
        self.problem, self.journeys, self.violations = problem, journeys, frozenset(violations)
        # As in `evaluate`, a route with no stop does not go out.
        self._driven = [r for r in plan.routes if any(is_delivery(problem, v) for v in r.visits)]
        self.routes = {route.vehicle: route for route in self._driven}
        self.visits = Counter(halt.site.id for journey in journeys for halt in journey.stops)
        self.cash_loaded = cash_loaded(journeys)
        self._loading_ids = {h.site.id for j in journeys for h in j.halts if h.purpose != "stop"}
        self._split_routes = [
            route for route in self._driven if any(self.visits[v.id] > 1 for v in route.visits)
        ]
        # No stop is left unserved for a repeated arrival, so trials leave that rule out.
        security = replace(problem.rules.security, arrival_gap_min=0.0, past_arrivals={})
        self._rules = replace(problem.rules, security=security)
        has_stocks = any(site.stock is not None for site in problem.sites)
        self._shared_rules = (fleet, stock) if has_stocks else (fleet,)  # all routes add to these
        self._verdicts: dict[tuple[Change, ...], bool] = {}

    def tried(self, placement: Placement, changes: Sequence[Change] = ()) -> Trial:
        """Evaluates the placement. Raises `InputError` if the changes give no valid problem."""
        problem = self._excerpt(placement.routes, changes)
        journeys = tuple(evaluate_route(problem, route) for route in placement.routes)
        return Trial(placement, problem, journeys, self._faults(problem, journeys))

    def withstands(self, changes: Sequence[Change]) -> bool:
        """Whether the plan's own routes break no further rule after these changes."""
        risky = tuple(filter(self._may_upset, changes))
        if risky and risky not in self._verdicts:
            is_for_all = any(change.setting not in _SIZES for change in risky)
            routes = tuple(self._driven if is_for_all else self._split_routes)
            known = {(fault.rule, fault.vehicle, fault.id) for fault in self.violations}
            try:
                faults = self.tried(Placement("inserted", routes), risky).faults
                self._verdicts[risky] = all((f.rule, f.vehicle, f.id) in known for f in faults)
            except InputError:
                self._verdicts[risky] = False
        return not risky or self._verdicts[risky]

    def plan_with(self, placement: Placement) -> Plan:
        tried = {route.vehicle for route in placement.routes}
        return Plan((*(r for r in self._driven if r.vehicle not in tried), *placement.routes))

    def _may_upset(self, change: Change) -> bool:
        if change.setting is Setting.RETURNS:  # each route of the type gets a further leg
            return True
        if change.setting in _SIZES:
            return bool(self._split_routes) and not self.problem.rules.split
        # A time can move a vehicle to another turn of a daily window or curfew, or move its break.
        is_shared = change.setting.owner != "site" or self.visits[change.subject] > 1
        return change.setting in TIMES and (is_shared or change.subject in self._loading_ids)

    def _faults(self, problem: Problem, journeys: Sequence[Journey]) -> tuple[Violation, ...]:
        tried = {journey.vehicle for journey in journeys}
        everyone = [*(other for other in self.journeys if other.vehicle not in tried), *journeys]
        faults = [fault for journey in journeys for fault in hard_violations(problem, journey)]
        for rule in PLAN_RULES:
            for fault in rule(problem, everyone if rule in self._shared_rules else journeys):
                # The rest of a served stop's amount may be on a route that is not tried.
                is_elsewhere = fault.rule == "quantity" and fault.id in self.visits
                if not is_elsewhere and fault not in self.violations:
                    faults.append(fault)
        return tuple(faults)

    def _excerpt(self, routes: Sequence[Route], changes: Sequence[Change]) -> Problem:
        """The changed problem, with no more sites and locks than bear on these routes."""
        ids = {visit.id for route in routes for visit in route.visits}
        locks = _locks_on(self.problem.locks, {route.vehicle for route in routes}, ids)
        ids.update(visit.id for route in fixed_visits(locks).values() for visit in route.visits)
        ids.update(self.cash_loaded, (depot.id for depot in self.problem.depots), *locks.pairs)
        ids.update(change.subject for change in changes if change.setting.owner == "site")
        sites = tuple(map(self.problem.site, sorted(ids)))
        excerpt = replace(self.problem, sites=sites, rules=self._rules, locks=locks)
        return with_changes(excerpt, changes) if changes else excerpt


def _locks_on(locks: Locks, vehicles: set[str], site_ids: set[str]) -> Locks:
    """The locks on these vehicles and sites, and those that keep a vehicle out of service."""
    if not locks:
        return locks
    freeze, kept = locks.freeze, vehicles | out_of_service(locks).keys()
    if freeze:
        on_the_road = (each for each in freeze.departures if each.driven.vehicle in vehicles)
        freeze = replace(freeze, departures=tuple(on_the_road))
    return Locks(
        routes=tuple(route for route in locks.routes if route.vehicle in kept),
        beginnings=tuple(route for route in locks.beginnings if route.vehicle in vehicles),
        pins=tuple(pin for pin in locks.pins if pin.stop in site_ids),
        pairs=tuple(pair for pair in locks.pairs if not site_ids.isdisjoint(pair)),
        freeze=freeze,
    )
