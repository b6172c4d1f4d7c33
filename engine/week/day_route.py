"""One vehicle's route on one day in the replenishment search, and its insertion costs."""

import math
from collections.abc import Sequence
from itertools import pairwise

from engine.model.evaluator.breaks import unavoidable_break_min
from engine.model.plan import Visit
from engine.model.problem import Problem
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import VehicleType
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker

_PLACES_TRIED = 4


class WeekNetwork:
    """The distances, service times, vehicles and feasibility check that all days share.

    The stops of `problem` are the ATMs, with next to no demand, so that `fits` checks every rule
    but the cash on board. `stocks` has the cash that a depot can give out in a day, by its node.
    """

    def __init__(self, problem: Problem) -> None:
        network = self.network = Network(problem, [(Visit(stop.id),) for stop in problem.stops], [])
        nodes = range(len(network.visits))
        self.km: list[list[float]] = [network.km(node, nodes).tolist() for node in nodes]
        self.service_min = [network.site(node).service_min for node in nodes]
        depots = ((network.depots[depot.id], depot.stock) for depot in problem.depots)
        self.stocks = {node: stock for node, stock in depots if stock is not None}
        self.fits = TourChecker(network).fits
        self.idle = [
            DayRoute(self, Tour(vehicle), 0.0) for vehicle in SpareVehicles(network).largest_first()
        ]

    def spare(self, routes: Sequence["DayRoute"]) -> list["DayRoute"]:
        """An empty route for each kind of vehicle that a day with these routes has left."""
        taken = [route.tour.van.vehicle.name for route in routes]
        vehicles = ((route, route.tour.van.vehicle) for route in self.idle)
        return [route for route, v in vehicles if v.count is None or taken.count(v.name) < v.count]


class DayRoute:
    """A vehicle's tour on one day, with its load, its cost and the `room` left for cash.

    It is immutable, so its insertions are cached. Its cost has wages, but no waiting or break.
    """

    def __init__(self, week_network: WeekNetwork, tour: Tour, load: float) -> None:
        self._week_network, self.tour, self.load = week_network, tour, load
        vehicle, km = tour.van.vehicle, week_network.km
        self.room = vehicle.cash_limit - load
        self._legs = [(km[a], b, km[a][b]) for a, b in pairwise(tour.path)]
        self._per_min = vehicle.cost_per_hour / 60
        pace = self._pace = week_network.network.problem.travel.minutes_per_km(vehicle.speed_kmh)
        self._per_km = vehicle.cost_per_km + self._per_min * pace
        service_min = sum([week_network.service_min[node] for node in tour.path[:-1]])
        length = sum([leg[2] for leg in self._legs])
        self._running = vehicle.fixed_cost + self._per_km * length + self._per_min * service_min
        self.cost = self._running if tour.nodes else 0.0
        is_paced = week_network.network.legs.minutes is None
        self._spare_min = _spare_min(vehicle, pace * length + service_min) if is_paced else math.inf
        self._insertion_costs: dict[int, float] = {}
        self._tours: dict[int, Tour | None] = {}

    def insertion_cost(self, atm: int) -> float:
        """The cost of inserting the ATM. It is a lower bound until `tour_with` checks the rules."""
        if atm not in self._insertion_costs:
            self._insertion_costs[atm] = self._detour_cost(atm, min(self._detours(atm)))
        return self._insertion_costs[atm]

    def tour_with(self, atm: int) -> Tour | None:
        """The tour with the ATM at the cheapest feasible of a few places, or None."""
        if atm not in self._tours:
            detours, nodes = self._detours(atm), self.tour.nodes
            self._insertion_costs[atm], self._tours[atm] = math.inf, None
            for at in sorted(range(len(detours)), key=detours.__getitem__)[:_PLACES_TRIED]:
                cost = self._detour_cost(atm, detours[at])
                tour = self.tour.through((*nodes[:at], atm, *nodes[at:]))
                if cost < math.inf and self._week_network.fits(tour):
                    self._insertion_costs[atm], self._tours[atm] = cost, tour
                    break
        return self._tours[atm]

    def _detours(self, atm: int) -> list[float]:
        onwards = self._week_network.km[atm]
        return [outwards[atm] + onwards[to] - km for outwards, to, km in self._legs]

    def _detour_cost(self, atm: int, km: float) -> float:
        """The cost of a visit with a detour of `km`. Infinite if it cannot fit in the shift."""
        service_min = self._week_network.service_min[atm]
        if km * self._pace + service_min > self._spare_min:
            return math.inf
        return self._running - self.cost + self._per_km * km + self._per_min * service_min


def _spare_min(vehicle: VehicleType, work_min: float) -> float:
    """An upper bound on the minutes of further work that fit in the shift."""
    break_min = unavoidable_break_min(vehicle, work_min)
    longest = min(vehicle.end_min - vehicle.start_min, vehicle.max_duration_min)
    return longest - work_min - break_min + TOLERANCE_MIN
