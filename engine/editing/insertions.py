"""Finds the best insertions of a visit: shortlisted by detour, then priced by the evaluator."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.editing.roster import InsertionPlace, Roster, VisitRef, relocated
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import pairs, pins, route_violations
from engine.model.evaluator.violation import Violation
from engine.model.locks import fixed_visits, whole_routes
from engine.model.plan import Route, Visit
from engine.model.site import Site

_EXTRA_ROUTES = 3  # tried beyond those asked for, since the shortest detour may not cost least
_PLACES_PER_ROUTE = 3
_MOST_PLACES_PER_ROUTE = 40
_LOAD_RULES = {"capacity", "insured"}
_POSITION_RULES = {"window", "break", "exposure", "arrival", "curfew"}


@dataclass(frozen=True)
class Insertion:
    """A priced insertion of a visit, just after the site `after`.

    `cost` and `km` are changes to the whole plan. `faults` are the violations on the receiving
    route. `routes` are the routes that change, the receiving one first.
    """

    place: InsertionPlace
    after: Site
    cost: float
    km: float
    faults: tuple[Violation, ...]
    routes: tuple[Route, ...]


class _Price(NamedTuple):
    """A route's cost, length and violations."""

    cost: float = 0.0
    km: float = 0.0
    faults: tuple[Violation, ...] = ()


def best_insertions(
    roster: Roster, origin: VisitRef | Visit, most: int, only: str | None = None
) -> list[Insertion]:
    """The best insertion in each route, feasible ones first, and at most `most` of them.

    `only` limits the search to one vehicle. Locked visits are not disturbed, unless `only` names
    their vehicle and there is no other way.
    """
    pricing = _Pricing(roster, origin)
    shortlists = [
        pricing.unlocked_places(roster[vehicle]) for vehicle in ([only] if only else roster)
    ]
    if only and not shortlists[0]:
        shortlists = [pricing.places(roster[only], range(1, len(roster[only].visits)))]
    insertions: list[Insertion] = []
    for places in sorted(filter(None, shortlists), key=lambda places: places[0][0]):
        insertions.append(min(pricing.promising(place for _, place in places), key=_rank))
        if sum(not insertion.faults for insertion in insertions) >= most + _EXTRA_ROUTES:
            break
    return sorted(insertions, key=_rank)[:most]


def _rank(insertion: Insertion) -> tuple[int, float, float]:
    return len(insertion.faults), insertion.cost, insertion.km


class _Pricing:
    """Prices the insertions of one visit, and caches the routes that it evaluates."""

    def __init__(self, roster: Roster, origin: VisitRef | Visit) -> None:
        self._roster, self._problem, self._origin = roster, roster.problem, origin
        self._prices: dict[Route, _Price] = {}

    def unlocked_places(self, route: Route) -> list[tuple[float, InsertionPlace]]:
        """As `places`, for the part of the route that is not locked."""
        locks = self._problem.locks
        if route.vehicle in whole_routes(locks):
            return []
        fixed = fixed_visits(locks).get(route.vehicle)
        return self.places(route, range(len(fixed.visits) if fixed else 1, len(route.visits)))

    def places(self, route: Route, indices: Collection[int]) -> list[tuple[float, InsertionPlace]]:
        """The places before these indices, each with its estimated cost, the cheapest first."""
        problem, origin = self._problem, self._origin
        if isinstance(origin, VisitRef) and origin.vehicle == route.vehicle:
            indices = set(indices) - {origin.index, origin.index + 1}
        sites = [problem.site(visit.id) for visit in (*route.visits, origin)]
        ends, new = np.array(sorted(indices), dtype=np.intp), np.array([len(route.visits)])
        there, back, direct = (
            problem.travel.between(sites, *legs).km
            for legs in ((ends - 1, new), (new, ends), (ends - 1, ends))
        )
        vehicle = problem.vehicle_type(route.vehicle_type)
        costs = (there + back - direct) * (vehicle.cost_per_km or 1e-9)
        if len(route.visits) == 2:
            costs += vehicle.fixed_cost
        ranked = sorted(zip(costs.tolist(), ends.tolist(), strict=True))
        return [
            (cost, InsertionPlace(route.vehicle, end))
            for cost, end in ranked[:_MOST_PLACES_PER_ROUTE]
        ]

    def promising(self, places: Iterator[InsertionPlace]) -> Iterator[Insertion]:
        """Prices the first few places, and more only while another might be feasible."""
        problem, has_feasible = self._problem, False
        curable = set(_POSITION_RULES)
        curable |= _LOAD_RULES if problem.rules.reload or problem.pickup_dimensions else set()
        curable |= {"lock"} if problem.locks.pairs else set()
        for count, place in enumerate(places, start=1):
            yield (insertion := self._insertion(place))
            rules = {fault.rule for fault in insertion.faults}
            has_feasible |= not rules
            is_full = _LOAD_RULES & rules - curable
            if is_full or (count >= _PLACES_PER_ROUTE and (has_feasible or not rules & curable)):
                return

    def _insertion(self, place: InsertionPlace) -> Insertion:
        routes = relocated(self._roster, self._origin, place)
        after = [self._price(route) for route in routes]
        before = [self._price(self._roster[route.vehicle]) for route in routes]
        previous = self._roster[place.vehicle] if place.index > 1 else routes[0]
        return Insertion(
            place,
            self._problem.site(previous.visits[place.index - 1].id),
            sum(price.cost for price in after) - sum(price.cost for price in before),
            sum(price.km for price in after) - sum(price.km for price in before),
            after[0].faults,
            tuple(routes),
        )

    def _price(self, route: Route) -> _Price:
        if len(route.visits) == 2:
            return _Price()
        if route not in self._prices:
            problem, journey = self._problem, evaluate_route(self._problem, route)
            lock_faults = (*pins(problem, [journey]), *pairs(problem, [journey]))
            faults = (*route_violations(problem, journey), *lock_faults)
            self._prices[route] = _Price(journey.cost, journey.distance_km, faults)
        return self._prices[route]
