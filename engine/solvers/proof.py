"""What is known about how good a plan is, and how a decomposition came to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.evaluation import Evaluation

BOUND_SECONDS = 10.0
_TOLERANCE = 1e-6  # of the cost: a bound this near to it is a proof
_WIDEST_USEFUL_GAP = 0.25
_MOST_STOPS, _MOST_ARCS = 500, 600_000


@dataclass(frozen=True)
class Proof:
    """No plan for the same stops costs less than `bound`. `cuts` counts those added, by kind."""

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


def target_for(cost: float) -> float:
    """The bound that proves a plan of this cost optimal."""
    return cost * (1 - _TOLERANCE)


def can_be_bounded(evaluation: Evaluation) -> bool:
    problem, stops = evaluation.problem, evaluation.stops_served
    vans = sum(len(problem.depot_pairs(vehicle)) for vehicle in problem.fleet)
    is_small = stops <= _MOST_STOPS and vans * stops**2 * (1 + problem.rules.reload) <= _MOST_ARCS
    return bool(stops) and is_small and not evaluation.violations


def verdict(evaluation: Evaluation, bound: float | None) -> str:
    if bound is None or evaluation.violations or not evaluation.journeys:
        return ""
    words = gap_in_words(evaluation.cost, bound)
    return words + " for the stops that it serves" * bool(words and evaluation.unserved)


def gap_in_words(cost: float, bound: float) -> str:
    """Rounded up. Empty where the bound says too little to be of use."""
    if bound >= target_for(cost):
        return "Proved optimal"
    if cost > bound * (1 + _WIDEST_USEFUL_GAP):
        return ""
    return f"At most {math.ceil(1000 * (cost / bound - 1)) / 10:.1f}% above the best possible"
