"""Several annealing chains, thinned out as they cool.

A small problem converges long before its time is up, to one of many local optima. Starting many
chains and dropping the worst finds a better one than one long chain does.
"""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from engine.solvers.search.chain import Chain

_MOST_CHAINS = 32
_ITERATIONS_PER_SQUARED_ORDER = 10  # what one chain needs
_THINNING_STARTS, _THINNING_ENDS = 0.3, 0.8  # fractions of the budget
_COPYING_EVERY = 0.05
_PENALTY_GROWTH = 1.3
_TARGET_SHARE = 0.6  # of chains with repeated arrivals, at which the penalty holds steady
_PENALTY_RANGE = 1, 1000  # the least and the most penalty, in neighbour costs


class Population:
    """The chains of one search. `best_chain` holds the incumbent, even once it is dropped."""

    def __init__(self, first: Chain, seed: int, workers: int) -> None:
        self._seeds = _seeds(seed)
        self._workers = self._full_size = workers
        self.chains = [first.fork(next(self._seeds)) for _ in range(workers)]
        self.best_chain = self.chains[0]
        self._last_copied_at = 0.0

    def grow_for(self, iterations: float) -> None:
        """Adds chains, up to as many as can converge in so many iterations of all workers."""
        orders = len(self.best_chain.instance.neighbours)
        affordable = min(_MOST_CHAINS, iterations / (_ITERATIONS_PER_SQUARED_ORDER * orders**2))
        self._full_size = self._workers * max(1, round(affordable / self._workers))
        while len(self.chains) < self._full_size:
            self.chains.append(self.chains[-self._workers].fork(next(self._seeds)))

    def advance(
        self, threads: Executor, iterations: int, temperature: float, absence_penalty: float
    ) -> None:
        """Runs each chain for so many iterations, and updates `best_chain`."""
        each = threads.map if self._workers > 1 else map  # a handover can outlast a round
        list(
            each(lambda chain: chain.advance(iterations, temperature, absence_penalty), self.chains)
        )
        self.best_chain = min([self.best_chain, *self.chains], key=lambda chain: chain.best_rank)

    def update_arrival_penalty(self, neighbour_cost: float) -> None:
        """Raises the penalty on repeated arrivals while most chains have some, else lowers it."""
        if (config := self.best_chain.instance.config)["has_barred_times"][0]:
            share = np.mean([chain.has_repeated_arrivals for chain in self.chains])
            growth = _PENALTY_GROWTH ** (share - _TARGET_SHARE)
            multiple = config["arrival_penalty"] / neighbour_cost * growth
            config["arrival_penalty"] = neighbour_cost * np.clip(multiple, *_PENALTY_RANGE)

    def thin_out(self, fraction: float) -> None:
        """Drops the worst chains as the budget is spent, down to one for each worker.

        After that, the worst is at times replaced by a copy of the best.
        """
        start, end = _THINNING_STARTS, _THINNING_ENDS
        share = (end - np.clip(fraction, start, end)) / (end - start)
        size = self._workers * round((self._full_size / self._workers) ** share)
        self.chains.sort(key=lambda chain: chain.best_rank)
        del self.chains[size:]
        if size == self._workers > 1 and fraction > max(
            start, self._last_copied_at + _COPYING_EVERY
        ):
            self.chains[-1] = self.chains[0].fork(next(self._seeds))
            self._last_copied_at = fraction


def _seeds(seed: int) -> Iterator[np.random.SeedSequence]:
    root = np.random.SeedSequence(seed)
    while True:
        yield root.spawn(1)[0]
