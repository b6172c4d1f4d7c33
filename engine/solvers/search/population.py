"""Several chains, thinned out as they cool.

A small problem is done with long before its time is up, in one of many valleys. Starting many
chains and dropping the worst finds a better valley than one long chain does.
"""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from engine.solvers.search.chain import Chain

_MOST_CHAINS = 32
_ITERATIONS_PER_SQUARED_ORDER = 10  # what one chain needs
_THINNING_STARTS, _THINNING_ENDS = 0.3, 0.8  # fractions of the budget
_COPYING_EVERY = 0.05
_CLASH_GROWTH, _CLASHING_SHARE = 1.3, 0.6
_CLASH_STEPS = 1, 1000  # the least and the most that a clash costs


class Population:
    def __init__(self, first: Chain, seed: int, workers: int) -> None:
        self._seeds = _seeds(seed)
        self._workers = self._full_size = workers
        self.chains = [first.fork(next(self._seeds)) for _ in range(workers)]
        self.champion = self.chains[0]
        self._last_copied_at = 0.0

    def grow_for(self, iterations: float) -> None:
        """To as many chains as so many iterations, of all workers together, can bring to an end."""
        orders = len(self.champion.instance.neighbours)
        affordable = min(_MOST_CHAINS, iterations / (_ITERATIONS_PER_SQUARED_ORDER * orders**2))
        self._full_size = self._workers * max(1, round(affordable / self._workers))
        while len(self.chains) < self._full_size:
            self.chains.append(self.chains[-self._workers].fork(next(self._seeds)))

    def advance(
        self, threads: Executor, iterations: int, temperature: float, pressure: float
    ) -> None:
        each = threads.map if self._workers > 1 else map  # handing over can outlast a turn
        list(each(lambda chain: chain.advance(iterations, temperature, pressure), self.chains))
        self.champion = min([self.champion, *self.chains], key=lambda chain: chain.best_rank)

    def weigh_clashes(self, step_cost: float) -> None:
        """A barred arrival grows dearer while the chains have some, and cheaper while not."""
        if (uses := self.champion.instance.uses)["arrivals"][0]:
            clashing = np.mean([chain.has_clashes for chain in self.chains])
            steps = uses["clash_cost"] / step_cost * _CLASH_GROWTH ** (clashing - _CLASHING_SHARE)
            uses["clash_cost"] = step_cost * np.clip(steps, *_CLASH_STEPS)

    def thin_out(self, fraction: float) -> None:
        """Down to one chain for each worker, after which the worst at times copies the best."""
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
