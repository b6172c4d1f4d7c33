"""Builds the kernel's instance: a numbered problem as arrays."""

import math
from collections.abc import Sequence

import numpy as np

from engine.base import limits
from engine.model.arrivals import ArrivalMemory
from engine.model.site import MAIN, Site
from engine.model.travel.source import Legs
from engine.model.vehicle import BREAK_FROM_MIN, BREAK_UNTIL_MIN, VehicleType
from engine.solvers.features import Feature, features_of
from engine.solvers.orders import Order
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.first_plan import savings_trips
from engine.solvers.search.kernel.arrays import BASE, CONFIG, NONE, VISIT, Array, Instance
from engine.solvers.search.proximity import nearest, transposed
from engine.solvers.search.records import TIME_MARGIN, FieldValues, records, with_margin
from engine.solvers.search.sources import sources_of
from engine.solvers.search.timings import timings_of

_NEIGHBOURS = 100
_RELOAD_SITES = 4  # the nearest, for each order
_MOST_PARTS = 400  # of an oversize order
_LEAST_COST_PER_KM = 1e-9  # where distance is free, shorter routes are still preferred


def instance_of(encoding: Encoding) -> Instance:
    problem, count = encoding.problem, len(encoding.orders)
    sites = list({site.id: site for site in encoding.visited}.values())
    legs, visits = problem.travel.matrix(sites), _visits(encoding, sites)
    if encoding.open_ends:
        # An open route ends at a further site, which is no distance from any other.
        legs = Legs(**{name: np.pad(table, (0, 1)) for name, table in legs.arrays().items()})
        visits["site"][encoding.open_ends] = visits["exit_site"][encoding.open_ends] = len(sites)
    km, km_to, has_own_minutes = legs.km, transposed(legs.km), legs.minutes is not None
    visits["source"], stocks, loaded = sources_of(encoding)
    timings, first_timings = timings_of(encoding, visits)
    bases = _bases(encoding, first_timings, has_own_minutes=has_own_minutes)
    deliveries, pickups = _loads_per_unit(encoding)
    capacities = np.array(
        [[with_margin(b.vehicle.limit_in(d)) for d in problem.dimensions] for b in encoding.bases]
    )

    orders, depots = visits[:count], visits["site"][bases["start_visit"]]
    orders["round_trip_km"] = (km[depots] + km_to[depots])[:, orders["site"]].min(axis=0)
    shares = np.maximum(deliveries, pickups)[:count] / capacities.max(axis=0)
    orders["size"] = shares.max(axis=1) * orders["units"]
    neighbours = nearest(km, km_to, orders["site"], orders["site"], _NEIGHBOURS, itself_first=True)
    _sketch_first_plan(encoding, km, orders, neighbours, depots)

    config = _rules(encoding, has_limited_source=len(stocks) > 1) | {
        "order_count": count,
        "first_reload_node": orders["max_parts"].sum(),
        "reload_count": encoding.free_reload_count,
        "has_own_minutes": has_own_minutes,
        "has_turns": timings["turns"].max() > 1,
        "has_releases": timings["release"].any(),
    }
    return Instance(
        records(CONFIG, [config]),
        visits,
        timings,
        bases,
        km,
        km_to,
        km if legs.minutes is None else legs.minutes,
        km_to if legs.minutes is None else transposed(legs.minutes),
        deliveries,
        pickups,
        loaded,
        stocks,
        capacities,
        _may_visit(encoding),
        _barred(encoding),
        neighbours,
        _near_reloads(encoding, km, km_to, visits),
    )


