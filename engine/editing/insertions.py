"""The best places for a visit. Detours make the shortlist, and the evaluator prices it."""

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

_SPARE_VANS = 3  # tried beyond those asked for, since the shortest detour may not cost least
_GAPS_PER_VAN = 3
_MOST_GAPS_PER_VAN = 40
_OF_THE_LOAD = {"capacity", "insured"}
_DEPEND_ON_THE_PLACE = {"window", "break", "exposure", "arrival", "curfew"}


@dataclass(frozen=True)
class Insertion:
    """`cost` and `km` are changes to the whole plan. `faults` are those of the receiving van."""

    gap: InsertionPlace
    after: Site
    cost: float
    km: float
    faults: tuple[Violation, ...]
    routes: tuple[Route, ...]


class _Price(NamedTuple):
    cost: float = 0.0
    km: float = 0.0
    faults: tuple[Violation, ...] = ()


def best_insertions(
    roster: Roster, origin: VisitRef | Visit, most: int, only: str | None = None
) -> list[Insertion]:
    """Each van's best place, those that break no rule first.

    Locked visits are not disturbed, unless `only` names their van and there is no other way.
    """
    pricing = _Pricing(roster, origin)
    shortlists = [pricing.open_gaps(roster[van]) for van in ([only] if only else roster)]
    if only and not shortlists[0]:
        shortlists = [pricing.gaps(roster[only], range(1, len(roster[only].visits)))]
    offers: list[Insertion] = []
    for gaps in sorted(filter(None, shortlists), key=lambda gaps: gaps[0][0]):
        offers.append(min(pricing.promising(gap for _, gap in gaps), key=_rank))
        if sum(not offer.faults for offer in offers) >= most + _SPARE_VANS:
            break
    return sorted(offers, key=_rank)[:most]


def _rank(offer: Insertion) -> tuple[int, float, float]:
    return len(offer.faults), offer.cost, offer.km


class _Pricing:
    def __init__(self, roster: Roster, origin: VisitRef | Visit) -> None:
        self._roster, self._problem, self._origin = roster, roster.problem, origin
        self._prices: dict[Route, _Price] = {}

    def open_gaps(self, route: Route) -> list[tuple[float, InsertionPlace]]:
        locks = self._problem.locks
        if route.vehicle in whole_routes(locks):
            return []
        fixed = fixed_visits(locks).get(route.vehicle)
        return self.gaps(route, range(len(fixed.visits) if fixed else 1, len(route.visits)))

    def gaps(self, route: Route, indices: Collection[int]) -> list[tuple[float, InsertionPlace]]:
        """With a rough cost for each, the cheapest first."""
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
        costs += vehicle.fixed_cost * (len(route.visits) == 2)
        ranked = sorted(zip(costs.tolist(), ends.tolist(), strict=True))
        return [
            (cost, InsertionPlace(route.vehicle, end)) for cost, end in ranked[:_MOST_GAPS_PER_VAN]
        ]

    def promising(self, gaps: Iterator[InsertionPlace]) -> Iterator[Insertion]:
        """Goes on past the first few only while another place in the route might be clean."""
        problem, has_clean = self._problem, False
        curable = set(_DEPEND_ON_THE_PLACE)
        curable |= _OF_THE_LOAD if problem.rules.reload or problem.pickup_dimensions else set()
        curable |= {"lock"} if problem.locks.pairs else set()
        for count, gap in enumerate(gaps, start=1):
            yield (offer := self._offer(gap))
            rules = {fault.rule for fault in offer.faults}
            has_clean |= not rules
            is_full = _OF_THE_LOAD & rules - curable
            if is_full or (count >= _GAPS_PER_VAN and (has_clean or not rules & curable)):
                return

    def _offer(self, gap: InsertionPlace) -> Insertion:
        routes = relocated(self._roster, self._origin, gap)
        after = [self._price(route) for route in routes]
        before = [self._price(self._roster[route.vehicle]) for route in routes]
        previous = self._roster[gap.vehicle] if gap.index > 1 else routes[0]
        return Insertion(
            gap,
            self._problem.site(previous.visits[gap.index - 1].id),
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
            of_locks = (*pins(problem, [journey]), *pairs(problem, [journey]))
            faults = (*route_violations(problem, journey), *of_locks)
            self._prices[route] = _Price(journey.cost, journey.distance_km, faults)
        return self._prices[route]
