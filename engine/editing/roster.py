"""The vehicles that a planner can give work to, and the places in their routes."""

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
    """Where a visit can be inserted: just before the visit at `index` in a vehicle's route."""

    vehicle: str
    index: int


class Roster(dict[str, Route]):
    """A plan's routes by vehicle name, with empty routes for vehicles that stay in.

    Those are the vehicles that are out of service, and the next idle one of each type.
    """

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

    def visit_at(self, ref: VisitRef) -> Visit:
        """The visit that `ref` refers to. Raises `InputError` if it is no longer there."""
        if ref.vehicle is None:
            if not self.problem.site(ref.id).is_stop or self.visits_to(ref.id):
                raise InputError(f"{self.problem.site(ref.id).label} is not an unserved stop.")
            return Visit(ref.id)
        visits = self[ref.vehicle].visits
        if not 0 < ref.index < len(visits) - 1 or visits[ref.index].id != ref.id:
            raise InputError(f"The route of {ref.vehicle} has changed. Choose the stop again.")
        return visits[ref.index]

    def visits_to(self, stop_id: str) -> list[VisitRef]:
        """The deliveries to a stop. A split stop has several, and an unserved one has none."""
        return [
            VisitRef(stop_id, route.vehicle, index)
            for route in self.values()
            for index, visit in enumerate(route.visits)
            if visit.id == stop_id and is_delivery(self.problem, visit)
        ]

    def find(self, ref: VisitRef) -> VisitRef | None:
        """Where that visit is now, after edits. None if its site has gone."""
        visits = self[ref.vehicle].visits if ref.vehicle and ref.vehicle in self else ()
        if 0 < ref.index < len(visits) - 1 and visits[ref.index].id == ref.id:
            return ref
        refs = sorted(self.visits_to(ref.id), key=lambda other: other.vehicle != ref.vehicle)
        if refs or all(site.id != ref.id for site in self.problem.sites):
            return next(iter(refs), None)
        return VisitRef(ref.id)

    def plan_with(self, changed: Iterable[Route]) -> Plan:
        """The plan with these routes in place of their vehicles' own. Empty routes are left out."""
        routes = {**self, **{route.vehicle: pruned(self.problem, route) for route in changed}}
        return Plan(tuple(route for route in routes.values() if len(route.visits) > 2))

    def plan_without(self, stop_ids: set[str]) -> Plan:
        """The plan with no delivery to these stops."""
        visiting = (r for r in self.values() if any(visit.id in stop_ids for visit in r.visits))
        return self.plan_with(pruned(self.problem, route, stop_ids) for route in visiting)


def with_allowed_depots(problem: Problem, route: Route, *, is_new: bool = False) -> Route:
    """The route between depots that its vehicle type may use.

    It keeps its start depot if it may, unless it `is_new`. Of the pairs of depots that are left, it
    takes the one that makes it shortest.
    """
    pairs = problem.depot_pairs(problem.vehicle_type(route.vehicle_type))
    between = [problem.site(visit.id) for visit in route.visits[1:-1]]
    own = [pair for pair in pairs if pair[0].id == route.visits[0].id and not is_new]
    start, end = min(
        own or pairs, key=lambda ends: problem.travel.along([ends[0], *between, ends[1]]).km.sum()
    )
    return replace(route, visits=(Visit(start.id), *route.visits[1:-1], Visit(end.id)))


def relocated(roster: Roster, origin: VisitRef | Visit, target: InsertionPlace) -> list[Route]:
    """The routes that change when a visit, old or new, goes to `target`. Its route comes first."""
    visit = origin if isinstance(origin, Visit) else roster.visit_at(origin)
    route = roster[target.vehicle]
    if not 0 < target.index < len(route.visits):
        raise InputError(f"The route of {target.vehicle} has no such place.")
    visits = {target.vehicle: list(route.visits)}
    index = target.index
    if isinstance(origin, VisitRef) and origin.vehicle:
        del visits.setdefault(origin.vehicle, list(roster[origin.vehicle].visits))[origin.index]
        if origin.vehicle == target.vehicle and origin.index < index:
            index -= 1
    visits[target.vehicle].insert(index, visit)
    changed = [replace(roster[vehicle], visits=tuple(own)) for vehicle, own in visits.items()]
    if len(route.visits) == 2:
        changed[0] = with_allowed_depots(roster.problem, changed[0], is_new=True)
    return [pruned(roster.problem, route) for route in changed]
