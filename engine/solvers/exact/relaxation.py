"""The linear relaxation of the arc model, solved by pricing arcs in and adding cuts."""

import math
from collections.abc import Callable

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.solvers.exact.arcs import Arcs, Mask
from engine.solvers.exact.cuts import Cut, rows_of
from engine.solvers.exact.rows import routing_rows
from engine.solvers.exact.separation import violated_cuts
from engine.solvers.integer_program import Deadline, LinearProgram

_NEIGHBOURS = 6
_MOST_CUTS_AT_ONCE = 120
_MOST_PASSES = 1000.0  # over one arc, where deliveries are split
_STALL_ROUNDS, _STALL_SHARE = 12, 1e-4


class LinearRelaxation:
    """A linear program over a growing subset of the arcs, which gives a lower bound.

    It starts with the `known` arcs, the depots' and the cheapest from each stop. `bound` is valid
    at every moment: it is worked out from the duals over all the arcs. No plan that uses an arc
    costs less than `bound` plus that arc's entry in `reduced_costs`.
    """

    def __init__(self, arcs: Arcs, known: Mask) -> None:
        self.arcs, self.bound = arcs, 0.0
        self.cuts: list[Cut] = []
        self.reduced_costs = np.zeros(len(arcs))
        self._base = routing_rows(arcs)
        self._by_arc = self._base.matrix.tocsc()
        self._most = np.where(
            arcs.may_split[arcs.head] | arcs.may_split[arcs.tail], _MOST_PASSES, 1
        )
        self._columns: Indices = np.empty(0, np.intp)
        self._program = LinearProgram()
        self._program.add_rows(self._base.among(self._columns))
        self._add_arcs(np.flatnonzero(known | arcs.is_start | arcs.is_end | _are_near(arcs)))

    def tighten(self, deadline: Deadline, target: float, on_bound: Callable[[float], None]) -> None:
        """Raises the bound by rounds of pricing and separation.

        It stops when no cut is found, the bound stalls or reaches `target`, or the time is up.
        """
        values = []
        while not deadline.is_over and self.bound < target:
            solution = self._program.solve(deadline)
            if solution is None:
                if not deadline.is_over and self._program.is_infeasible:
                    self._add_remaining_arcs()
                    continue
                return
            has_new_arcs = self._price(solution.duals)
            on_bound(self.bound)
            values.append(solution.cost)
            used = np.flatnonzero(solution.values > 1e-6)
            cuts = violated_cuts(
                self.arcs, self._columns[used], solution.values[used], _MOST_CUTS_AT_ONCE
            )
            earlier = values[-_STALL_ROUNDS] if len(values) >= _STALL_ROUNDS else -math.inf
            has_stalled = solution.cost - earlier < _STALL_SHARE * solution.cost
            if not has_new_arcs and (has_stalled or not cuts):
                return
            self._renew_cuts(cuts, solution.duals)

    def _add_remaining_arcs(self) -> None:
        """Adds all other arcs to an infeasible program. With none left, the bound is infinite."""
        missing = np.setdiff1d(np.arange(len(self.arcs)), self._columns)
        if len(missing):
            self._add_arcs(missing)
        else:
            self.bound = math.inf

    def _price(self, duals: Floats) -> bool:
        """Updates the bound from the duals, and adds the arcs of most negative reduced cost.

        Returns whether there were any.
        """
        base, every = self._base, np.arange(len(self.arcs))
        own, of_cuts = np.split(duals, [len(base.lower)])
        limits = np.where(own > 0, base.lower, base.upper)
        own = np.where(np.isfinite(limits), own, 0)
        reduced = self.arcs.cost - own @ base.matrix
        bound = own @ np.where(own != 0, limits, 0)
        for cut, dual in zip(self.cuts, of_cuts, strict=True):
            if dual > 0:
                reduced -= dual * cut.coefficients(self.arcs, every)
                bound += dual * cut.least
        bound += np.minimum(reduced, 0) @ self._most
        if bound > self.bound:
            self.bound, self.reduced_costs = float(bound), np.maximum(reduced, 0)
        reduced[self._columns] = 0
        wanted = np.flatnonzero(reduced < -1e-7 * self.arcs.cost.mean())
        self._add_arcs(wanted[np.argsort(reduced[wanted])[: 5 * self.arcs.depot]])
        return bool(len(wanted))

    def _add_arcs(self, new: Indices) -> None:
        if len(new):
            entries = self._by_arc[:, new], rows_of(self.cuts, self.arcs, new).matrix
            self._program.add_columns(self.arcs.cost[new], self._most[new], entries)
            self._columns = np.append(self._columns, new)

    def _renew_cuts(self, new: list[Cut], duals: Floats) -> None:
        """Adds the new cuts. Inactive ones go, once there are enough to slow the solver."""
        first = len(self._base.lower)
        inactive = np.flatnonzero(duals[first:] == 0)[: -2 * _MOST_CUTS_AT_ONCE]
        self._program.delete_rows(first + inactive)
        gone = set(inactive.tolist())
        self.cuts = [cut for place, cut in enumerate(self.cuts) if place not in gone] + new
        self._program.add_rows(rows_of(new, self.arcs, self._columns))


def _are_near(arcs: Arcs) -> Mask:
    """Marks the cheapest few of each van's arcs from each stop, with a reload and without."""
    groups = (arcs.tail * len(arcs.vans) + arcs.van) * 2 + arcs.is_direct
    order = np.lexsort((arcs.cost, groups))
    is_near = np.empty(len(arcs), bool)
    is_near[order] = (
        np.arange(len(arcs)) - np.searchsorted(groups[order], groups[order]) < _NEIGHBOURS
    )
    return is_near
