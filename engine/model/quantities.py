"""Works out the amounts of a split delivery, for a plan that names only its visits."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.vehicle import VehicleType

_VisitIndex = tuple[int, int]  # of a route in the plan, and of a visit in the route


@dataclass
class _Trip:
    """A trip's load so far by dimension, and the site of each visit whose quantity is open."""

    vehicle: VehicleType
    loads: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    open_visits: dict[_VisitIndex, str] = field(default_factory=dict)


def with_quantities(problem: Problem, plan: Plan) -> Plan:
    """The plan with a quantity for each visit to a split stop that had none.

    It fills first the trips with only one open quantity, and gives a stop's last visit the rest.
    That finds amounts that fit if there are any, unless the shared stops link trips in a cycle.
    """
    stops = {
        (number, index): problem.site(visit.id)
        for number, route in enumerate(plan.routes)
        for index, visit in enumerate(route.visits)
        if is_delivery(problem, visit)
    }
    visits_left = Counter(site.id for site in stops.values())
    shared = {
        site.id for site in stops.values() if visits_left[site.id] > 1 and problem.may_split(site)
    }
    owed = {site_id: problem.site(site_id).demand for site_id in shared}

    def load(trip: _Trip, site_id: str, quantity: float) -> None:
        site = problem.site(site_id)
        for name in problem.dimensions:
            trip.loads[name] += site.demand_in(name) * (
                quantity / site.demand if site.demand else 1
            )
        owed[site_id] = owed.get(site_id, 0.0) - quantity
        visits_left[site_id] -= 1

    trips: list[_Trip] = []
    for number, route in enumerate(plan.routes):
        for index, visit in enumerate(route.visits):
            if (number, index) not in stops:
                trips.append(_Trip(problem.vehicle_type(route.vehicle_type)))
            elif visit.quantity is None and visit.id in shared:
                trips[-1].open_visits[number, index] = visit.id
            else:
                whole = stops[number, index].demand
                load(trips[-1], visit.id, whole if visit.quantity is None else visit.quantity)

    found: dict[_VisitIndex, float] = {}
    while waiting := [(trip, *visit) for trip in trips for visit in trip.open_visits.items()]:
        trip, position, site_id = min(
            waiting, key=lambda w: (visits_left[w[2]] > 1, len(w[0].open_visits))
        )
        quantity = max(0.0, owed[site_id])
        if visits_left[site_id] > 1:
            quantity = max(0, math.floor(min(quantity, _room(problem, trip, site_id)) + 1e-7))
        load(trip, trip.open_visits.pop(position), quantity)
        found[position] = quantity
    return _filled(plan, found)


def _room(problem: Problem, trip: _Trip, site_id: str) -> float:
    """How much of the site's demand still fits on the trip, in the tightest load dimension."""
    site = problem.site(site_id)
    return min(
        (trip.vehicle.limit_in(name) - trip.loads[name]) * site.demand / site.demand_in(name)
        for name in problem.dimensions
        if site.demand_in(name)
    )


def _filled(plan: Plan, quantities: dict[_VisitIndex, float]) -> Plan:
    routes = []
    for number, route in enumerate(plan.routes):
        visits = (
            replace(visit, quantity=quantities.get((number, index), visit.quantity))
            for index, visit in enumerate(route.visits)
        )
        routes.append(replace(route, visits=tuple(visits)))
    return Plan(tuple(routes))
