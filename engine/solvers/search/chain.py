"""A chain: one run of simulated annealing. Several can share an instance."""

import copy
from functools import cache

import numpy as np

from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import Planar
from engine.model.vehicle import VehicleType
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.instance import instance_of
from engine.solvers.search.kernel import arrays
from engine.solvers.search.kernel.annealing import anneal
from engine.solvers.search.kernel.arrays import Instance, Scratch, Solution
from engine.solvers.search.translator import Translator
from engine.solvers.subproblem import Subproblem

Rank = tuple[float, ...]  # lower is better: the unserved by priority, repeated arrivals, cost


class Chain:
    """One annealing run, with its own solutions and random numbers. `best` is its incumbent."""

    def __init__(self, instance: Instance, start: Solution) -> None:
        """Repairs and completes the starting solution."""
        self.instance = instance
        self._trial, self._current, self.best = (_copied(start) for _ in range(3))
        self._scratch = _new_scratch(instance, start)
        self.advance(0, 0.0)

    def fork(self, seed: np.random.SeedSequence) -> "Chain":
        """A copy of this chain with another random seed."""
        twin = copy.copy(self)
        twin._trial = _copied(self._trial)
        twin._current = _copied(self._current)
        twin.best = _copied(self.best)
        twin._scratch = Scratch(*(array.copy() for array in self._scratch))
        twin._scratch.state["rng"] = seed.generate_state(1, np.uint64)
        return twin

    def advance(self, iterations: int, temperature: float, absence_penalty: float = 0.0) -> None:
        """Runs so many iterations at one temperature."""
        solutions = self._trial, self._current, self.best
        anneal(
            self.instance,
            *solutions,
            self._scratch,
            iterations,
            float(temperature),
            float(absence_penalty),
        )

    @property
    def has_repeated_arrivals(self) -> bool:
        return bool(self._current.totals["repeated_arrivals"][0])

    @property
    def best_rank(self) -> Rank:
        """The incumbent's sort key. Its cost includes the penalty for uneven hours."""
        (totals,), (config,) = self.best.totals, self.instance.config
        spread = totals["squared_minutes"] - totals["minutes"] ** 2 / max(1, totals["vehicles"])
        cost = float(totals["cost"] + config["balance_weight"] * spread)
        return (*self.best.unserved.tolist(), int(totals["repeated_arrivals"]), cost)


@cache
def load_kernel() -> None:
    """Loads the kernel from the cache, or compiles it, by solving a tiny problem.

    Every problem has the same array types as that one.
    """
    sites = (Site("depot", 0, 0, kind="depot"), Site("stop", 1, 1))
    encoding = Encoding(Subproblem(Problem(sites, (VehicleType(),), Planar())))
    instance = instance_of(encoding)
    Chain(instance, Translator(encoding, instance).solution(None))


def _copied(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in solution))


def _new_scratch(instance: Instance, solution: Solution) -> Scratch:
    routes, nodes, orders = len(solution.routes), len(solution.links), len(instance.neighbours)
    ranks, turns = instance.reloads.shape[1], instance.timings["turns"].max()
    return Scratch(
        state=np.zeros(1, arrays.STATE),
        touched=np.zeros(routes, np.uint32),
        unsaved=np.zeros(routes, np.uint32),
        is_unsaved=np.zeros(routes, np.bool_),
        touched_marks=np.zeros(routes, np.int64),
        route_marks=np.zeros(routes, np.int64),
        node_marks=np.zeros(nodes, np.int64),
        rejected_marks=np.zeros((nodes, 1 + ranks, turns), np.int64),
        unassigned=np.zeros(orders, np.int64),
        keys=np.zeros(orders),
        string=np.zeros(nodes, np.uint32),
        candidates=np.zeros(routes + 1, np.uint32),
        insertions=np.zeros(routes + 2, arrays.INSERTION),
        absences=np.zeros(orders),
    )
