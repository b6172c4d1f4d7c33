"""Finds the best insertions of a visit: shortlisted by detour, then priced by the evaluator."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Indices
from engine.editing.roster import InsertionPlace, Roster, VisitRef, relocated
from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.rule_checks import cash_loaded, pairs, pins, route_violations, stock
from engine.model.evaluator.violation import Violation, exceeds
from engine.model.locks import fixed_visits, whole_routes
from engine.model.plan import Route, Visit
from engine.model.pruning import is_delivery
from engine.model.site import MAIN, Site

_EXTRA_ROUTES = 3  # tried beyond those asked for, since the shortest detour may not cost least
_PLACES_PER_ROUTE = 3
_MOST_PLACES_PER_ROUTE = 40
_LOADINGS_PER_ROUTE = 8
_LOAD_RULES = {"capacity", "insured"}
_POSITION_RULES = {"window", "break", "exposure", "arrival", "curfew"}


@dataclass(frozen=True)
class Insertion:
    """A priced insertion of a visit, just after the site `after`.

    `cost` and `km` are changes to the whole plan. `faults` are the violations on the receiving
    route, and any stock that the change overdraws. `routes` are the routes that change, the
    receiving one first.
    """

    place: InsertionPlace
    after: Site
    cost: float
    km: float
    faults: tuple[Violation, ...]
    routes: tuple[Route, ...]


class _Price(NamedTuple):
    """A route's cost, length and violations. It has no journey if it stays in."""

    cost: float = 0.0
    km: float = 0.0
    faults: tuple[Violation, ...] = ()
    journey: Journey | None = None


def best_insertions(
    roster: Roster, origin: VisitRef | Visit, most: int, only: str | None = None
) -> list[Insertion]:
    """The best insertion in each route, feasible ones first, and at most `most` of them.

    `only` limits the search to one vehicle. Locked visits are not disturbed, unless `only` names
    their vehicle and there is no other way. Where a route cannot take the visit as it is loaded,
    the vehicle may fetch the goods first.
    """
    pricing = _Pricing(roster, origin)
    shortlists = [
        pricing.places(roster[vehicle], pricing.unlocked(roster[vehicle]))
        for vehicle in ([only] if only else roster)
    ]
    if only and not shortlists[0]:
        shortlists = [pricing.places(roster[only], range(1, len(roster[only].visits)))]
    insertions: list[Insertion] = []
    for places in sorted(filter(None, shortlists), key=lambda places: places[0][0]):
        insertions.append(min(pricing.promising(place for _, place in places), key=_rank))
        if sum(not insertion.faults for insertion in insertions) >= most + _EXTRA_ROUTES:
            break
    fetches_left = most + _EXTRA_ROUTES
    for number, insertion in enumerate(insertions):
        if insertion.faults and (fetching := pricing.fetching(roster[insertion.place.vehicle])):
            insertions[number] = fetching
            if not (fetches_left := fetches_left - 1):
                break
    return sorted(insertions, key=_rank)[:most]


def earliest_insertion(roster: Roster, visit: Visit) -> Insertion | None:
    """The feasible insertion at which the stop is served first, or None. Locks are kept."""
    pricing = _Pricing(roster, visit)
    found = filter(None, map(pricing.earliest, roster.values()))
    return min(found, key=lambda each: (pricing.start_min(each), each.cost), default=None)


def _rank(insertion: Insertion) -> tuple[int, float, float]:
    return len(insertion.faults), insertion.cost, insertion.km


