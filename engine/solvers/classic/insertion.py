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
            if checker.fits(tour):
                tours[number : number + 1], points = [tour], None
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

    The client goes in alone, after a new reload, or before one.
    """
    everywhere = np.arange(len(points.tour))
    costs = np.full((3, len(everywhere)), np.inf)
    costs[0] = plain = points.cost(client, everywhere)
    costs[0, points.room < network.loads[client]] = np.inf
    reloads = np.zeros(costs.shape, int)
    if may_reload and network.reloads:
        sites = np.array(network.reloads)[:, np.newaxis]
        for way, neighbour, detours in (
            (1, points.before, network.detour_km(points.before, sites, client)),
            (2, points.after, network.detour_km(client, sites, points.after)),
        ):
            reloads[way] = sites[detours.argmin(axis=0), 0]
            extra = points.cost_per_km * np.maximum(detours.min(axis=0), 0)
            costs[way] = np.where(neighbour < len(network.clients), plain + extra, np.inf)
    for index in ascending(costs):
        way, point = divmod(index, len(everywhere))
        reload = reloads.item(way, point)
        number, at = points.tour.item(point), points.position.item(point)
        nodes, new = tours[number].nodes, ((client,), (reload, client), (client, reload))[way]
        yield number, tours[number].through((*nodes[:at], *new, *nodes[at:]))
