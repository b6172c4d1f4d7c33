"""One run of annealing, with its own random numbers. Several can share an instance."""

import copy
from functools import cache

import numpy as np

from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import Planar
from engine.model.vehicle import VehicleType
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel import arrays
from engine.solvers.search.kernel.annealing import anneal
from engine.solvers.search.kernel.arrays import Instance, Scratch, Solution
from engine.solvers.search.translator import Translator
from engine.solvers.subproblem import Subproblem

Rank = tuple[float, ...]  # lower is better: the unserved by priority, the clashes, the cost


class Chain:
    def __init__(self, instance: Instance, start: Solution) -> None:
        """Mends and completes the start."""
        self.instance = instance
        self._trial, self._current, self.best = (_copied(start) for _ in range(3))
        self._scratch = _new_scratch(start, len(instance.neighbours))
        self.advance(0, 0.0)

    def fork(self, seed: np.random.SeedSequence) -> "Chain":
        """A chain in the same state, whose luck will differ."""
        twin = copy.copy(self)
        twin._trial, twin._current, twin.best = map(
            _copied, (self._trial, self._current, self.best)
        )
        twin._scratch = Scratch(*(array.copy() for array in self._scratch))
        twin._scratch.state["rng"] = seed.generate_state(1, np.uint64)
        return twin

    def advance(self, iterations: int, temperature: float, pressure: float = 0.0) -> None:
        solutions = self._trial, self._current, self.best
        anneal(
            self.instance,
            *solutions,
            self._scratch,
            iterations,
            float(temperature),
            float(pressure),
        )

    @property
    def has_clashes(self) -> bool:
        return bool(self._current.totals["clashes"][0])

    @property
    def best_rank(self) -> Rank:
        (totals,), (uses,) = self.best.totals, self.instance.uses
        spread = totals["squared_minutes"] - totals["minutes"] ** 2 / max(1, totals["vans"])
        cost = float(totals["cost"] + uses["balance"] * spread)
        return (*self.best.missing.tolist(), int(totals["clashes"]), cost)


@cache
def load_kernel() -> None:
    """From the cache, or by compiling it. Every problem has the same array types as this one."""
    sites = (Site("depot", 0, 0, kind="depot"), Site("stop", 1, 1))
    encoding = Encoding(Subproblem(Problem(sites, (VehicleType(),), Planar())))
    instance = encoding.instance()
    Chain(instance, Translator(encoding, instance).solution(None))


def _copied(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in solution))


def _new_scratch(solution: Solution, orders: int) -> Scratch:
    routes, nodes = len(solution.routes), len(solution.links)
    return Scratch(
        state=np.zeros(1, arrays.STATE),
        touched=np.zeros(routes, np.uint32),
        unsaved=np.zeros(routes, np.uint32),
        is_unsaved=np.zeros(routes, np.bool_),
        touched_marks=np.zeros(routes, np.int64),
        route_marks=np.zeros(routes, np.int64),
        node_marks=np.zeros(nodes, np.int64),
        barred_marks=np.zeros((nodes, 2), np.int64),
        pool=np.zeros(orders, np.int64),
        keys=np.zeros(orders),
        string=np.zeros(nodes, np.uint32),
        candidates=np.zeros(routes + 1, np.uint32),
        offers=np.zeros(routes + 2, arrays.OFFER),
        absences=np.zeros(orders),
    )