class _Pricing:
    """Prices the insertions of one visit, and caches the routes that it evaluates."""

    def __init__(self, roster: Roster, origin: VisitRef | Visit) -> None:
        self._roster, self._problem, self._origin = roster, roster.problem, origin
        self._prices: dict[Route, _Price] = {}

    def unlocked(self, route: Route) -> range:
        """The indices before which a visit can go without disturbing a lock."""
        locks = self._problem.locks
        if route.vehicle in whole_routes(locks):
            return range(0)
        fixed = fixed_visits(locks).get(route.vehicle)
        return range(len(fixed.visits) if fixed else 1, len(route.visits))

    def places(self, route: Route, indices: Collection[int]) -> list[tuple[float, InsertionPlace]]:
        """The places before these indices, each with its estimated cost, the cheapest first."""
        problem, origin = self._problem, self._origin
        if isinstance(origin, VisitRef) and origin.vehicle == route.vehicle:
            indices = set(indices) - {origin.index, origin.index + 1}
        if not indices:
            return []
        sites = [problem.site(visit.id) for visit in (*route.visits, origin)]
        ends, new = np.array(sorted(indices), dtype=np.intp), np.array([len(route.visits)])
        there, back, direct = (
            problem.travel.between(sites, *legs).km
            for legs in ((ends - 1, new), (new, ends), (ends - 1, ends))
        )
        vehicle = problem.vehicle_type(route.vehicle_type)
        costs = (there + self._has_onward_leg(route, ends) * (back - direct)) * (
            vehicle.cost_per_km or 1e-9
        )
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
        curable |= {"lock", "stock"} if problem.rules.reload else set()  # on another trip
        for count, place in enumerate(places, start=1):
            yield (insertion := self._insertion(place))
            rules = {fault.rule for fault in insertion.faults}
            has_feasible |= not rules
            is_full = _LOAD_RULES & rules - curable
            if is_full or (count >= _PLACES_PER_ROUTE and (has_feasible or not rules & curable)):
                return

    def earliest(self, route: Route) -> Insertion | None:
        """The first feasible insertion along the route, with or without a further loading."""
        places = [InsertionPlace(route.vehicle, index) for index in self.unlocked(route)]
        places += self._places_with_loading(route)
        insertions = map(self._insertion, sorted(places, key=lambda place: place.index))
        return next((insertion for insertion in insertions if not insertion.faults), None)

    def start_min(self, insertion: Insertion) -> float:
        """When the inserted stop is served."""
        journey = self._price(insertion.routes[0]).journey
        assert journey is not None
        return next(halt.start_min for halt in journey.stops if halt.site.id == self._origin.id)

    def fetching(self, route: Route) -> Insertion | None:
        """A feasible insertion for which the vehicle loads at another time or place, if any."""
        insertions = map(self._insertion, self._places_with_loading(route))
        return next((insertion for insertion in insertions if not insertion.faults), None)

    def _places_with_loading(self, route: Route) -> list[InsertionPlace]:
        """The few with the shortest detours, and as many that make a trip of their own."""
        problem, stop = self._problem, self._problem.site(self._origin.id)
        starts = [start for start, _ in self._roster.starts_open_to(route.vehicle)]
        able = (*problem.loading_sites, *(starts if len(starts) > 1 else ()))
        sources = list(filter(self._could_supply, dict.fromkeys(able)))
        if not (
            sources and (indices := self.unlocked(route)) and is_delivery(problem, self._visit)
        ):
            return []
        sites = [*(problem.site(visit.id) for visit in route.visits), *sources, stop]
        ends, new = np.array(indices)[:, np.newaxis], np.array([len(sites) - 1])
        via = len(route.visits) + np.arange(len(sources))
        to_load, there, back, direct = (
            problem.travel.between(sites, *legs).km
            for legs in ((ends - 1, via), (via, new), (new, ends), (ends - 1, ends))
        )
        detours = to_load + there + self._has_onward_leg(route, ends) * (back - direct)
        rows, columns = np.unravel_index(detours.argsort(axis=None, kind="stable"), detours.shape)
        ranked = [(indices[row], sources[n]) for row, n in zip(rows, columns, strict=True)]
        own_trips = [at for at in ranked if not is_delivery(problem, route.visits[at[0]])]
        # Only a depot takes the pickups that may be filling the vehicle.
        by_depot = [at for at in own_trips if at[1].kind == "depot"]
        tried = {*ranked[:_PLACES_PER_ROUTE], *own_trips[:_LOADINGS_PER_ROUTE], *by_depot[:1]}
        return [InsertionPlace(route.vehicle, at[0], at[1].id) for at in ranked if at in tried]

    def _has_onward_leg(self, route: Route, indices: Indices) -> NDArray[np.bool_]:
        """Whether the vehicle drives on to each of these visits: not to an open route's end."""
        returns = self._problem.vehicle_type(route.vehicle_type).returns
        return indices < len(route.visits) - (0 if returns else 1)

    def _could_supply(self, source: Site) -> bool:
        """Whether the site has what the visit delivers, beside what the other stops take."""
        stop = self._problem.site(self._origin.id)
        share = stop.share_of(self._visit.quantity)
        needs = {name: stop.demand_in(name) * share for name in self._problem.dimensions}
        is_new = not (isinstance(self._origin, VisitRef) and self._origin.vehicle)
        if source.stock and needs[MAIN] and is_new:
            needs[MAIN] += self._loaded.get(source.id, 0.0)
        if source.kind == "branch" and (source is stop or not any(needs.values())):
            return False
        return not any(exceeds(need, source.supply_in(name)) for name, need in needs.items())

    @cached_property
    def _visit(self) -> Visit:
        origin = self._origin
        return origin if isinstance(origin, Visit) else self._roster.visit_at(origin)

    @cached_property
    def _has_stocks(self) -> bool:
        return any(site.stock for site in self._problem.sites)

    @cached_property
    def _loaded(self) -> dict[str, float]:
        """By site id, the cash that the plan loads there as it stands."""
        return _total_loaded(self._journeys(()))

    def _journeys(self, changed: Sequence[Route]) -> list[Journey]:
        routes = {**self._roster, **{route.vehicle: route for route in changed}}
        return [price.journey for price in map(self._price, routes.values()) if price.journey]

    def _overdrawn(self, changed: Sequence[Route]) -> list[Violation]:
        """The stocks that the plan exceeds with these routes, and by more than it did."""
        if not self._has_stocks:
            return []
        journeys = self._journeys(changed)
        loaded = _total_loaded(journeys)
        risen = {site for site, cash in loaded.items() if exceeds(cash, self._loaded.get(site, 0))}
        return [fault for fault in stock(self._problem, journeys) if fault.id in risen]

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
            (*after[0].faults, *self._overdrawn(routes)),
            tuple(routes),
        )

    def _price(self, route: Route) -> _Price:
        if len(route.visits) == 2:
            return _Price()
        if route not in self._prices:
            problem, journey = self._problem, evaluate_route(self._problem, route)
            lock_faults = (*pins(problem, [journey]), *pairs(problem, [journey]))
            faults = (*route_violations(problem, journey), *lock_faults)
            self._prices[route] = _Price(journey.cost, journey.distance_km, faults, journey)
        return self._prices[route]


def _total_loaded(journeys: Sequence[Journey]) -> dict[str, float]:
    return {site_id: sum(loads.values()) for site_id, loads in cash_loaded(journeys).items()}