def _rules(encoding: Encoding, *, has_limited_source: bool) -> FieldValues:
    problem, features = encoding.problem, features_of(encoding.problem)
    fleet, security, has_locks = problem.fleet, problem.rules.security, bool(problem.locks)
    has_durations = bool(features & {Feature.EVEN_HOURS, Feature.ARRIVALS}) or any(
        v.cost_per_hour or v.break_min or v.max_duration_min < math.inf for v in fleet
    )
    has_deadlines = any(site.close_min < math.inf for site in problem.sites)
    has_deadlines |= bool(features & {Feature.SHIFTS, Feature.CURFEW})
    # A vehicle that is out may have loaded more than it will deliver, so any stock may run short.
    has_stocks = bool(problem.limited_sources) or (has_locks and has_limited_source)
    has_several_loads = bool(features & {Feature.SEVERAL_LOADS, Feature.PICKUPS, Feature.RELOADS})
    return {
        "has_times": has_durations or has_deadlines or bool(encoding.subproblem.departures),
        "has_durations": has_durations,
        "has_load_profile": has_several_loads or has_stocks,
        "has_reloads": problem.rules.reload,
        "has_empty_trips": problem.may_gain_by_empty_trips
        or (problem.rules.reload and bool(encoding.past_loadings)),
        "has_stocks": has_stocks,
        "has_shortcuts": problem.may_have_shortcuts,
        "has_locks": has_locks,
        "has_priorities": Feature.PRIORITIES in features or has_locks,
        "has_vehicle_choice": len(encoding.bases) > 1 or any(v.fixed_cost for v in fleet),
        "has_keys": Feature.KEYS in features or {Feature.OPEN_ROUTES, Feature.PICKUPS} <= features,
        "has_exposure": Feature.EXPOSURE in features,
        "has_barred_times": Feature.ARRIVALS in features,
        "has_walks": Feature.WALKS in features,
        "risk_limit": with_margin(security.risk_limit),
        "walk_min": security.walk_min,
    }


def _visits(encoding: Encoding, sites: Sequence[Site]) -> Array:
    site_index = {site.id: index for index, site in enumerate(sites)}
    rows: list[FieldValues] = [
        {
            **dict.fromkeys(("site", "exit_site"), site_index[site.id]),
            **dict.fromkeys(("pinned_route", "follower"), NONE),
            "is_depot": site.kind == "depot",
        }
        for site in encoding.visited
    ]
    _describe_orders(encoding, rows)
    _tie_pairs(encoding, rows)
    return records(VISIT, rows)


def _describe_orders(encoding: Encoding, rows: Sequence[FieldValues]) -> None:
    subproblem, orders = encoding.subproblem, encoding.orders
    paired = {*subproblem.followers, *subproblem.followers.values()}

    def importance(site: Site) -> tuple[bool, int, bool]:
        """Ranks a stop. The rest of a delivery that a lock has begun comes before all else."""
        is_locked = site.id in subproblem.pins or site.id in paired
        return site.id in subproblem.begun, site.priority, is_locked

    ranks = sorted({importance(order.site) for order in orders}, reverse=True)
    levels, next_node = {rank: level for level, rank in enumerate(ranks)}, len(orders)
    for index, (order, row) in enumerate(zip(orders, rows, strict=False)):
        site, is_fixed = order.site, order in encoding.fixed_orders
        row |= {
            "units": order.quantity or 1.0,
            "load_per_unit": float(order.cash > 0),
            "tied_load": order.cash,
            "level": levels[importance(site)],
            "pinned_route": encoding.reserved_routes.get(subproblem.pins.get(site.id, ""), NONE),
            "leader": index,
            "max_parts": 1 if is_fixed or site.id in paired else _max_parts(encoding, order),
            "second_node": next_node,
            "is_fixed": is_fixed,
        }
        next_node += row["max_parts"] - 1


def _max_parts(encoding: Encoding, order: Order) -> int:
    problem, stop = encoding.problem, order.site
    if not problem.may_split(stop):
        return 1
    loads = 1
    if problem.is_oversize(stop):
        sizes = (problem.most_units(base.vehicle, stop) for base in encoding.bases)
        loads = math.ceil(order.quantity / min(filter(None, sizes), default=1))
    return max(1, min(limits.VISITS_PER_STOP * loads, math.ceil(order.quantity), _MOST_PARTS))


def _tie_pairs(encoding: Encoding, rows: Sequence[FieldValues]) -> None:
    followers = encoding.subproblem.followers
    free = {order.site.id: encoding.order_index[order] for order in encoding.subproblem.free_orders}
    for leader in (followers.keys() - followers.values()) & free.keys():
        head, stop = rows[free[leader]], leader
        while stop in followers:
            rows[free[stop]]["follower"] = free[followers[stop]]
            stop = followers[stop]
            tail = rows[free[stop]]
            tail["leader"], head["exit_site"] = free[leader], tail["site"]
            head["tied_load"] += tail["tied_load"]
            head["pinned_route"] = max(head["pinned_route"], tail["pinned_route"])


