"""The savings list: the pairs of clients at one depot, with the km saved by joining each."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats, Indices
from engine.solvers.classic.network import BasedVehicle, Network

_PAIRS_PER_BLOCK = 512


class SavingsPairs:
    """The pairs of one depot's clients, as arrays with each pair's `km` and `savings`.

    `first` and `second` index `clients`, which are sorted by their ids as text, to settle ties.
    Where the direction of a pair makes no difference, it is listed once, unless `is_directed`.
    """

    def __init__(
        self,
        network: Network,
        clients: Sequence[int],
        van: BasedVehicle,
        *,
        is_directed: bool = False,
    ) -> None:
        self._network, self._depot = network, van.start
        self.clients = np.array(
            sorted(clients, key=lambda client: network.site(client).id), np.intp
        )
        km = network.km(self.clients[:, np.newaxis], self.clients)
        home, out = network.km(self.clients, van.end), network.km(van.start, self.clients)
        savings = home[:, np.newaxis] + out - km
        self.is_directed = is_directed or not np.array_equal(savings, savings.T)
        others = ~np.eye(len(clients), dtype=bool)
        self.first, self.second = np.nonzero(others if self.is_directed else np.triu(others))
        self.km: Floats = km[self.first, self.second]
        self.savings: Floats = savings[self.first, self.second]

    @cached_property
    def angles(self) -> Floats:
        """The angle in degrees between each pair, as seen from the depot, by the law of cosines."""
        coordinates = self._network.coordinates[self.clients]
        depot = self._network.coordinates[self._depot]
        radii = np.sqrt(((coordinates - depot) ** 2).sum(axis=1))
        a, b = radii[self.first], radii[self.second]
        c = np.sqrt(((coordinates[self.first] - coordinates[self.second]) ** 2).sum(axis=1))
        cosines = np.divide(a**2 + b**2 - c**2, 2 * a * b, out=np.zeros(len(a)), where=a * b > 0)
        return np.asarray(np.degrees(np.arccos(cosines.round(14).clip(-1, 1))))

    def best_first(self, values: Floats) -> Indices:
        """The pairs' indices, from the highest value down. Ties keep their order."""
        return np.argsort(-values, kind="stable")

    def walk(
        self, order: Indices, is_candidate: Callable[[Indices, Indices], NDArray[np.bool_]]
    ) -> Iterator[tuple[int, int]]:
        """Yields the pairs in `order` that pass `is_candidate`, as indices into `clients`.

        Pairs are tested a block at a time, so the caller must test each again before using it.
        """
        for start in range(0, len(order), _PAIRS_PER_BLOCK):
            block = order[start : start + _PAIRS_PER_BLOCK]
            first, second = self.first[block], self.second[block]
            candidates = is_candidate(first, second)
            yield from zip(first[candidates].tolist(), second[candidates].tolist(), strict=True)
