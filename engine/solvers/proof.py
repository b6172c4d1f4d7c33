"""What is known about how good a plan is, and how a decomposition came to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.optimality import (
    bounds_apply_to,
)

BOUND_SECONDS = 10.0
_MOST_STOPS, _MOST_ARCS = 500, 600_000


@dataclass(frozen=True)
class Proof:
    """No plan for the same stops and locks costs less than `bound`. `cuts` are counted by kind."""

    bound: float
    cuts: Mapping[str, int] = field(default_factory=dict)


class FuzzyStep(NamedTuple):
    vehicles: int
    fixed_cost: float


@dataclass(frozen=True)
class Clustering:
    """One threshold's clusters, by their stops' ids, and how their vans were chosen.

    `proved` of them are routed to proven optimality, and `repaired` needed other vans.
    """

    threshold: float
    clusters: tuple[tuple[str, ...], ...]
    proved: int
    repaired: int
    steps: tuple[FuzzyStep, ...]
    accepted_step: int
    expected_loss: float


def can_be_bounded(evaluation: Evaluation) -> bool:
    problem, stops = evaluation.problem, evaluation.stops_served
    vans = sum(len(problem.depot_pairs(vehicle)) for vehicle in problem.fleet)
    is_small = stops <= _MOST_STOPS and vans * stops**2 * (1 + problem.rules.reload) <= _MOST_ARCS
    return is_small and bounds_apply_to(evaluation)
