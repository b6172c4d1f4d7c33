"""The vans that have no tour yet."""

import math
from collections.abc import Iterable
from copy import copy
from typing import Self

from engine.model.vehicle import VehicleType
from engine.solvers.classic.network import BasedVehicle, Network, Tour


class SpareVehicles:
    """Counts the vehicles of each type that are still free, after the kept routes.

    A type has one `BasedVehicle` for each depot that it may use, and they share its count.
    """

    def __init__(self, network: Network) -> None:
        problem, depots = network.problem, network.depots
        self._spare = {v.name: math.inf if v.count is None else v.count for v in problem.fleet}
        for route in network.kept:
            self._spare[route.vehicle_type] -= 1
        self._vans = [
            BasedVehicle(vehicle, depots[start.id], depots[end.id])
            for vehicle in sorted(problem.fleet, key=lambda vehicle: -vehicle.cash_limit)
            for start, end in problem.depot_pairs(vehicle)
        ]

    def largest_first(self, depot: int | None = None) -> list[BasedVehicle]:
        """The vans of which one is free, by falling capacity. `depot` is their start node."""
        return [van for van in self._vans if self.has(van) and depot in (None, van.start)]

    def spare(self, vehicle: VehicleType) -> float:
        """How many of a type are free. Infinite if the type has no limit."""
        return self._spare[vehicle.name]

    def has(self, van: BasedVehicle) -> bool:
        return self._spare[van.vehicle.name] > 0

    def take(self, van: BasedVehicle) -> None:
        self._spare[van.vehicle.name] -= 1

    def give_back(self, van: BasedVehicle) -> None:
        self._spare[van.vehicle.name] += 1

    def stop_counting(self, vans: Iterable[BasedVehicle]) -> None:
        """Treats these vans' types as unlimited from now on."""
        self._spare |= {van.vehicle.name: math.inf for van in vans}

    def after(self, tours: Iterable[Tour] = ()) -> Self:
        """A copy, from which these tours have taken their vans."""
        rest = copy(self)
        rest._spare = dict(self._spare)
        for tour in tours:
            rest.take(tour.van)
        return rest
