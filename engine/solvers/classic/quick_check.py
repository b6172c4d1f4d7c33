"""A quick look at a tour, which spares the evaluator most of the heuristics' many questions."""

import math
from typing import NamedTuple

from engine.model.evaluator.violation import exceeds
from engine.model.times import TOLERANCE_MIN
from engine.solvers.classic.network import Network, Tour
from engine.solvers.features import Feature, features_of

_SETTLED_HERE = {
    *(
        Feature.CAPACITY,
        Feature.MIXED_FLEET,
        Feature.SEVERAL_DEPOTS,
        Feature.RELOADS,
        Feature.MAX_KM,
    ),
    *(Feature.WINDOWS, Feature.SHIFTS, Feature.BREAKS, Feature.UNLIKE_BREAKS),
    *(Feature.PRIORITIES, Feature.SPLITS, Feature.LOCKED_ROUTES, Feature.PAIRS),
}
_TIMED = {Feature.WINDOWS, Feature.SHIFTS, Feature.BREAKS, Feature.MAX_KM}


class _NodeVisit(NamedTuple):
    site: int
    open_min: float
    close_min: float
    service_min: float


class QuickCheck:
    def __init__(self, network: Network) -> None:
        problem, needs = network.problem, features_of(network.problem)
        self._network, self._loads = network, network.loads.tolist()
        self._if_clean = True if needs <= _SETTLED_HERE else None
        self._is_timed = bool(needs & _TIMED)
        self._calls = [
            [
                _NodeVisit(
                    network.site_index[site.id],
                    site.open_min,
                    site.close_min + TOLERANCE_MIN,
                    problem.reload_min_at(site) if node in network.reloads else site.service_min,
                )
                for site in (problem.site(visit.id) for visit in visits)
            ]
            for node, visits in enumerate(network.visits)
        ]

    def verdict(self, tour: Tour) -> bool | None:
        """Whether it keeps every rule. None leaves that to the evaluator."""
        capacity, loads, first_reload = (
            tour.van.vehicle.cash_limit,
            self._loads,
            len(self._network.clients),
        )
        load = 0.0
        for node in tour.nodes:
            load = load + loads[node] if node < first_reload else 0.0
            if load > capacity and exceeds(load, capacity):
                return False
        return (not self._is_timed or self._driven(tour)) and self._if_clean

    def _driven(self, tour: Tour) -> bool | None:
        """Follows two crews from the earliest start: one has had its break, and one has not."""
        vehicle, legs = tour.van.vehicle, self._network.legs
        first, *calls = (call for node in tour.path for call in self._calls[node])
        deadline = min(calls[-1].close_min, vehicle.end_min + TOLERANCE_MIN)
        calls[-1] = _NodeVisit(calls[-1].site, 0.0, deadline, 0.0)
        pace = self._network.problem.travel.minutes_per_km(vehicle.speed_kmh)
        break_opens, break_closes = vehicle.break_window
        break_closes += TOLERANCE_MIN

        start = max(first.open_min, vehicle.start_min)
        here, km, work = first.site, 0.0, first.service_min
        tired, rested = start + work, math.inf
        for site, opens, closes, service in calls:
            leg_km = legs.km.item(here, site)
            drive = leg_km * pace if legs.minutes is None else legs.minutes.item(here, site)
            if vehicle.break_min:
                rested += drive
                if tired <= break_closes:
                    rested = min(rested, max(tired + drive, break_opens) + vehicle.break_min)
                rested = max(rested, opens) + service if rested <= closes else math.inf
            if tired + drive > closes:
                return False
            tired = max(tired + drive, opens) + service
            here, km, work = site, km + leg_km, work + drive + service

        is_too_long = work > vehicle.max_duration_min + TOLERANCE_MIN
        if start > first.close_min or is_too_long or exceeds(km, vehicle.max_km):
            return False
        end = rested if vehicle.break_min and tired > break_closes else tired
        if end == math.inf:  # unless it sets out too late to owe a break
            return None if break_closes + work <= deadline + 2 * TOLERANCE_MIN else False
        return True if end - start <= vehicle.max_duration_min else None
