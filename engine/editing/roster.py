"""The vans that a planner can give work to, and the places in their routes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.base.errors import InputError
from engine.model.locks import out_of_service
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery, pruned
from engine.solvers.vehicle_names import name_routes


@dataclass(frozen=True)
class VisitRef:
    """A visit, by its index in a vehicle's route. Without a vehicle, a site on no route."""

    id: str
    vehicle: str | None = None
    index: int = 0


@dataclass(frozen=True)
class InsertionPlace:
    """The leg that ends at the visit with this index."""

    vehicle: str
    index: int


class Roster(dict[str, Route]):
    """By name: the vans that go out, those out of service, and the next idle one of each type."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        routes = out_of_service(problem.locks) | {route.vehicle: route for route in plan.routes}
        taken = Counter(route.vehicle_type for route in routes.values())
        idle = [
            Route("", vehicle.name, tuple(Visit(d.id) for d in problem.depot_pairs(vehicle)[0]))
            for vehicle in problem.fleet
            if vehicle.count is None or taken[vehicle.name] < vehicle.count
        ]
        named = name_routes(problem, [*routes.values(), *idle]).routes
        super().__init__((route.vehicle, route) for route in named)

    def __missing__(self, vehicle: str) -> Route:
        raise InputError(f'There is no van "{vehicle}".')

    def visit_at(self, spot: VisitRef) -> Visit:
        if spot.vehicle is None:
            if not self.problem.site(spot.id).is_stop or self.spots_of(spot.id):
                raise InputError(f"{self.problem.site(spot.id).label} is not an unserved stop.")
            return Visit(spot.id)
        visits = self[spot.vehicle].visits
        if not 0 < spot.index < len(visits) - 1 or visits[spot.index].id != spot.id:
            raise InputError(f"The route of {spot.vehicle} has changed. Choose the stop again.")
        return visits[spot.index]

    def spots_of(self, stop_id: str) -> list[VisitRef]:
        return [
            VisitRef(stop_id, route.vehicle, index)
            for route in self.values()
            for index, visit in enumerate(route.visits)
            if visit.id == stop_id and is_delivery(self.problem, visit)
        ]

    def find(self, spot: VisitRef) -> VisitRef | None:
        """Where that visit is now, after edits. None if its site has gone."""
        visits = self[spot.vehicle].visits if spot.vehicle and spot.vehicle in self else ()
        if 0 < spot.index < len(visits) - 1 and visits[spot.index].id == spot.id:
            return spot
        spots = sorted(self.spots_of(spot.id), key=lambda other: other.vehicle != spot.vehicle)
        if spots or all(site.id != spot.id for site in self.problem.sites):
            return next(iter(spots), None)
        return VisitRef(spot.id)

    def plan_with(self, changed: Iterable[Route]) -> Plan:
        routes = {**self, **{route.vehicle: pruned(self.problem, route) for route in changed}}
        return Plan(tuple(route for route in routes.values() if len(route.visits) > 2))

    def plan_without(self, stop_ids: set[str]) -> Plan:
        visiting = (r for r in self.values() if any(visit.id in stop_ids for visit in r.visits))
        return self.plan_with(pruned(self.problem, route, stop_ids) for route in visiting)


def homed(problem: Problem, route: Route, *, is_new: bool = False) -> Route:
    """Between depots that its type may use: its own if it can, and else the nearest."""
    pairs = problem.depot_pairs(problem.vehicle_type(route.vehicle_type))
    calls = [problem.site(visit.id) for visit in route.visits[1:-1]]
    own = [pair for pair in pairs if pair[0].id == route.visits[0].id and not is_new]
    start, end = min(
        own or pairs, key=lambda ends: problem.travel.along([ends[0], *calls, ends[1]]).km.sum()
    )
    return replace(route, visits=(Visit(start.id), *route.visits[1:-1], Visit(end.id)))


def relocated(roster: Roster, origin: VisitRef | Visit, target: InsertionPlace) -> list[Route]:
    """The routes that change when a visit, old or new, goes into a gap."""
    visit = origin if isinstance(origin, Visit) else roster.visit_at(origin)
    route = roster[target.vehicle]
    if not 0 < target.index < len(route.visits):
        raise InputError(f"The route of {target.vehicle} has no such place.")
    visits = {target.vehicle: list(route.visits)}
    index = target.index
    if isinstance(origin, VisitRef) and origin.vehicle:
        del visits.setdefault(origin.vehicle, list(roster[origin.vehicle].visits))[origin.index]
        index -= origin.vehicle == target.vehicle and origin.index < index
    visits[target.vehicle].insert(index, visit)
    changed = [replace(roster[van], visits=tuple(calls)) for van, calls in visits.items()]
    if len(route.visits) == 2:
        changed[0] = homed(roster.problem, changed[0], is_new=True)
    return [pruned(roster.problem, route) for route in changed]
