"""Each visit's window, service and release time, in each shift and turn."""

import math
from collections.abc import Iterator

import numpy as np

from engine.model.daily_times import curfew_for, release_for, windows_for
from engine.model.site import Site
from engine.model.times import Interval
from engine.model.vehicle import VehicleType
from engine.solvers.orders import Order
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel.arrays import NONE, TIMING, Array
from engine.solvers.search.records import TIME_MARGIN, FieldValues, records


def timings_of(encoding: Encoding, visits: Array) -> tuple[Array, list[int]]:
    """`Instance.timings`, and each base's first row in it.

    Vehicle types share rows if they have the same shift, or if no time comes round every day.
    """
    problem, rows = encoding.problem, list[Array]()
    is_daily = problem.rules.security.is_curfew_daily or any(s.is_daily for s in problem.sites)
    first_rows: dict[Interval | None, int] = {}
    by_base = []
    for base in encoding.bases:
        vehicle = problem.vehicle_type(base.vehicle.name)
        shift = (vehicle.start_min, vehicle.end_min) if is_daily else None
        if shift not in first_rows:
            first_rows[shift] = len(rows)
            rows += _rows_of_shift(encoding, visits, vehicle)
        by_base.append(first_rows[shift])
    return np.array(rows), by_base


def _rows_of_shift(encoding: Encoding, visits: Array, vehicle: VehicleType) -> Iterator[Array]:
    """A row for each turn. An order with fewer turns repeats its last."""
    turns = [encoding.turn_count(order.site, vehicle) for order in encoding.orders]
    for order in np.flatnonzero(visits["follower"][: len(turns)] != NONE):
        leader = visits["leader"][order]  # it is tried in every turn that one of its pair has
        turns[leader] = max(turns[leader], turns[visits["follower"][order]])
    loadings = [*_reload_rows(encoding, vehicle), *_depot_rows(encoding)]
    for turn in range(max(turns)):
        orders = [
            _order_row(encoding, order, vehicle, turn) | {"turns": count}
            for order, count in zip(encoding.orders, turns, strict=True)
        ]
        yield records(TIMING, [*orders, *loadings])


def _window(site: Site, vehicle: VehicleType, turn: int) -> Interval:
    opens, closes = windows_for(site, vehicle)[: turn + 1][-1]
    return max(0.0, opens), closes


def _row(opens: float, closes: float, service_min: float) -> FieldValues:
    return {
        "opens": opens,
        "closes": closes + TIME_MARGIN,
        "service": service_min,
        "curfew": math.inf,
    }


def _order_row(encoding: Encoding, order: Order, vehicle: VehicleType, turn: int) -> FieldValues:
    security, site = encoding.problem.rules.security, order.site
    cash = max(site.demand, site.pickup) * order.share
    return _row(*_window(site, vehicle, turn), site.service_min) | {
        "curfew": curfew_for(security, vehicle) + TIME_MARGIN,
        "release": release_for(site, vehicle),
        "walks_per_unit": cash / security.pavement_limit / (order.quantity or 1.0),
    }


def _reload_rows(encoding: Encoding, vehicle: VehicleType) -> Iterator[FieldValues]:
    for site, turn, earliest_min, past in encoding.reloads:
        opens, closes = _window(site, vehicle, turn)
        window = (past.start_min, past.start_min) if past else (max(opens, earliest_min), closes)
        yield _row(*window, encoding.problem.reload_min_at(site))


def _depot_rows(encoding: Encoding) -> Iterator[FieldValues]:
    """Each base's start and end. A vehicle may be back before its depot first opens."""
    for today, start, end, _, start_turn, end_turn, departure in encoding.bases:
        vehicle = encoding.problem.vehicle_type(today.name)
        opens, closes = _window(start, vehicle, start_turn)
        if departure:
            opens = closes = departure.start_min
        yield _row(max(opens, today.start_min), closes, start.service_min)
        opens, closes = _window(end, vehicle, end_turn) if vehicle.returns else (0.0, math.inf)
        yield _row(opens if end_turn else 0.0, min(closes, today.end_min), 0.0)
