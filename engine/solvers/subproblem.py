"""What is left for a method to decide, once the locks and full loads are taken into account."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

from engine.base.errors import InputError
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import hard_violations
from engine.model.locks import beginnings, departures, whole_routes
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.solvers.orders import Order, orders_of


@dataclass
class ReservedVehicle:
    """A vehicle that a lock names. `beginning` has its fixed visits, from the depot on."""

    vehicle: str
    vehicle_type: str
    beginning: tuple[Visit, ...] = ()
    fixed_orders: list[Order] = field(default_factory=list)


class Subproblem:
    """The orders and vehicles that the locks leave free. Raises `InputError` if locks conflict.

    `kept` routes go into the plan as they are. `reservations` are the other vehicles that a lock
    names. `pins` and `followers` are by site id, and `begun` holds the stops that locked visits
    deliver to. `is_uncut` is as for `orders_of`.
    """

    def __init__(self, problem: Problem, *, is_uncut: bool = False) -> None:
        self.problem = problem
        self.followers = dict(problem.locks.pairs)
        self.pins = {pin.stop: pin.vehicle for pin in problem.locks.pins}
        self.kept = list(whole_routes(problem.locks).values())
        self.reservations: dict[str, ReservedVehicle] = {}
        for beginning in beginnings(problem.locks).values():
            self._reserve_beginning(beginning)
        for pin in problem.locks.pins:
            if pin.vehicle not in (route.vehicle for route in self.kept):
                self.reservations.setdefault(
                    pin.vehicle, ReservedVehicle(pin.vehicle, pin.vehicle_type)
                )

        fixed = [order for held in self.reservations.values() for order in held.fixed_orders]
        delivered: dict[str, float] = defaultdict(float)
        for order in (*fixed, *(order for route in self.kept for order in self._orders_in(route))):
            delivered[order.site.id] += order.quantity
        self.begun = set(delivered)
        self.departures = {
            vehicle: departure
            for vehicle, departure in departures(problem.locks).items()
            if vehicle in self.reservations
        }
        self.spare = self._spare_vehicles()
        free = orders_of(self._with_spare_fleet(), delivered, is_uncut=is_uncut)
        excluded = self._with_partners(self._pinned_to_kept(), free)
        self.free_orders = [order for order in free if order.site.id not in excluded]

    def _with_followers(self, beginning: Route) -> Route:
        visits = list(beginning.visits)
        while visits[-1].id in self.followers and not visits[-1].reload:
            visits.append(Visit(self.followers[visits[-1].id]))
        return replace(beginning, visits=tuple(visits))

    def _reserve_beginning(self, locked: Route) -> None:
        """Reserves the vehicle of a route whose first stops are locked.

        If they break a rule even when it then goes straight home, the route is kept as it is.
        """
        beginning = self._with_followers(locked)
        shortest = _going_home(self.problem, beginning)
        broken = hard_violations(self.problem, evaluate_route(self.problem, shortest))
        if broken and beginning != locked:
            raise InputError(f"A pair cannot follow the locked first stops. {broken[0].message}")
        if broken:
            self.kept.append(shortest)
        else:
            orders = self._orders_in(shortest)
            held = ReservedVehicle(locked.vehicle, locked.vehicle_type, beginning.visits, orders)
            self.reservations[locked.vehicle] = held

    def _orders_in(self, route: Route) -> list[Order]:
        return [Order(halt.site, halt.part) for halt in evaluate_route(self.problem, route).stops]

    def _spare_vehicles(self) -> dict[str, int | None]:
        """The vehicles left of each type, or None where there is no limit.

        Those on kept routes or on the road are taken off. Other reserved ones are not.
        """
        kept = Counter(route.vehicle_type for route in self.kept)
        reserved = Counter(held.vehicle_type for held in self.reservations.values())
        for vehicle in self.problem.fleet:
            locked = kept[vehicle.name] + reserved[vehicle.name]
            if vehicle.count is not None and locked > vehicle.count:
                raise InputError(
                    f'The locks name {locked} vehicles of the type "{vehicle.name}", '
                    f"and the fleet has {vehicle.count}."
                )
        gone = kept + Counter(each.driven.vehicle_type for each in self.departures.values())
        fleet = self.problem.fleet
        return {v.name: None if v.count is None else v.count - gone[v.name] for v in fleet}

    def _with_spare_fleet(self) -> Problem:
        """The problem without the vehicles of its kept routes.

        A type that is all locked stays, since it still says what counts as oversize.
        """
        if not self.kept or self.departures:
            return self.problem
        fleet = tuple(replace(v, count=self.spare[v.name] or v.count) for v in self.problem.fleet)
        return replace(self.problem, fleet=fleet)

    def _pinned_to_kept(self) -> set[str]:
        return {stop for stop, vehicle in self.pins.items() if vehicle not in self.reservations}

    def _with_partners(self, excluded: set[str], free: list[Order]) -> set[str]:
        """Adds the stops whose partner cannot be served: a pair is served whole or not at all."""
        available = {order.site.id for order in free} - excluded
        while (
            lost := {s for p in self.followers.items() if not set(p) <= available for s in p}
            & available
        ):
            available -= lost
        return {order.site.id for order in free} - available


def with_feasible_beginnings(problem: Problem, start: Plan) -> Problem:
    """Locks more of a route where only its next stops bring its locked ones home within the rules.

    In a table of distances, the direct way is not always the shortest.
    """

    def is_feasible(beginning: Route) -> bool:
        return not hard_violations(
            problem, evaluate_route(problem, _going_home(problem, beginning))
        )

    routes = {route.vehicle: route.visits for route in start.routes}
    for vehicle, locked in beginnings(problem.locks).items():
        visits, count = routes.get(vehicle, ()), len(locked.visits)
        if visits[:count] == locked.visits and not is_feasible(locked):
            longer = (replace(locked, visits=visits[:end]) for end in range(count + 1, len(visits)))
            others = [route for route in problem.locks.beginnings if route.vehicle != vehicle]
            with suppress(StopIteration, InputError):  # there is none, or another lock forbids it
                begun = (*others, next(filter(is_feasible, longer)))
                problem = replace(problem, locks=replace(problem.locks, beginnings=begun))
    return problem


def _going_home(problem: Problem, beginning: Route) -> Route:
    home = problem.vehicle_type(beginning.vehicle_type).end_depot or beginning.visits[0].id
    return replace(beginning, visits=(*beginning.visits, Visit(home)))
