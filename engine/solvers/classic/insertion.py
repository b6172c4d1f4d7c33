"""Cheapest insertion: each job in turn goes where it adds least and breaks no rule."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.solvers.classic.gaps import Gaps, ascending
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.judge import Judge
from engine.solvers.classic.network import Network, Tour

_LAST_RESORT = 1e15


def inserted(
    judge: Judge,
    tours: Sequence[Tour],
    jobs: Iterable[int],
    garage: Garage | None = None,
    *,
    may_reload: bool = True,
) -> list[Tour]:
    """A job that fits nowhere is left out. With a full `garage`, idle vans may be sent out."""
    tours, gaps = list(tours), None
    for job in jobs:
        if gaps is None:
            idle = [Tour(van) for van in garage.after(tours).largest_first()] if garage else []
            choices = [*tours, *idle]
            gaps = Gaps(judge.network, choices)
            _put_off_smaller_vans(gaps, idle)
        for number, tour in _with_job(judge.network, choices, gaps, job, may_reload):
            if judge.fits(tour):
                tours[number : number + 1], gaps = [tour], None
                break
    return tours


def _put_off_smaller_vans(gaps: Gaps, idle: Sequence[Tour]) -> None:
    """One job always goes cheapest by the smallest van, which is then soon full."""
    for gap, tour in enumerate(idle, start=len(gaps.fee) - len(idle)):
        if tour.van.vehicle.cash_limit < idle[0].van.vehicle.cash_limit:
            gaps.fee[gap] += _LAST_RESORT


def _with_job(
    network: Network, tours: Sequence[Tour], gaps: Gaps, job: int, may_reload: bool
) -> Iterator[tuple[int, Tour]]:
    """Cheapest first: the job alone, after a reload, or before one."""
    everywhere = np.arange(len(gaps.tour))
    costs = np.full((3, len(everywhere)), np.inf)
    costs[0] = plain = gaps.cost(job, everywhere)
    costs[0, gaps.room < network.loads[job]] = np.inf
    reloads = np.zeros(costs.shape, int)
    if may_reload and network.reloads:
        sites = np.array(network.reloads)[:, np.newaxis]
        for way, neighbour, detours in (
            (1, gaps.before, network.detour_km(gaps.before, sites, job)),
            (2, gaps.after, network.detour_km(job, sites, gaps.after)),
        ):
            reloads[way] = sites[detours.argmin(axis=0), 0]
            extra = gaps.rate * np.maximum(detours.min(axis=0), 0)
            costs[way] = np.where(neighbour < len(network.jobs), plain + extra, np.inf)
    for index in ascending(costs):
        way, gap = divmod(index, len(everywhere))
        reload, number, at = reloads.item(way, gap), gaps.tour.item(gap), gaps.position.item(gap)
        nodes, new = tours[number].nodes, ((job,), (reload, job), (job, reload))[way]
        yield number, tours[number].through((*nodes[:at], *new, *nodes[at:]))
