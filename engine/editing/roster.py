"""The vehicles that a planner can give work to, and the places in their routes."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from engine.base.errors import InputError
from engine.model.locks import departures, out_of_service, withdrawn
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery, pruned, without_visits
from engine.model.site import Site
from engine.solvers.vehicle_names import name_routes


@dataclass(frozen=True)
class VisitRef:
    """A visit, by its index in a vehicle's route. Without a vehicle, a site on no route."""

    id: str
    vehicle: str | None = None
    index: int = 0


@dataclass(frozen=True)
class InsertionPlace:
    """Where a visit can be inserted: just before the visit at `index` in a vehicle's route.

    With `load_at`, the vehicle first loads at that site: it starts there if it has no route yet and
    may, and otherwise it reloads there.
    """

    vehicle: str
    index: int
    load_at: str | None = None


class Roster(dict[str, Route]):
    """A plan's routes by vehicle name, with empty routes for vehicles that stay in.

    Those are the vehicles that are out of service, those that had begun to load by a freeze, and
    the next idle one of each type.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        routes = {
            vehicle: with_allowed_depots(problem, _staying_in(departure.driven))
            for vehicle, departure in departures(problem.locks).items()
        }
        routes |= out_of_service(problem.locks) | {route.vehicle: route for route in plan.routes}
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

    def in_service(self) -> list[str]:
        """The vehicles that can be given work."""
        off = withdrawn(self.problem.locks)
        return [vehicle for vehicle in self if vehicle not in off]

    def has_route(self, vehicle: str) -> bool:
        """Whether the vehicle goes out."""
        return vehicle in self and len(self[vehicle].visits) > 2

    def stops_of(self, vehicle: str) -> list[str]:
        """The ids of the stops that a vehicle serves, in order."""
        return [visit.id for visit in self[vehicle].visits if is_delivery(self.problem, visit)]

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

    def plan_without(
        self, stop_ids: Collection[str], sparing: Mapping[str, Route] | None = None
    ) -> Plan:
        """The plan with no delivery to these stops, but in the first visits given as `sparing`."""
        dropped: dict[str, set[int]] = defaultdict(set)
        for vehicle, route in self.items():
            first = len(sparing[vehicle].visits) if sparing and vehicle in sparing else 0
            for index, visit in enumerate(route.visits[first:], start=first):
                if visit.id in stop_ids and is_delivery(self.problem, visit):
                    dropped[vehicle].add(index)
        return self.plan_with(without_visits(self.problem, self[v], dropped[v]) for v in dropped)

    def starts_open_to(self, vehicle: str) -> list[tuple[Site, Site]]:
        """The start and end depots that a vehicle can still choose from, having no route yet."""
        route = self[vehicle]
        if len(route.visits) > 2 or vehicle in departures(self.problem.locks):
            return []
        return self.problem.depot_pairs(self.problem.vehicle_type(route.vehicle_type))


def with_allowed_depots(problem: Problem, route: Route, *, is_new: bool = False) -> Route:
    """The route between depots that its vehicle type may use.

    It keeps its start depot if it may, unless it `is_new`. Of the pairs of depots that are left, it
    takes the one that makes it shortest.
    """
    vehicle = problem.vehicle_type(route.vehicle_type)
    pairs, driven = problem.depot_pairs(vehicle), slice(None if vehicle.returns else -1)
    between = [problem.site(visit.id) for visit in route.visits[1:-1]]
    own = [pair for pair in pairs if pair[0].id == route.visits[0].id and not is_new]
    start, end = min(
        own or pairs,
        key=lambda ends: problem.travel.along([ends[0], *between, ends[1]]).km[driven].sum(),
    )
    return replace(route, visits=(Visit(start.id), *route.visits[1:-1], Visit(end.id)))


def relocated(roster: Roster, origin: VisitRef | Visit, target: InsertionPlace) -> list[Route]:
    """The routes that change when a visit, old or new, goes to `target`. Its route comes first."""
    visit = origin if isinstance(origin, Visit) else roster.visit_at(origin)
    route = roster[target.vehicle]
    if not 0 < target.index < len(route.visits):
        raise InputError(f"The route of {target.vehicle} has no such place.")
    problem, starts = roster.problem, roster.starts_open_to(target.vehicle)
    chosen = next((ends for ends in starts if ends[0].id == target.load_at), None)
    added = (
        [Visit(target.load_at, reload=True), visit] if target.load_at and not chosen else [visit]
    )
    visits = (*route.visits[: target.index], *added, *route.visits[target.index :])
    route = replace(route, visits=visits)
    if chosen:
        route = replace(route, visits=(Visit(chosen[0].id), visit, Visit(chosen[1].id)))
    elif starts:
        route = with_allowed_depots(problem, route, is_new=True)

    if not (isinstance(origin, VisitRef) and origin.vehicle):
        return [pruned(problem, route)]
    if origin.vehicle != target.vehicle:
        left = without_visits(problem, roster[origin.vehicle], {origin.index})
        return [pruned(problem, route), left]
    index = origin.index + (len(added) if target.index <= origin.index else 0)
    return [without_visits(problem, route, {index})]


def _staying_in(route: Route) -> Route:
    return replace(route, visits=(route.visits[0], route.visits[0]))
