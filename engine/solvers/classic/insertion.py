"""Cheapest insertion: each client in turn goes where it adds least cost and breaks no rule."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.solvers.classic.insertion_points import InsertionPoints, ascending
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker

_SMALLER_VAN_PENALTY = 1e15


def inserted(
    checker: TourChecker,
    tours: Sequence[Tour],
    clients: Iterable[int],
    spare_vehicles: SpareVehicles | None = None,
    *,
    may_reload: bool = True,
) -> list[Tour]:
    """The tours with the clients inserted in the order given. One that fits nowhere is left out.

    With `spare_vehicles`, a client may also open a new tour on an idle van.
    """
    tours, points = list(tours), None
    for client in clients:
        if points is None:
            idle = (
                [Tour(van) for van in spare_vehicles.after(tours).largest_first()]
                if spare_vehicles
                else []
            )
            choices = [*tours, *idle]
            points = InsertionPoints(checker.network, choices)
            _penalise_smaller_vans(points, idle)
        for number, tour in _insertions(checker.network, choices, points, client, may_reload):
            if checker.fits(tour) and checker.stocks.cover(
                longer := [*tours[:number], tour, *tours[number + 1 :]]
            ):
                tours, points = longer, None
                break
    return tours


def _penalise_smaller_vans(points: InsertionPoints, idle: Sequence[Tour]) -> None:
    """Makes opening a tour on any but the largest idle van a last resort.

    Otherwise one client always goes cheapest by the smallest van, which is then soon full.
    """
    for point, tour in enumerate(idle, start=len(points.opening_cost) - len(idle)):
        if tour.van.vehicle.cash_limit < idle[0].van.vehicle.cash_limit:
            points.opening_cost[point] += _SMALLER_VAN_PENALTY


def _insertions(
    network: Network, tours: Sequence[Tour], points: InsertionPoints, client: int, may_reload: bool
) -> Iterator[tuple[int, Tour]]:
    """Each insertion of the client, cheapest first: the tour's number, and the new tour.

    The client goes in alone, after a new reload, or before one. Where it could be of use, a van may
    also drive out empty to the new reload.
    """
    everywhere, groups = np.arange(len(points.tour)), network.reload_groups if may_reload else []
    costs = np.full((1 + 2 * len(groups), len(everywhere)), np.inf)
    costs[0] = plain = points.cost(client, everywhere)
    costs[0, points.room < network.loads[client]] = np.inf
    reloads = np.zeros(costs.shape, int)
    for number, group in enumerate(groups):
        sites, is_first = group[:, np.newaxis], points.position == 0
        may_precede = points.before < len(network.clients)
        may_precede |= is_first & network.problem.may_gain_by_empty_trips
        before = network.detour_km(points.before, sites, client)
        after = network.detour_km(client, sites, points.after)
        # A van that drives out empty loads as near to the client as it can.
        nearness = np.where(is_first, network.km(sites, client), before)
        for way, is_allowed, detours, chosen in (
            (2 * number + 1, may_precede, before, nearness.argmin(axis=0)),
            (2 * number + 2, points.after < len(network.clients), after, after.argmin(axis=0)),
        ):
            reloads[way] = group[chosen]
            extra = points.cost_per_km * np.maximum(detours[chosen, everywhere], 0)
            costs[way] = np.where(is_allowed, plain + extra, np.inf)
    for index in ascending(costs):
        way, point = divmod(index, len(everywhere))
        reload = reloads.item(way, point)
        number, at = points.tour.item(point), points.position.item(point)
        new = (reload, client) if way % 2 else (client, reload) if way else (client,)
        nodes = tours[number].nodes
        yield number, tours[number].through((*nodes[:at], *new, *nodes[at:]))
