"""Finds cuts that a solution breaks, whether it is whole or fractional."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.times import TOLERANCE_MIN
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.cuts import Cut, OrderCut, entry_cuts, trips_needed

_WORTH_CUTTING = 0.01
_MOST_PATH_STEPS = 20_000


def broken_cuts(arcs: Arcs, used: Indices, values: Floats, most: int) -> list[Cut]:
    """The most broken first. `values` are those of the `used` arcs."""
    sets = dict.fromkeys([*_crowded_sets(arcs, used, values), frozenset(range(arcs.depot))])
    cuts: list[Cut] = [cut for stops in sets for cut in entry_cuts(arcs, stops)]
    cuts += _late_orders(arcs, used, values) if arcs.has_windows else ()
    return among_those_broken(cuts, arcs, used, values)[:most]


def among_those_broken(cuts: Iterable[Cut], arcs: Arcs, used: Indices, values: Floats) -> list[Cut]:
    shortfalls = {cut: cut.least - cut.coefficients(arcs, used) @ values for cut in cuts}
    broken = (cut for cut, shortfall in shortfalls.items() if shortfall > _WORTH_CUTTING)
    return sorted(broken, key=lambda cut: -shortfalls[cut])


def _crowded_sets(arcs: Arcs, used: Indices, values: Floats) -> Iterator[frozenset[int]]:
    """Sets that too few trips enter. They grow from each stop, by the flows and by the savings."""
    count = arcs.depot
    visits = np.bincount(arcs.head[used], values, count + 1)[:count].astype(float)
    ties = _flows(arcs, used, values, arcs.is_direct[used])
    yield from _grown(arcs, ties + ties.T, visits, arcs.loads[:, :count])
    yield from _grown(arcs, ties + ties.T, visits, arcs.loads[:, :count], by_savings=True)
    if arcs.network.reloads:  # a circle may pass through a reload
        ties = _flows(arcs, used, values, ~arcs.is_start[used] & ~arcs.is_end[used])
        visits, no_loads = visits - ties.diagonal(), np.zeros((len(arcs.loads), count))
        yield from _grown(arcs, ties + ties.T, visits, no_loads)


def _grown(
    arcs: Arcs, ties: Floats, visits: Floats, loads: Floats, *, by_savings: bool = False
) -> Iterator[frozenset[int]]:
    count, seeds = len(visits), np.arange(len(visits))
    largest = np.maximum(arcs.capacities.max(axis=1, keepdims=True), 1e-9)
    appeal = np.tile((loads / largest).max(axis=0) - visits, (count, 1))
    appeal = arcs.savings.copy() if by_savings else appeal
    pull, totals = np.zeros((count, count)), np.zeros_like(loads)
    order, shortfalls = np.empty((count, count), np.intp), np.empty((count, count))
    entering, added = np.zeros(count), seeds
    for size in range(count):
        entering += visits[added] - pull[seeds, added]
        totals += loads[:, added]
        order[size], shortfalls[size] = added, trips_needed(arcs, totals) - entering
        pull += ties[added]
        appeal[seeds, added] = -math.inf
        added = (appeal if by_savings else pull + appeal).argmax(axis=1)
    is_mixed = len(np.unique(arcs.capacities, axis=1).T) > 1
    for seed in seeds:
        # Small sets make short rows, so the first peak is taken as well as the highest.
        own = shortfalls[:, seed]
        is_peak = (own > _WORTH_CUTTING) & (own >= np.append(own[1:], -math.inf))
        sizes = {int(own.argmax()), *np.flatnonzero(is_peak)[:1].tolist()}
        if is_mixed:
            filled = np.cumsum(loads[0, order[:, seed]])
            sizes |= set(np.searchsorted(filled, arcs.capacities[0]).clip(max=count - 1).tolist())
        for size in sorted(sizes):
            if is_mixed or own[size] > _WORTH_CUTTING:
                yield frozenset(order[: size + 1, seed].tolist())


def _late_orders(arcs: Arcs, used: Indices, values: Floats) -> Iterator[OrderCut]:
    """Follows the well-used paths from each stop, at the quickest van's pace, until one is late."""
    if arcs.may_split.any():
        return
    flows = _flows(arcs, used, values, arcs.is_direct[used])
    quickest = np.full(flows.shape, math.inf)
    ends = arcs.tail[arcs.is_direct], arcs.head[arcs.is_direct]
    np.minimum.at(quickest, ends, arcs.minutes[arcs.is_direct])
    onward = [np.flatnonzero(row > _WORTH_CUTTING).tolist() for row in flows]
    paths: list[tuple[tuple[int, ...], float, float]]
    paths = [((stop,), arcs.earliest[stop], 0.0) for stop in range(arcs.depot)]
    for _ in range(_MOST_PATH_STEPS):
        if not paths:
            return
        path, now, weight = paths.pop()
        for stop in onward[path[-1]]:
            longer = weight + flows[path, stop].sum()
            if stop in path or longer <= len(path) - 1 + _WORTH_CUTTING:
                continue
            start = max(now + quickest[path[-1], stop], arcs.earliest[stop])
            if start <= arcs.latest[stop] + TOLERANCE_MIN:
                paths.append(((*path, stop), start, longer))
            else:
                is_late = start > arcs.sites[stop].close_min
                yield OrderCut("window" if is_late else "overtime", (*path, stop))


def _flows(arcs: Arcs, used: Indices, values: Floats, mask: np.ndarray) -> Floats:
    flows = np.zeros((arcs.depot, arcs.depot))
    np.add.at(flows, (arcs.tail[used[mask]], arcs.head[used[mask]]), values[mask])
    return flows
