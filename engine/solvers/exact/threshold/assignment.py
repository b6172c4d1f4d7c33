"""Models VA (4.5) and SDVA (5.2), which assign each stop to one of its sets, and vans to each set.

Mızrak Özfırat's fuzzy model, with λ maximised as it must be, admits one more van in each iteration.
λ is then 0 for every answer, and her tables show the one of least fixed cost, so that is what is
solved for. Vans are counted by type instead of named one by one. She leaves open which stops go
where; here, with the vans settled, each goes as near to its centre as it can.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats
from engine.model.problem import Problem
from engine.solvers.integer_program import Deadline, IntegerProgram
from engine.solvers.proof import FuzzyStep

_SHARE_FOR_ONE_MODEL = 0.25
_NEAR_ENOUGH = 0.01  # for the distances to the centres, which only break a tie


@dataclass(frozen=True)
class AssignedCluster:
    """A cluster: its stops, as indices into the problem's, and its number of vans of each type."""

    stops: list[int]
    vans: list[int]


def accepted_step(steps: Iterable[FuzzyStep], expected_loss: float) -> tuple[list[FuzzyStep], int]:
    """The fuzzy steps that were tried, and the index of the one that is accepted.

    The rule is the one that fits her appendix B. A step that saves nothing is passed over. The
    first to save less than ExpectedLoss for each van that it adds ends the iterations.
    """
    tried: list[FuzzyStep] = []
    accepted = 0
    for step in steps:
        tried.append(step)
        saving = tried[accepted].fixed_cost - step.fixed_cost
        if saving > 1e-9 * step.fixed_cost:
            if saving < expected_loss * (step.vehicles - tried[accepted].vehicles):
                break
            accepted = len(tried) - 1
    return tried, accepted


class Assignment:
    """The assignment model for one threshold's sets, with at most `most_stops` in a cluster.

    `km` is from each centre to each stop, and infinite outside the centre's set.
    """

    def __init__(self, problem: Problem, km: Floats, most_stops: int, deadline: Deadline) -> None:
        self._problem, self._km = problem, km
        self._most_stops, self._deadline = most_stops, deadline
        self._fixed_costs = np.array([vehicle.fixed_cost for vehicle in problem.fleet])

    def fuzzy_steps(self) -> Iterator[FuzzyStep]:
        """The least fixed cost for each number of vans, from the fewest until the cost is lowest.

        There are no steps if no assignment is found.
        """
        if (fewest := self._cheapest_vans(np.ones(len(self._fixed_costs)))) is None:
            return
        cheapest = self._cheapest_vans(self._fixed_costs) if np.ptp(self._fixed_costs) else None
        cheapest = fewest if cheapest is None else cheapest
        cost = float(fewest @ self._fixed_costs)
        for vehicles in range(fewest.sum(), max(fewest.sum(), cheapest.sum()) + 1):
            vans = (
                self._cheapest_vans(self._fixed_costs, vehicles)
                if np.ptp(self._fixed_costs)
                else None
            )
            cost = cost if vans is None else min(cost, float(vans @ self._fixed_costs))
            yield FuzzyStep(vehicles, cost)
            if cost <= cheapest @ self._fixed_costs or self._deadline.is_over:
                return

    def clusters(self, step: FuzzyStep) -> list[AssignedCluster] | None:
        """The clusters within a step's vans and fixed cost, or None if none are found in time."""
        nearness = np.where(np.isfinite(self._km), self._km, 0)
        found = self._solved(nearness, 0 * self._fixed_costs, step.vehicles, step.fixed_cost)
        if found is None:
            return None
        clusters = (
            AssignedCluster(np.flatnonzero(s).tolist(), v.tolist())
            for s, v in zip(*found, strict=True)
        )
        return [cluster for cluster in clusters if cluster.stops]

    def _cheapest_vans(self, prices: Floats, most: float = math.inf) -> NDArray[np.int_] | None:
        """The number of vans of each type that costs least at these prices, or None."""
        found = self._solved(np.zeros(self._km.shape), prices, most, math.inf)
        return None if found is None else found[1].sum(axis=0)

    def _solved(
        self, stop_prices: Floats, van_prices: Floats, most_vans: float, most_cost: float
    ) -> Sequence[NDArray[np.int_]] | None:
        """Solves the model. Returns two matrices by set, of its stops and of its vans, or None."""
        program, fleet, sets = IntegerProgram(), self._problem.fleet, len(self._km)
        is_assigned = program.add_variables(stop_prices, upper=np.isfinite(self._km), is_whole=True)
        vans = program.add_variables(np.tile(van_prices, (sets, 1)), is_whole=True)
        for of_stop in is_assigned.T:
            program.add_row(dict.fromkeys(of_stop, 1), 1, 1)
        for own_stops, own_vans in zip(is_assigned, vans, strict=True):
            program.add_row(dict.fromkeys(own_stops, 1), upper=self._most_stops)
            for loads, sizes in self._loads():
                terms = zip([*own_stops, *own_vans], [*-loads, *sizes], strict=True)
                program.add_row(dict(terms), lower=0)
        for vehicle, of_type in zip(fleet, vans.T, strict=True):
            if vehicle.count is not None:
                program.add_row(dict.fromkeys(of_type, 1), upper=vehicle.count)
        program.add_row(dict.fromkeys(vans.flat, 1), upper=most_vans)
        costs = zip(vans.flat, np.tile(self._fixed_costs, sets), strict=True)
        program.add_row(dict(costs), upper=most_cost * (1 + 1e-9))
        gap = _NEAR_ENOUGH if stop_prices.any() else 0
        values = program.solve(self._deadline.share(_SHARE_FOR_ONE_MODEL), gap=gap).values
        return (
            None
            if values is None
            else [np.round(values[v]).astype(int) for v in (is_assigned, vans)]
        )

    def _loads(self) -> Iterator[tuple[Floats, Floats]]:
        """The stops' loads and the types' capacities in each dimension, in units of the mean load.

        The first pair counts stops, so that any set with a stop gets a van.
        """
        stops, fleet = self._problem.stops, self._problem.fleet
        yield np.ones(len(stops)), np.full(len(fleet), min(len(stops), self._most_stops), float)
        for name in self._problem.dimensions:
            for loads in np.array([(s.demand_in(name), s.pickup_in(name)) for s in stops], float).T:
                if loads.any():
                    sizes = np.minimum([vehicle.limit_in(name) for vehicle in fleet], loads.sum())
                    yield loads / loads.mean(), sizes / loads.mean()
