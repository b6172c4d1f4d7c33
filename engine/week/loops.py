"""A van's day as the replenishment search sees it, with what it would cost to call at an ATM."""

import math
from collections.abc import Sequence
from itertools import pairwise

from engine.model.plan import Visit
from engine.model.problem import Problem
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.judge import Judge
from engine.solvers.classic.network import Network, Tour

_PLACES_TRIED = 4


class Roads:
    """The stops of `problem` are the ATMs, asking for next to nothing, so that the judge checks
    every rule but the cash on board."""

    def __init__(self, problem: Problem) -> None:
        network = self.network = Network(problem, [(Visit(stop.id),) for stop in problem.stops], [])
        nodes = range(len(network.visits))
        self.km: list[list[float]] = [network.km(node, nodes).tolist() for node in nodes]
        self.service_min = [network.site(node).service_min for node in nodes]
        self.fits = Judge(network).fits
        self.idle = [Loop(self, Tour(van), 0.0) for van in Garage(network).largest_first()]

    def spare(self, loops: Sequence["Loop"]) -> list["Loop"]:
        """An empty loop for each kind of van that the day has left."""
        taken = [loop.tour.van.vehicle.name for loop in loops]
        vehicles = ((loop, loop.tour.van.vehicle) for loop in self.idle)
        return [loop for loop, v in vehicles if v.count is None or taken.count(v.name) < v.count]


class Loop:
    """It never changes, so its answers are kept. Its cost has wages, but no waiting or break."""

    def __init__(self, roads: Roads, tour: Tour, load: float) -> None:
        self._roads, self.tour, self.load = roads, tour, load
        vehicle, km = tour.van.vehicle, roads.km
        self.room = vehicle.capacity - load
        self._legs = [(km[a], b, km[a][b]) for a, b in pairwise(tour.path)]
        self._per_min = vehicle.cost_per_hour / 60
        pace = roads.network.problem.travel.minutes_per_km(vehicle.speed_kmh)
        self._per_km = vehicle.cost_per_km + self._per_min * pace
        service_min = sum([roads.service_min[node] for node in tour.path[:-1]])
        driving = self._per_km * sum([leg[2] for leg in self._legs])
        self._running = vehicle.fixed_cost + driving + self._per_min * service_min
        self.cost = self._running if tour.nodes else 0.0
        self._guesses: dict[int, float] = {}
        self._places: dict[int, tuple[float, Tour | None]] = {}

    def guess(self, atm: int) -> float:
        """The least that a call could cost, whatever the rules say."""
        if atm not in self._guesses:
            self._guesses[atm] = self._price(atm, min(self._detours(atm)))
        return self._guesses[atm]

    def place(self, atm: int) -> tuple[float, Tour | None]:
        """The cost and the tour with a call that keeps the rules."""
        if atm not in self._places:
            detours, nodes = self._detours(atm), self.tour.nodes
            self._places[atm] = math.inf, None
            for at in sorted(range(len(detours)), key=detours.__getitem__)[:_PLACES_TRIED]:
                if self._roads.fits(tour := Tour(self.tour.van, (*nodes[:at], atm, *nodes[at:]))):
                    self._places[atm] = self._price(atm, detours[at]), tour
                    break
        return self._places[atm]

    def _detours(self, atm: int) -> list[float]:
        onwards = self._roads.km[atm]
        return [outwards[atm] + onwards[to] - km for outwards, to, km in self._legs]

    def _price(self, atm: int, km: float) -> float:
        call = self._per_km * km + self._per_min * self._roads.service_min[atm]
        return self._running - self.cost + call
