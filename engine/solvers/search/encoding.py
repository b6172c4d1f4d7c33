"""Encodes a problem as the kernel's arrays."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.base import limits
from engine.model.arrivals import ArrivalMemory
from engine.model.freeze import Departure
from engine.model.site import MAIN, Site
from engine.model.vehicle import VehicleType
from engine.solvers.features import Feature, features_of
from engine.solvers.orders import Order
from engine.solvers.search.first_plan import savings_trips
from engine.solvers.search.kernel.arrays import BASE, CONFIG, NONE, VISIT, Array, Instance
from engine.solvers.search.proximity import in_map_order, nearest, transposed
from engine.solvers.subproblem import Subproblem

_NEIGHBOURS = 100
_RELOAD_SITES = 4  # the nearest, for each order
_LEAST_COST_PER_KM = 1e-9  # where distance is free, shorter routes are still preferred

# Limits get a margin for floating-point noise, well inside the evaluator's own.
_TIME_MARGIN = 1e-7


def _with_margin(limit: float) -> float:
    return limit * (1 + 4e-13) + 2e-8


class VehicleBase(NamedTuple):
    """A vehicle type at its depots.

    `type_id` indexes `Solution.spare`. A vehicle on the road has a base and a `type_id` of its own.
    """

    vehicle: VehicleType
    start: Site
    end: Site
    type_id: int
    starts_by_min: float = math.inf


class Encoding:
    """Numbers a subproblem's orders, bases and sites, and builds the kernel's instance.

    The visits are the orders, then the reload sites, then each base's start and end.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        problem = self.problem = subproblem.problem
        self.subproblem = subproblem
        fixed = [
            order
            for reservation in subproblem.reservations.values()
            for order in reservation.fixed_orders
        ]
        self.orders = in_map_order([*fixed, *subproblem.free_orders])
        self.order_index = {order: index for index, order in enumerate(self.orders)}
        self.bases = [
            VehicleBase(problem.vehicle_today(vehicle.name), *ends, type_id)
            for type_id, vehicle in enumerate(problem.fleet)
            if subproblem.spare[vehicle.name] != 0
            for ends in problem.depot_pairs(vehicle)
        ]
        self.own_bases = {name: len(self.bases) + n for n, name in enumerate(subproblem.departures)}
        for type_id, departure in enumerate(
            subproblem.departures.values(), start=len(problem.fleet)
        ):
            self.bases.append(self._own_base(departure, type_id))
        self.reserved_routes = {
            name: len(self.bases) + n for n, name in enumerate(subproblem.reservations)
        }
        visited = (*(order.site for order in self.orders), *problem.reload_sites, *problem.depots)
        self._sites = list({site.id: site for site in visited}.values())
        self._site_index = {site.id: index for index, site in enumerate(self._sites)}
        self._fixed = set(fixed)

    def _own_base(self, departure: Departure, type_id: int) -> VehicleBase:
        driven, problem = departure.driven, self.problem
        vehicle = problem.vehicle_today(driven.vehicle_type, driven.vehicle)
        start = problem.site(driven.visits[0].id)
        end = problem.site(vehicle.end_depot or start.id)
        loaded = replace(vehicle, capacity=min(vehicle.cash_limit, departure.load))
        return VehicleBase(loaded, start, end, type_id, departure.start_min)

    def reload_visit_id(self, site: Site) -> int:
        """The index of the visit that reloads at the site."""
        return len(self.orders) + self.problem.reload_sites.index(site)

    def instance(self) -> Instance:
        legs = self.problem.travel.matrix(self._sites)
        km, km_to = legs.km, transposed(legs.km)
        visits = self._visits()
        deliveries, pickups = self._loads_per_unit(len(visits))
        capacities = np.array(
            [
                [_with_margin(b.vehicle.limit_in(d)) for d in self.problem.dimensions]
                for b in self.bases
            ]
        )
        count, reload_count = len(self.orders), len(self.problem.reload_sites)
        orders, sites = visits[:count], visits["site"][:count]
        depots = [self._site_index[base.start.id] for base in self.bases]
        orders["round_trip_km"] = (km[depots] + km_to[depots])[:, sites].min(axis=0)
        shares = np.maximum(deliveries, pickups)[:count] / capacities.max(axis=0)
        orders["size"] = shares.max(axis=1) * orders["units"]
        reload_sites = visits["site"][count : count + reload_count]
        neighbours = nearest(km, km_to, sites, sites, _NEIGHBOURS, itself_first=True)
        self._sketch_first_plan(km, orders, neighbours)
        return Instance(
            self._config(has_own_minutes=legs.minutes is not None),
            visits,
            self._bases(has_own_minutes=legs.minutes is not None),
            km,
            km_to,
            km if legs.minutes is None else legs.minutes,
            km_to if legs.minutes is None else transposed(legs.minutes),
            deliveries,
            pickups,
            capacities,
            self._may_visit(),
            self._barred(len(visits)),
            neighbours,
            nearest(km, km_to, sites, reload_sites, _RELOAD_SITES) + np.int32(count),
        )

    def _sketch_first_plan(self, km: Array, orders: Array, neighbours: Array) -> None:
        trips = savings_trips(km, orders, neighbours)
        orders["first_rank"][np.concatenate(trips)] = np.arange(len(orders))
        orders["first_route"] = NONE
        if not self.problem.rules.reload:
            largest = max(base.vehicle.cash_limit for base in self.bases)
            base_ids = [
                n for n, base in enumerate(self.bases) if base.vehicle.cash_limit == largest
            ]
            depots = [self._site_index[self.bases[base_id].start.id] for base_id in base_ids]
            heads = [trip[0] for trip in trips]
            nearest_depots = km[depots][:, orders["site"][heads]].argmin(axis=0)
            orders["first_route"][heads] = np.take(base_ids, nearest_depots)

    def _config(self, *, has_own_minutes: bool) -> Array:
        problem, features = self.problem, features_of(self.problem)
        fleet, parts = problem.fleet, limits.VISITS_PER_STOP if problem.rules.split else 1
        security = problem.rules.security
        durations = bool(features & {Feature.EVEN_HOURS, Feature.ARRIVALS}) or any(
            v.cost_per_hour or v.break_min or v.max_duration_min < math.inf for v in fleet
        )
        has_deadlines = any(site.close_min < math.inf for site in problem.sites)
        has_deadlines |= bool(features & {Feature.SHIFTS, Feature.CURFEW})
        config = {
            "order_count": len(self.orders),
            "max_parts": parts,
            "first_reload_node": len(self.orders) * parts,
            "has_times": durations or has_deadlines or bool(self.own_bases),
            "has_own_minutes": has_own_minutes,
            "has_releases": Feature.RELEASE_TIMES in features,
            "has_durations": durations,
            "has_load_profile": bool(
                features & {Feature.SEVERAL_LOADS, Feature.PICKUPS, Feature.RELOADS}
            ),
            "has_reloads": problem.rules.reload,
            "has_locks": bool(problem.locks),
            "has_priorities": Feature.PRIORITIES in features or bool(problem.locks),
            "has_vehicle_choice": len(self.bases) > 1 or any(v.fixed_cost for v in fleet),
            "has_keys": Feature.KEYS in features,
            "has_exposure": Feature.EXPOSURE in features,
            "has_barred_times": Feature.ARRIVALS in features,
            "has_part_walks": Feature.WALKS in features and problem.rules.split,
            "risk_limit": _with_margin(security.risk_limit),
            "curfew": security.curfew_min + _TIME_MARGIN,
            "walk_min": security.walk_min,
        }
        return _records(CONFIG, [config])

    def _visits(self) -> Array:
        problem = self.problem
        rows = list(map(self._order_row, self.orders))
        self._describe_orders(rows)
        rows += [
            self._visit_row(site, problem.reload_min_at(site)) for site in problem.reload_sites
        ]
        for vehicle, start, end, _, starts_by_min in self.bases:
            first, last = self._visit_row(start, start.service_min), self._visit_row(end, 0.0)
            first["opens"] = max(start.open_min, vehicle.start_min)
            first["closes"] = min(first["closes"], starts_by_min + _TIME_MARGIN)
            last["opens"], last["closes"] = 0.0, min(last["closes"], vehicle.end_min + _TIME_MARGIN)
            rows += [first, last]
        return _records(VISIT, rows)

    def _visit_row(self, site: Site, service_min: float) -> dict[str, Any]:
        return {
            **dict.fromkeys(("site", "exit_site"), self._site_index[site.id]),
            **dict.fromkeys(("pinned_route", "follower"), NONE),
            "opens": site.open_min,
            "closes": site.close_min + _TIME_MARGIN,
            "service": service_min,
        }

    def _order_row(self, order: Order) -> dict[str, Any]:
        security, site = self.problem.rules.security, order.site
        row = self._visit_row(site, security.service_min(site, order.share))
        cash = max(site.demand, site.pickup) * order.share
        return row | {
            "closes": min(row["closes"], security.curfew_min + _TIME_MARGIN - row["service"]),
            "window_closes": row["closes"],
            "walks_per_unit": cash / security.pavement_limit / (order.quantity or 1.0),
        }

    def _may_visit(self) -> Array:
        sites = [*(order.site for order in self.orders), *self.problem.reload_sites]
        sites += [depot for base in self.bases for depot in (base.start, base.end)]
        allowed = np.ones((len(sites), len(self.bases)), np.bool_)
        for visit_id, site in enumerate(sites):
            if site.requires:
                allowed[visit_id] = [not base.vehicle.lacks_for(site) for base in self.bases]
        return allowed

    def _barred(self, visit_count: int) -> Array:
        memories = [
            self.problem.memories.get(order.site.id, ArrivalMemory()) for order in self.orders
        ]
        barred = np.full((visit_count, max(len(memory.barred) for memory in memories), 2), math.inf)
        for visit_id, memory in enumerate(memories):
            if memory.barred:
                barred[visit_id, : len(memory.barred)] = memory.barred
        barred += (_TIME_MARGIN, -_TIME_MARGIN)
        return barred

    def _describe_orders(self, rows: Sequence[dict[str, Any]]) -> None:
        subproblem = self.subproblem
        paired = {*subproblem.followers, *subproblem.followers.values()}

        def importance(site: Site) -> tuple[bool, int, bool]:
            """Ranks a stop. The rest of a delivery that a lock has begun comes before all else."""
            return (
                site.id in subproblem.begun,
                site.priority,
                site.id in subproblem.pins or site.id in paired,
            )

        ranks = sorted({importance(order.site) for order in self.orders}, reverse=True)
        levels = {rank: level for level, rank in enumerate(ranks)}
        for index, (order, row) in enumerate(zip(self.orders, rows, strict=True)):
            site = order.site
            is_divisible = order.quantity > 1 and not order.is_full_load and site.id not in paired
            row |= {
                "release": site.release_min,
                "units": order.quantity or 1.0,
                "load_per_unit": float(order.quantity > 0),
                "tied_load": order.quantity,
                "level": levels[importance(site)],
                "pinned_route": self.reserved_routes.get(subproblem.pins.get(site.id, ""), NONE),
                "leader": index,
                "can_split": self.problem.rules.split
                and self.problem.may_split(site)
                and is_divisible,
                "is_fixed": order in self._fixed,
            }
        self._tie_pairs(rows)

    def _tie_pairs(self, rows: Sequence[dict[str, Any]]) -> None:
        followers = self.subproblem.followers
        free = {order.site.id: self.order_index[order] for order in self.subproblem.free_orders}
        for leader in (followers.keys() - followers.values()) & free.keys():
            head, stop = rows[free[leader]], leader
            while stop in followers:
                rows[free[stop]]["follower"] = free[followers[stop]]
                stop = followers[stop]
                tail = rows[free[stop]]
                tail["leader"], head["exit_site"] = free[leader], tail["site"]
                head["tied_load"] += tail["tied_load"]
                head["pinned_route"] = max(head["pinned_route"], tail["pinned_route"])

    def _loads_per_unit(self, visit_count: int) -> tuple[Array, Array]:
        dimensions = self.problem.dimensions
        deliveries, pickups = np.zeros((2, visit_count, len(dimensions)))
        for index, order in enumerate(self.orders):
            per_unit = order.share / (order.quantity or 1.0)
            deliveries[index] = [order.site.demand_in(name) * per_unit for name in dimensions]
            pickups[index] = [order.site.pickup_in(name) * per_unit for name in dimensions]
        return deliveries, pickups

    def _bases(self, *, has_own_minutes: bool) -> Array:
        first_visit = len(self.orders) + len(self.problem.reload_sites)
        travel = self.problem.travel
        rows = [
            {
                "vehicle_type": type_id,
                "start_visit": first_visit + 2 * index,
                "end_visit": first_visit + 2 * index + 1,
                "capacity": _with_margin(vehicle.limit_in(MAIN)),
                "fixed_cost": vehicle.fixed_cost,
                "per_km": max(vehicle.cost_per_km, _LEAST_COST_PER_KM),
                "per_min": vehicle.cost_per_hour / 60,
                "pace": 1.0 if has_own_minutes else travel.minutes_per_km(vehicle.speed_kmh),
                "max_km": _with_margin(vehicle.max_km),
                "max_min": vehicle.max_duration_min + _TIME_MARGIN,
                "break_min": vehicle.break_min,
                "break_opens": vehicle.break_window[0],
                "break_closes": vehicle.break_window[1] + _TIME_MARGIN,
            }
            for index, (vehicle, _, _, type_id, _) in enumerate(self.bases)
        ]
        return _records(BASE, rows)


def _records(dtype: np.dtype[Any], rows: Sequence[dict[str, Any]]) -> Array:
    """A structured array of the rows. A field that a row lacks is 0."""
    return np.array([tuple(row.get(name, 0) for name in dtype.names or ()) for row in rows], dtype)
