"""A descent on risk, over the changes that the evaluator finds to cost the same."""

from collections import Counter, deque
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.rule_checks import PLAN_RULES, route_violations, stock
from engine.model.evaluator.security_checks import ARRIVAL
from engine.model.locks import fixed_visits
from engine.model.plan import Plan, Route
from engine.model.problem import Problem
from engine.solvers.safety.risk import NOISE, Risk, is_tie
from engine.solvers.safety.screening import MOST_VISITS, RiskScreen

RouteIndices = tuple[int, ...]  # the indices of one route, or of two that may exchange stops

# Work is counted in visits that are screened or evaluated, and never by the clock, so that a
# seeded solve can be repeated.
_BASE_WORK, _WORK_PER_VISIT = 1500, 8
_WORK_PER_STEP = 8  # what a screening or an evaluation takes, however short the route
_MOST_CHANGES, _MOST_SCREENED_VISITS = 200, 20_000  # in one screening
_MOST_EXCHANGING, _PARTNERS = 20, 3  # the most exposed routes, and the neighbours of each


def safest(problem: Problem, plan: Plan) -> Plan:
    """The plan, changed only in ways that keep its cost and lower its `Risk`.

    It uses the same vehicles, serves the same stops and breaks no further rule. It is never made
    cheaper either, so that a method's cost stays its own.
    """
    descent = _RiskDescent(problem, plan)
    descent.rearrange_each_route()
    descent.exchange_between_routes()
    return Plan(tuple(descent.routes.values()))


class _RiskDescent:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.routes = dict(enumerate(plan.routes))
        self._problem = problem
        journeys = enumerate(evaluate_route(problem, route) for route in plan.routes)
        self._journeys = {index: journey for index, journey in journeys if journey.stops}
        self._risks = {index: Risk.of([journey]) for index, journey in self._journeys.items()}
        self._exposures = np.zeros(len(plan.routes))
        self._exposures[list(self._risks)] = [risk.worst_exposure for risk in self._risks.values()]
        self._locked = {name: len(r.visits) for name, r in fixed_visits(problem.locks).items()}
        self._refused: set[tuple[Route, ...]] = set()
        self._work_left = 0.0

    def rearrange_each_route(self) -> None:
        """Each route gets its share of the work, and what the ones before it have left."""
        for index in (indices := self._most_exposed_first()):
            self._work_left = max(0.0, self._work_left) + _BASE_WORK / len(indices)
            self._work_left += _WORK_PER_VISIT * len(self.routes[index].visits)
            while self._improve((index,)):
                pass

    def exchange_between_routes(self) -> None:
        """Spends the work that is left."""
        self._work_left += _BASE_WORK / 2
        groups = deque(dict.fromkeys(self._neighbouring_pairs()))
        while groups and self._work_left > 0:
            if self._improve(group := groups.popleft()):
                groups.extendleft(dict.fromkeys([group, *((index,) for index in group)]))

    def _most_exposed_first(self) -> list[int]:
        """The routes that are not locked to their end."""
        free = (i for i in self._journeys if self._fixed(i) < len(self.routes[i].visits))
        return sorted(free, key=lambda index: -self._exposures[index])

    def _fixed(self, index: int) -> int:
        return self._locked.get(self.routes[index].vehicle, 1)

    def _neighbouring_pairs(self) -> Iterator[RouteIndices]:
        """The most exposed routes, each with those whose middle stop is nearest to its own."""
        indices = [
            i for i in self._most_exposed_first() if len(self.routes[i].visits) < MOST_VISITS
        ]
        middles = [(stops := self._journeys[i].stops)[len(stops) // 2].site for i in indices]
        rows = np.arange(len(indices))
        km = self._problem.travel.between(middles, rows[:_MOST_EXCHANGING, np.newaxis], rows).km
        for index, nearest in zip(indices, np.argsort(km, kind="stable"), strict=False):
            partners = (indices[row] for row in nearest[: _PARTNERS + 1] if indices[row] != index)
            yield from ((min(index, other), max(index, other)) for other in partners)

    def _improve(self, group: RouteIndices) -> bool:
        """Makes the most promising change that the evaluator confirms, if there is one."""
        if self._work_left <= 0:
            return False
        old, routes = [self._journeys[i] for i in group], [self.routes[i] for i in group]
        visits = sum(len(route.visits) for route in routes)
        elsewhere = float(np.delete(self._exposures, group).max(initial=0.0))
        risk, locked = Risk.total(self._risks[i] for i in group), list(map(self._fixed, group))
        screen = RiskScreen(self._problem, routes, old, locked, risk.idle_cash)
        self._work_left -= _WORK_PER_STEP + visits
        most = max(1, min(_MOST_CHANGES, _MOST_SCREENED_VISITS // visits))
        for changed in screen.proposals(elsewhere, most):
            if changed in self._refused:
                continue
            self._work_left -= _WORK_PER_STEP + visits
            new = [evaluate_route(self._problem, route) for route in changed]
            risks = [Risk.of([journey]) for journey in new]
            is_safer = Risk.total(risks).beside(elsewhere).is_below(risk.beside(elsewhere))
            if is_safer and self._is_no_worse(group, new):
                self.routes.update(zip(group, changed, strict=True))
                self._journeys.update(zip(group, new, strict=True))
                self._risks.update(zip(group, risks, strict=True))
                self._exposures[list(group)] = [each.worst_exposure for each in risks]
                return True
            self._refused.add(changed)
            if self._work_left <= 0:
                break
        return False

    def _is_no_worse(self, group: RouteIndices, new: Sequence[Journey]) -> bool:
        """Whether the new routes cost the same, break no further rule and keep hours as even."""
        old = [self._journeys[index] for index in group]
        if not is_tie(sum(journey.cost for journey in new), sum(journey.cost for journey in old)):
            return False
        if (faults := self._faults(new)) and not faults <= self._faults(old):
            return False
        problem, before = self._problem, list(self._journeys.values())
        after = list((self._journeys | dict(zip(group, new, strict=True))).values())
        if problem.rules.even_hours and _unevenness(after) > _unevenness(before) + NOISE:
            return False
        # A stock is the one limit that these routes share with the others.
        return not problem.limited_sources or {*stock(problem, after)} <= {*stock(problem, before)}

    def _faults(self, journeys: Sequence[Journey]) -> Counter[Hashable]:
        """The violations of a plan of just these routes. A repeated arrival may move in time."""
        found = [fault for each in journeys for fault in route_violations(self._problem, each)]
        found += [fault for rule in PLAN_RULES for fault in rule(self._problem, journeys)]
        return Counter(fault.id if fault.rule == ARRIVAL else fault for fault in found)


def _unevenness(journeys: Sequence[Journey]) -> float:
    return float(np.var([journey.timetable.duration_min for journey in journeys]))
