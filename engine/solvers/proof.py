"""What is known about how good a plan is, and how a decomposition came to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.optimality import bounds_apply_to

BOUND_SECONDS = 10.0
_MOST_STOPS, _MOST_ARCS = 500, 600_000


@dataclass(frozen=True)
class Proof:
    """A proved lower bound: no plan for the same stops and locks costs less than `bound`.

    `cuts` counts the cuts that were added, by kind.
    """

    bound: float
    cuts: Mapping[str, int] = field(default_factory=dict)


class FuzzyStep(NamedTuple):
    """One step of the threshold method's fleet choice: a vehicle count and its least fixed cost."""

    vehicles: int
    fixed_cost: float


@dataclass(frozen=True)
class Clustering:
    """One threshold's clusters, by their stops' ids, and how their vehicles were chosen.

    `proved` of them are routed to proven optimality, and `repaired` needed other vehicles.
    """

    threshold: float
    clusters: tuple[tuple[str, ...], ...]
    proved: int
    repaired: int
    steps: tuple[FuzzyStep, ...]
    accepted_step: int
    expected_loss: float


def can_be_bounded(evaluation: Evaluation) -> bool:
    """Whether a lower bound applies to the plan, and its problem is small enough to compute one."""
    problem, stops = evaluation.problem, evaluation.stops_served
    bases = sum(len(problem.depot_pairs(vehicle)) for vehicle in problem.fleet)
    arcs = bases * stops**2 * (2 if problem.rules.reload else 1)
    is_small = stops <= _MOST_STOPS and arcs <= _MOST_ARCS
    # The arc model prices the drive back, so it would overstate the cost of an open route.
    return is_small and not problem.has_open_routes and bounds_apply_to(evaluation)
