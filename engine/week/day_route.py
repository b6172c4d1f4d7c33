"""A van's day as the replenishment search sees it, with what it would cost to call at an ATM."""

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
    """The stops of `problem` are the ATMs, asking for next to nothing, so that the judge checks
    every rule but the cash on board."""

    def __init__(self, problem: Problem) -> None:
        network = self.network = Network(problem, [(Visit(stop.id),) for stop in problem.stops], [])
        nodes = range(len(network.visits))
        self.km: list[list[float]] = [network.km(node, nodes).tolist() for node in nodes]
        self.service_min = [network.site(node).service_min for node in nodes]
        self.fits = TourChecker(network).fits
        self.idle = [
            DayRoute(self, Tour(van), 0.0) for van in SpareVehicles(network).largest_first()
        ]

    def spare(self, routes: Sequence["DayRoute"]) -> list["DayRoute"]:
        """An empty loop for each kind of van that the day has left."""
        taken = [route.tour.van.vehicle.name for route in routes]
        vehicles = ((route, route.tour.van.vehicle) for route in self.idle)
        return [route for route, v in vehicles if v.count is None or taken.count(v.name) < v.count]


class DayRoute:
    """It never changes, so its answers are kept. Its cost has wages, but no waiting or break."""

    def __init__(self, roads: WeekNetwork, tour: Tour, load: float) -> None:
        self._roads, self.tour, self.load = roads, tour, load
        vehicle, km = tour.van.vehicle, roads.km
        self.room = vehicle.cash_limit - load
        self._legs = [(km[a], b, km[a][b]) for a, b in pairwise(tour.path)]
        self._per_min = vehicle.cost_per_hour / 60
        pace = self._pace = roads.network.problem.travel.minutes_per_km(vehicle.speed_kmh)
        self._per_km = vehicle.cost_per_km + self._per_min * pace
        service_min = sum([roads.service_min[node] for node in tour.path[:-1]])
        length = sum([leg[2] for leg in self._legs])
        self._running = vehicle.fixed_cost + self._per_km * length + self._per_min * service_min
        self.cost = self._running if tour.nodes else 0.0
        is_paced = roads.network.legs.minutes is None
        self._spare_min = _spare_min(vehicle, pace * length + service_min) if is_paced else math.inf
        self._prices: dict[int, float] = {}
        self._tours: dict[int, Tour | None] = {}

    def price(self, atm: int) -> float:
        """Of a call. Until `tour_with` has tried the rules, the least that it could be."""
        if atm not in self._prices:
            self._prices[atm] = self._price(atm, min(self._detours(atm)))
        return self._prices[atm]

    def tour_with(self, atm: int) -> Tour | None:
        """With the call at one of its cheapest places that keeps the rules."""
        if atm not in self._tours:
            detours, nodes = self._detours(atm), self.tour.nodes
            self._prices[atm], self._tours[atm] = math.inf, None
            for at in sorted(range(len(detours)), key=detours.__getitem__)[:_PLACES_TRIED]:
                price, tour = (
                    self._price(atm, detours[at]),
                    self.tour.through((*nodes[:at], atm, *nodes[at:])),
                )
                if price < math.inf and self._roads.fits(tour):
                    self._prices[atm], self._tours[atm] = price, tour
                    break
        return self._tours[atm]

    def _detours(self, atm: int) -> list[float]:
        onwards = self._roads.km[atm]
        return [outwards[atm] + onwards[to] - km for outwards, to, km in self._legs]

    def _price(self, atm: int, km: float) -> float:
        service_min = self._roads.service_min[atm]
        if km * self._pace + service_min > self._spare_min:
            return math.inf
        return self._running - self.cost + self._per_km * km + self._per_min * service_min


def _spare_min(vehicle: VehicleType, work_min: float) -> float:
    """At most this much more work fits in the shift."""
    break_min = unavoidable_break_min(vehicle, work_min)
    longest = min(vehicle.end_min - vehicle.start_min, vehicle.max_duration_min)
    return longest - work_min - break_min + TOLERANCE_MIN
