"""Cheapest insertion: each job in turn goes where it adds least and breaks no rule."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.solvers.classic.insertion_points import InsertionPoints, ascending
from engine.solvers.classic.network import Network, Tour
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker

_LAST_RESORT = 1e15


def inserted(
    checker: TourChecker,
    tours: Sequence[Tour],
    clients: Iterable[int],
    spare_vehicles: SpareVehicles | None = None,
    *,
    may_reload: bool = True,
) -> list[Tour]:
    """A client that fits nowhere is left out. With `spare_vehicles`, idle vans may go out."""
    tours, gaps = list(tours), None
    for client in clients:
        if gaps is None:
            idle = (
                [Tour(van) for van in spare_vehicles.after(tours).largest_first()]
                if spare_vehicles
                else []
            )
            choices = [*tours, *idle]
            gaps = InsertionPoints(checker.network, choices)
            _put_off_smaller_vans(gaps, idle)
        for number, tour in _with_client(checker.network, choices, gaps, client, may_reload):
            if checker.fits(tour):
                tours[number : number + 1], gaps = [tour], None
                break
    return tours


def _put_off_smaller_vans(gaps: InsertionPoints, idle: Sequence[Tour]) -> None:
    """One job always goes cheapest by the smallest van, which is then soon full."""
    for gap, tour in enumerate(idle, start=len(gaps.fee) - len(idle)):
        if tour.van.vehicle.cash_limit < idle[0].van.vehicle.cash_limit:
            gaps.fee[gap] += _LAST_RESORT


def _with_client(
    network: Network, tours: Sequence[Tour], gaps: InsertionPoints, client: int, may_reload: bool
) -> Iterator[tuple[int, Tour]]:
    """Cheapest first: the job alone, after a reload, or before one."""
    everywhere = np.arange(len(gaps.tour))
    costs = np.full((3, len(everywhere)), np.inf)
    costs[0] = plain = gaps.cost(client, everywhere)
    costs[0, gaps.room < network.loads[client]] = np.inf
    reloads = np.zeros(costs.shape, int)
    if may_reload and network.reloads:
        sites = np.array(network.reloads)[:, np.newaxis]
        for way, neighbour, detours in (
            (1, gaps.before, network.detour_km(gaps.before, sites, client)),
            (2, gaps.after, network.detour_km(client, sites, gaps.after)),
        ):
            reloads[way] = sites[detours.argmin(axis=0), 0]
            extra = gaps.rate * np.maximum(detours.min(axis=0), 0)
            costs[way] = np.where(neighbour < len(network.clients), plain + extra, np.inf)
    for index in ascending(costs):
        way, gap = divmod(index, len(everywhere))
        reload, number, at = reloads.item(way, gap), gaps.tour.item(gap), gaps.position.item(gap)
        nodes, new = tours[number].nodes, ((client,), (reload, client), (client, reload))[way]
        yield number, tours[number].through((*nodes[:at], *new, *nodes[at:]))
