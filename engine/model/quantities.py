"""Works out the parts of a split stop, for a plan that names only its visits."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.model.locks import departures
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.site import Site

_VisitIndex = tuple[int, int]  # of a route in the plan, and of a visit in the route


class _LoadLimit(NamedTuple):
    """The most of one load dimension on a leg, in a past loading, or from a site's supply."""

    subject: tuple[str | int, ...]
    dimension: str
    most: float


class _Claim(NamedTuple):
    """A visit to a stop, its trip, and what all the stop's loads would take of each limit."""

    site: Site
    visit: Visit
    trip: _VisitIndex
    takes: dict[_LoadLimit, float]


def with_quantities(problem: Problem, plan: Plan) -> Plan:
    """The plan with a quantity for each visit to a split stop that had none.

    It fills first the trips with only one open quantity, and gives a stop's last visit the rest.
    For deliveries within capacities, that finds amounts that fit if there are any, unless the
    shared stops link trips in a cycle. It also keeps to pickups, stocks and past loadings.
    """
    visits = [visit for r in plan.routes for visit in r.visits if is_delivery(problem, visit)]
    visits_left = Counter(visit.id for visit in visits)
    shared = (problem.site(site_id) for site_id, count in visits_left.items() if count > 1)
    owed = {site.id: site.order_size for site in shared if problem.may_split(site)}
    if not any(visit.id in owed and _is_open(problem, visit) for visit in visits):
        return plan
    taken: dict[_LoadLimit, float] = {}

    def load(claim: _Claim, quantity: float | None) -> None:
        site, share = claim.site, claim.site.share_of(quantity)
        for limit, amount in claim.takes.items():
            taken[limit] = taken.get(limit, 0.0) + amount * share
        if site.id in owed:
            owed[site.id] -= quantity or 0.0
        visits_left[site.id] -= 1

    waiting: dict[_VisitIndex, _Claim] = {}
    for number, route in enumerate(plan.routes):
        for index, claim in _claims(problem, route, number):
            if claim.site.id in owed and _is_open(problem, claim.visit):
                waiting[number, index] = claim
            else:
                load(claim, claim.visit.quantity)

    found: dict[_VisitIndex, float] = {}
    while waiting:
        open_in = Counter(claim.trip for claim in waiting.values())
        position, claim = min(
            waiting.items(), key=lambda w: (visits_left[w[1].site.id] > 1, open_in[w[1].trip])
        )
        site, later = claim.site, visits_left[claim.site.id] - 1
        least = 0 if site.demand else 1  # there, 0 would stand for all of it
        quantity = owed[site.id] - least * later
        if later:
            shares = ((at.most - taken.get(at, 0.0)) / size for at, size in claim.takes.items())
            quantity = math.floor(min(quantity, min(shares) * site.order_size) + 1e-7)
        found[position] = quantity if quantity > 0 else least
        load(waiting.pop(position), found[position])
    return _filled(plan, found)


def _is_open(problem: Problem, visit: Visit) -> bool:
    """Whether the visit names no part. At a stop with no demand, 0 names none."""
    return visit.quantity is None or not (visit.quantity or problem.site(visit.id).demand)


def _claims(problem: Problem, route: Route, number: int) -> Iterator[tuple[int, _Claim]]:
    """Each stop of the route, by its index. Pickups stay on board until the next depot."""
    vehicle = problem.vehicle_type(route.vehicle_type)
    sites = [problem.site(visit.id) for visit in route.visits]
    loadings = [n for n, visit in enumerate(route.visits) if not is_delivery(problem, visit)]
    departure = departures(problem.locks).get(route.vehicle)
    past = dict(zip(loadings, departure.loadings if departure else (), strict=False))
    for index in sorted(set(range(len(sites))).difference(loadings)):
        site, first = sites[index], max((n for n in loadings if n < index), default=0)
        last = next((n for n in loadings if n > index and sites[n].kind == "depot"), len(sites))
        takes = {}
        for name in problem.dimensions:
            demand, pickup = site.demand_in(name), site.pickup_in(name)
            for leg in range(first, last):
                on_leg = _LoadLimit(("leg", number, leg), name, vehicle.limit_in(name))
                takes[on_leg] = demand if leg < index else pickup
            source = sites[first]
            takes[_LoadLimit(("supply", source.id), name, source.supply_in(name))] = demand
            if first in past:
                loaded = past[first].loads.get(name, 0.0)
                takes[_LoadLimit(("loading", number, first), name, loaded)] = demand
        takes = {limit: amount for limit, amount in takes.items() if amount}
        yield index, _Claim(site, route.visits[index], (number, first), takes)


def _filled(plan: Plan, quantities: dict[_VisitIndex, float]) -> Plan:
    routes = []
    for number, route in enumerate(plan.routes):
        visits = (
            replace(visit, quantity=quantities.get((number, index), visit.quantity))
            for index, visit in enumerate(route.visits)
        )
        routes.append(replace(route, visits=tuple(visits)))
    return Plan(tuple(routes))
