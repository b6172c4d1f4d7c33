"""Quickest paths through a road network, by SciPy's Dijkstra.

An arc's time and length share one number, the time in its upper bits. So one search finds the
quickest path and its length together, and exactly. Without times, it finds the shortest path.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from engine.base.array_types import Floats, Indices
from engine.model.travel.source import Legs
from engine.roads.network import RoadNetwork

_LENGTHS = 2**27  # how many steps of length fit under one tick
_TICKS_PER_MIN = 6000
_ROUND_THE_EARTH_KM = 40_000
_CELLS_PER_BLOCK = 10_000_000
_LEEWAY = 1.02


class RoadPoints(NamedTuple):
    """Points on roads, each at a fraction of its road's length."""

    roads: Indices
    fractions: Floats


class Stretch(NamedTuple):
    """A part of a road as it is driven, between two fractions of its length."""

    road: int
    start: float
    end: float


class Graph:
    """A road network as a directed graph. Its nodes are the junctions, and then the `splits`."""

    def __init__(self, network: RoadNetwork, splits: RoadPoints | None = None) -> None:
        splits = splits or RoadPoints(np.empty(0, np.intp), np.empty(0))
        longest_km = min(max(network.km.sum(), 1.0), _ROUND_THE_EARTH_KM)
        self._steps_per_km = 10 ** min(6, math.floor(math.log10(_LENGTHS / longest_km)))
        self._has_times = network.minutes is not None
        self._size = size = network.junction_count + len(splits.roads)

        tails, heads, roads, starts, ends = _arcs(network, splits)
        weights = self._weights(network, roads, starts, ends)
        # Of parallel arcs the quickest stays, since SciPy would add them up.
        pairs = tails * size + heads
        order = np.lexsort((weights, pairs))
        self._pairs, firsts = np.unique(pairs[order], return_index=True)
        kept = order[firsts]
        self._stretches = roads[kept], starts[kept], ends[kept]
        ends_of_arcs = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
        self._arcs = csr_array((weights[kept], ends_of_arcs), shape=(size, size))

    def measure(
        self, origins: Indices, destinations: Indices, on_progress: Callable[[float], None]
    ) -> Legs:
        """The legs from each origin node to each destination node, infinite where there is no path.

        It searches from whichever side has fewer nodes, so that a column costs one search.
        """
        if len(destinations) < len(origins):
            weights = _search(self._arcs.T.tocsr(), destinations, origins, on_progress).T
        else:
            weights = _search(self._arcs, origins, destinations, on_progress)
        if not self._has_times:
            return Legs(weights / self._steps_per_km)
        is_open = np.isfinite(weights)
        ticks, steps = np.divmod(np.where(is_open, weights, 0), _LENGTHS)
        km, minutes = steps / self._steps_per_km, ticks / _TICKS_PER_MIN
        return Legs(np.where(is_open, km, np.inf), np.where(is_open, minutes, np.inf))

    def path(self, origin: int, destination: int) -> list[Stretch]:
        """The stretches of the best path between two nodes. Empty if there is none."""
        nodes = [destination]
        before = self._predecessors(origin, destination)
        while before[nodes[-1]] >= 0:
            nodes.append(int(before[nodes[-1]]))
        pairs = [tail * self._size + head for tail, head in pairwise(reversed(nodes))]
        arcs = np.searchsorted(self._pairs, pairs)
        return list(map(Stretch, *(values[arcs].tolist() for values in self._stretches)))

    def strong_components(self) -> NDArray[np.int32]:
        """For each node, the number of its strongly connected component."""
        labels: NDArray[np.int32] = connected_components(self._arcs, connection="strong")[1]
        return labels

    def _weights(
        self, network: RoadNetwork, roads: Indices, starts: Floats, ends: Floats
    ) -> Floats:
        def part(whole: Floats) -> Floats:
            """Rounded so that a road's parts add up to the same, wherever it is cut."""
            return np.asarray(np.abs(np.round(whole * ends) - np.round(whole * starts)))

        steps = part(network.km[roads] * self._steps_per_km)
        if network.minutes is None:
            return steps
        return part(network.minutes[roads] * _TICKS_PER_MIN) * _LENGTHS + steps

    def _predecessors(self, origin: int, destination: int) -> NDArray[np.int32]:
        """Each node's predecessor on the best path from the origin, as far as the destination.

        Most legs are short, so the search widens only until it gets there.
        """
        usual = float(self._arcs.data[:1000].mean())
        for limit in (*(usual * 4**power for power in (2, 3, 4)), np.inf):
            found = dijkstra(self._arcs, indices=origin, limit=limit, return_predecessors=True)
            if np.isfinite(found[0][destination]):
                break
        before: NDArray[np.int32] = found[1]
        return before


def _arcs(
    network: RoadNetwork, splits: RoadPoints
) -> tuple[Indices, Indices, Indices, Floats, Floats]:
    """The directed arcs: each one's tail, head, road, and the fractions that it runs between."""
    count = len(network.km)
    every = np.arange(count)
    roads = np.concatenate([every, splits.roads, every])
    fractions = np.concatenate([np.zeros(count), splits.fractions, np.ones(count)])
    split_nodes = network.junction_count + np.arange(len(splits.roads))
    nodes = np.concatenate([network.tails, split_nodes, network.heads]).astype(np.intp)
    order = np.lexsort((fractions, roads))
    is_on_one_road = roads[order[:-1]] == roads[order[1:]]
    lower, upper = order[:-1][is_on_one_road], order[1:][is_on_one_road]
    # Two points at one spot reach each other, even on a one-way street.
    goes_back = ~network.is_one_way[roads[lower]] | (fractions[lower] == fractions[upper])
    first, last = np.append(lower, upper[goes_back]), np.append(upper, lower[goes_back])
    return nodes[first], nodes[last], roads[first], fractions[first], fractions[last]


def _search(
    arcs: csr_array, sources: Indices, targets: Indices, on_progress: Callable[[float], None]
) -> Floats:
    """The least weight from each source to each target, searched in blocks of sources.

    A search stops a little past the longest path so far, so that one town's sites do not search a
    whole country. One that falls short is made again without a limit.
    """
    distinct, rows = np.unique(sources, return_inverse=True)
    weights = np.empty((len(distinct), len(targets)))
    size, longest = max(1, _CELLS_PER_BLOCK // arcs.shape[0]), 0.0
    for first in range(0, len(distinct), size):
        block = distinct[first : first + size]
        found = dijkstra(arcs, indices=block, limit=longest * _LEEWAY)[:, targets]
        if longest < np.inf and (short := np.isinf(found).any(axis=1)).any():
            found[short] = dijkstra(arcs, indices=block[short])[:, targets]
        weights[first : first + size], longest = found, max(longest, found.max())
        on_progress((first + len(block)) / len(distinct))
    return weights[rows]