def _bases(encoding: Encoding, first_timings: Sequence[int], *, has_own_minutes: bool) -> Array:
    travel = encoding.problem.travel
    rows = [
        {
            "vehicle_type": type_id,
            "start_visit": encoding.start_visit(index),
            "end_visit": encoding.start_visit(index) + 1,
            "first_timing": first_timings[index],
            "capacity": with_margin(vehicle.limit_in(MAIN)),
            "fixed_cost": vehicle.fixed_cost,
            "per_km": max(vehicle.cost_per_km, _LEAST_COST_PER_KM),
            "per_min": vehicle.cost_per_hour / 60,
            "pace": 1.0 if has_own_minutes else travel.minutes_per_km(vehicle.speed_kmh),
            "max_km": with_margin(vehicle.max_km),
            "max_min": vehicle.max_duration_min + TIME_MARGIN,
            **_break_of(vehicle),
        }
        for index, (vehicle, _, _, type_id, *_) in enumerate(encoding.bases)
    ]
    return records(BASE, rows)


def _break_of(vehicle: VehicleType) -> FieldValues:
    opens, closes = vehicle.break_window if vehicle.has_fixed_break else (-math.inf, math.inf)
    after, within = (0, math.inf) if vehicle.has_fixed_break else (BREAK_FROM_MIN, BREAK_UNTIL_MIN)
    return {
        "break_min": vehicle.break_min,
        "break_opens": opens,
        "break_closes": closes + TIME_MARGIN,
        "break_after": after,
        "break_within": within + TIME_MARGIN,
    }


def _loads_per_unit(encoding: Encoding) -> tuple[Array, Array]:
    dimensions = encoding.problem.dimensions
    deliveries, pickups = np.zeros((2, len(encoding.visited), len(dimensions)))
    for index, order in enumerate(encoding.orders):
        per_unit = order.share / (order.quantity or 1.0)
        deliveries[index] = [order.site.demand_in(name) * per_unit for name in dimensions]
        pickups[index] = [order.site.pickup_in(name) * per_unit for name in dimensions]
    return deliveries, pickups


def _may_visit(encoding: Encoding) -> Array:
    allowed = np.ones((len(encoding.visited), len(encoding.bases)), np.bool_)
    for visit_id, site in enumerate(encoding.visited):
        if site.requires:
            allowed[visit_id] = [not base.vehicle.lacks_for(site) for base in encoding.bases]
    # A vehicle that does not return is kept from a pickup as if it lacked the key.
    dimensions = encoding.problem.pickup_dimensions
    collects = np.flatnonzero([any(map(o.site.pickup_in, dimensions)) for o in encoding.orders])
    allowed[collects] &= np.array([base.vehicle.returns for base in encoding.bases], np.bool_)
    return allowed


def _barred(encoding: Encoding) -> Array:
    memories = [encoding.problem.memories.get(o.site.id, ArrivalMemory()) for o in encoding.orders]
    most = max(len(memory.barred) for memory in memories)
    barred = np.full((len(encoding.visited), most, 2), math.inf)
    for visit_id, memory in enumerate(memories):
        if memory.barred:
            barred[visit_id, : len(memory.barred)] = memory.barred
    barred += (TIME_MARGIN, -TIME_MARGIN)
    return barred


def _near_reloads(encoding: Encoding, km: Array, km_to: Array, visits: Array) -> Array:
    """Each order's nearest reloads. Where a branch may not do, one of them is at a depot."""
    problem, count = encoding.problem, len(encoding.orders)
    sites, reloads = visits["site"][:count], visits[count : count + encoding.free_reload_count]
    turns = 1 + max((reload.turn for reload in encoding.reloads), default=0)
    near = nearest(km, km_to, sites, reloads["site"], _RELOAD_SITES * turns)
    if near.size and (problem.pickup_dimensions or problem.limited_sources):
        depots = np.flatnonzero(reloads["is_depot"])
        is_lacking = ~reloads["is_depot"][near].any(axis=1)
        at_depots = nearest(km, km_to, sites[is_lacking], reloads["site"][depots], turns)
        near[is_lacking, -at_depots.shape[1] :] = depots[at_depots]
    return near + np.int32(count)


def _sketch_first_plan(
    encoding: Encoding, km: Array, orders: Array, neighbours: Array, depots: Array
) -> None:
    trips = savings_trips(km, orders, neighbours)
    orders["first_rank"][np.concatenate(trips)] = np.arange(len(orders))
    orders["first_route"] = NONE
    if not encoding.problem.rules.reload:
        sizes = np.array([base.vehicle.cash_limit for base in encoding.bases])
        largest, heads = np.flatnonzero(sizes == sizes.max()), [trip[0] for trip in trips]
        nearest_depots = km[depots[largest]][:, orders["site"][heads]].argmin(axis=0)
        orders["first_route"][heads] = largest[nearest_depots]
