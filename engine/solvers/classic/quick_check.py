"""A fast feasibility check of a tour, which spares the evaluator most of the heuristics' checks."""

import math
from itertools import pairwise
from typing import NamedTuple

from engine.model.daily_times import windows_for
from engine.model.evaluator.breaks import owes_break
from engine.model.evaluator.scheduling import TimedVisit, durations_by_break
from engine.model.evaluator.violation import exceeds
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.times import TOLERANCE_MIN, Interval
from engine.model.vehicle import VehicleType
from engine.solvers.classic.network import Network, Tour
from engine.solvers.features import Feature, features_of

# A problem with any other feature always has its tours confirmed by the evaluator.
_SETTLED_HERE = {
    Feature.CAPACITY,
    Feature.MIXED_FLEET,
    Feature.SEVERAL_DEPOTS,
    Feature.RELOADS,
    Feature.STOCKS,
    Feature.DEPOT_STOCKS,
    Feature.SEVERAL_TURNS,
    Feature.MAX_KM,
    Feature.WINDOWS,
    Feature.SHIFTS,
    Feature.BREAKS,
    Feature.UNLIKE_BREAKS,
    Feature.PRIORITIES,
    Feature.SPLITS,
    Feature.LOCKED_ROUTES,
    Feature.PAIRS,
}
_TIMED = {Feature.WINDOWS, Feature.SHIFTS, Feature.BREAKS, Feature.MAX_KM, Feature.SEVERAL_TURNS}


class _NodeVisit(NamedTuple):
    """A visit's window and service time. `site` is its index in the network's legs.

    A window that spans several turns is `shut` between them.
    """

    site: int
    open_min: float
    close_min: float
    service_min: float
    shut: tuple[Interval, ...] = ()


_Visits = list[list[_NodeVisit]]  # by node


class QuickCheck:
    """Checks a tour's load, windows, shift, break and km without the evaluator.

    It leaves the stocks, which tours share, to `Stocks`.
    """

    def __init__(self, network: Network) -> None:
        problem, features = network.problem, features_of(network.problem)
        self._network, self._loads = network, network.loads.tolist()
        self._is_settled, self._is_timed = features <= _SETTLED_HERE, bool(features & _TIMED)
        self._short_of_supplies = {
            node for node in network.reloads if not _supplies_any_stop(problem, network.site(node))
        }
        fleet = problem.fleet if self._is_timed else ()
        self._first_turns = {vehicle.name: self._visits(vehicle, turns=1) for vehicle in fleet}
        self._all_turns = {v.name: self._visits(v) for v in fleet if problem.has_several_turns}

    def verdict(self, tour: Tour) -> bool | None:
        """Whether the tour keeps every rule, or None if only the evaluator can tell."""
        capacity = tour.van.vehicle.cash_limit
        loads, first_reload = self._loads, len(self._network.clients)
        load = 0.0
        for node in tour.nodes:
            load = load + loads[node] if node < first_reload else 0.0
            if load > capacity and exceeds(load, capacity):
                return False
        name = tour.van.vehicle.name
        if self._is_timed and not self._keeps_time(tour, self._first_turns[name]):
            later = self._all_turns.get(name)  # a relaxation, so only a refusal is final
            return None if later and self._keeps_time(tour, later, has_break=False) else False
        is_unsure = self._short_of_supplies and not self._short_of_supplies.isdisjoint(tour.nodes)
        return True if self._is_settled and not is_unsure else None

    def _visits(self, vehicle: VehicleType, turns: int | None = None) -> _Visits:
        """The nodes' visits, in so many of the first turns that the vehicle meets, or in all."""
        network, problem = self._network, self._network.problem

        def visit_to(site: Site, *, is_reload: bool) -> _NodeVisit:
            windows = windows_for(site, vehicle)[:turns]
            return _NodeVisit(
                network.site_index[site.id],
                windows[0][0],
                windows[-1][1],
                problem.reload_min_at(site) if is_reload else site.service_min,
                tuple((one[1] + TOLERANCE_MIN, two[0]) for one, two in pairwise(windows)),
            )

        return [
            [visit_to(problem.site(v.id), is_reload=node in network.reloads) for v in visits]
            for node, visits in enumerate(network.visits)
        ]

    def _keeps_time(self, tour: Tour, visits: _Visits, *, has_break: bool = True) -> bool:
        """Schedules the tour, and checks its times and km. The evaluator places any break."""
        vehicle, legs = tour.van.vehicle, self._network.legs
        first, *others = (visit for node in tour.path for visit in visits[node])
        deadline = min(others[-1].close_min, vehicle.end_min)
        others[-1] = _NodeVisit(others[-1].site, 0.0, deadline, 0.0)
        pace = self._network.problem.travel.minutes_per_km(vehicle.speed_kmh)

        start, latest_start = max(first.open_min, vehicle.start_min), first.close_min
        here, km, work = first.site, 0.0, first.service_min
        end, drives = start + work, []
        for site, opens, closes, service, shut in others:
            leg_km = legs.km.item(here, site)
            drive = leg_km * pace if legs.minutes is None else legs.minutes.item(here, site)
            if end + drive > closes + TOLERANCE_MIN:
                return False
            drives.append(drive)
            end = max(end + drive, opens)
            for shuts, reopens in shut:
                end = reopens if shuts < end < reopens else end
            end += service
            latest_start = min(latest_start, closes - work - drive)
            here, km, work = site, km + leg_km, work + drive + service
        if start > first.close_min + TOLERANCE_MIN or exceeds(km, vehicle.max_km):
            return False

        duration = max(work, end - latest_start)
        if has_break and vehicle.break_min and owes_break(vehicle, end - duration, end):
            timed = [TimedVisit(0.0, start, first.close_min, first.service_min)]
            timed += [
                TimedVisit(drive, visit.open_min, visit.close_min, visit.service_min)
                for drive, visit in zip(drives, others, strict=True)
            ]
            duration = min(durations_by_break(timed, vehicle))
        return duration < math.inf and duration <= vehicle.max_duration_min + TOLERANCE_MIN


def _supplies_any_stop(problem: Problem, site: Site) -> bool:
    """Whether the site orders nothing itself, and has some of every load to give."""
    return site.kind == "depot" or all(
        site.supply_in(name) and not site.demand_in(name) for name in problem.dimensions
    )
