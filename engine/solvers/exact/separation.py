"""Separation: finds cuts that an integer or a fractional solution violates."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.model.times import TOLERANCE_MIN
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.cuts import Cut, TournamentCut, entry_cuts, trips_needed

_LEAST_VIOLATION = 0.01
_MOST_PATH_STEPS = 20_000


def violated_cuts(arcs: Arcs, used: Indices, values: Floats, most: int) -> list[Cut]:
    """Up to `most` cuts, the most violated first. `values` are those of the `used` arcs."""
    sets = dict.fromkeys([*_candidate_sets(arcs, used, values), frozenset(range(arcs.depot))])
    cuts: list[Cut] = [cut for stops in sets for cut in entry_cuts(arcs, stops)]
    cuts += _late_paths(arcs, used, values) if arcs.has_windows else ()
    return only_violated(cuts, arcs, used, values)[:most]


def only_violated(cuts: Iterable[Cut], arcs: Arcs, used: Indices, values: Floats) -> list[Cut]:
    """Those of the cuts that the solution clearly violates, the most violated first."""
    shortfalls = {cut: cut.least - cut.coefficients(arcs, used) @ values for cut in cuts}
    violated = (cut for cut, shortfall in shortfalls.items() if shortfall > _LEAST_VIOLATION)
    return sorted(violated, key=lambda cut: -shortfalls[cut])


def _candidate_sets(arcs: Arcs, used: Indices, values: Floats) -> Iterator[frozenset[int]]:
    """Sets of stops that too few trips may enter, grown from each stop by flows and by savings."""
    count = arcs.depot
    visits = np.bincount(arcs.head[used], values, count + 1)[:count].astype(float)
    flows = _flows(arcs, used, values, arcs.is_direct[used])
    yield from _grown_sets(arcs, flows + flows.T, visits, arcs.loads[:, :count])
    yield from _grown_sets(arcs, flows + flows.T, visits, arcs.loads[:, :count], by_savings=True)
    if arcs.network.reloads:  # a subtour may pass through a reload
        flows = _flows(arcs, used, values, ~arcs.is_start[used] & ~arcs.is_end[used])
        visits, no_loads = visits - flows.diagonal(), np.zeros((len(arcs.loads), count))
        yield from _grown_sets(arcs, flows + flows.T, visits, no_loads)


def _grown_sets(
    arcs: Arcs, flows: Floats, visits: Floats, loads: Floats, *, by_savings: bool = False
) -> Iterator[frozenset[int]]:
    """Grows a set greedily from every stop at once, and yields it at the sizes worth a cut."""
    count, seeds = len(visits), np.arange(len(visits))
    largest = np.maximum(arcs.capacities.max(axis=1, keepdims=True), 1e-9)
    scores = np.tile((loads / largest).max(axis=0) - visits, (count, 1))
    scores = arcs.savings.copy() if by_savings else scores
    flow_to_set, totals = np.zeros((count, count)), np.zeros_like(loads)
    order, shortfalls = np.empty((count, count), np.intp), np.empty((count, count))
    entering, added = np.zeros(count), seeds
    for size in range(count):
        entering += visits[added] - flow_to_set[seeds, added]
        totals += loads[:, added]
        order[size], shortfalls[size] = added, trips_needed(arcs, totals) - entering
        flow_to_set += flows[added]
        scores[seeds, added] = -math.inf
        added = (scores if by_savings else flow_to_set + scores).argmax(axis=1)
    is_mixed = len(np.unique(arcs.capacities, axis=1).T) > 1
    for seed in seeds:
        # Small sets make short rows, so the first peak is taken as well as the highest.
        own = shortfalls[:, seed]
        is_peak = (own > _LEAST_VIOLATION) & (own >= np.append(own[1:], -math.inf))
        sizes = {int(own.argmax()), *np.flatnonzero(is_peak)[:1].tolist()}
        if is_mixed:
            filled = np.cumsum(loads[0, order[:, seed]])
            sizes |= set(np.searchsorted(filled, arcs.capacities[0]).clip(max=count - 1).tolist())
        for size in sorted(sizes):
            if is_mixed or own[size] > _LEAST_VIOLATION:
                yield frozenset(order[: size + 1, seed].tolist())


def _late_paths(arcs: Arcs, used: Indices, values: Floats) -> Iterator[TournamentCut]:
    """Cuts for well-used paths that reach a stop too late, even at the quickest van's pace."""
    if arcs.may_split.any():
        return
    flows = _flows(arcs, used, values, arcs.is_direct[used])
    quickest = np.full(flows.shape, math.inf)
    ends = arcs.tail[arcs.is_direct], arcs.head[arcs.is_direct]
    np.minimum.at(quickest, ends, arcs.minutes[arcs.is_direct])
    onward = [np.flatnonzero(row > _LEAST_VIOLATION).tolist() for row in flows]
    paths: list[tuple[tuple[int, ...], float, float]]
    paths = [((stop,), arcs.earliest[stop], 0.0) for stop in range(arcs.depot)]
    for _ in range(_MOST_PATH_STEPS):
        if not paths:
            return
        path, now, weight = paths.pop()
        for stop in onward[path[-1]]:
            longer = weight + flows[path, stop].sum()
            if stop in path or longer <= len(path) - 1 + _LEAST_VIOLATION:
                continue
            start = max(now + quickest[path[-1], stop], arcs.earliest[stop])
            if start <= arcs.latest[stop] + TOLERANCE_MIN:
                paths.append(((*path, stop), start, longer))
            else:
                is_late = start > arcs.sites[stop].close_min
                yield TournamentCut("window" if is_late else "overtime", (*path, stop))


def _flows(arcs: Arcs, used: Indices, values: Floats, mask: np.ndarray) -> Floats:
    """The total value of the `used` arcs in `mask`, as a matrix from stop to stop."""
    flows = np.zeros((arcs.depot, arcs.depot))
    np.add.at(flows, (arcs.tail[used[mask]], arcs.head[used[mask]]), values[mask])
    return flows
