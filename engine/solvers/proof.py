"""What is known about how good a plan is, and how a decomposition came to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.evaluation import Evaluation
from engine.model.problem import Problem
from engine.travel import GreatCircle, Planar
from engine.wording import listed

BOUND_SECONDS = 10.0
_TOLERANCE = 1e-6  # of the cost: a bound this near to it is a proof
_WIDEST_USEFUL_GAP = 0.25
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


def target_for(cost: float) -> float:
    """The bound that proves a plan of this cost optimal."""
    return cost * (1 - _TOLERANCE)


def can_be_bounded(evaluation: Evaluation) -> bool:
    problem, stops = evaluation.problem, evaluation.stops_served
    vans = sum(len(problem.depot_pairs(vehicle)) for vehicle in problem.fleet)
    is_small = stops <= _MOST_STOPS and vans * stops**2 * (1 + problem.rules.reload) <= _MOST_ARCS
    return is_small and _is_within_the_models(evaluation)


def _is_within_the_models(evaluation: Evaluation) -> bool:
    """No bound holds for a plan that breaks a rule, or that has a trip with no stop."""
    trips = [trip for journey in evaluation.journeys for trip in journey.trips]
    return bool(trips) and all(len(trip) > 1 for trip in trips) and not evaluation.violations


def verdict(evaluation: Evaluation, bound: float | None) -> str:
    if bound is None or not _is_within_the_models(evaluation):
        return ""
    words, problem = gap_in_words(evaluation.cost, bound), evaluation.problem
    terms = {
        "for the stops that it serves": evaluation.unserved,
        "with these locks": problem.locks,
        "with a stop on every trip": _may_gain_by_an_empty_trip(problem),
    }
    return words and f"{words} {listed(term for term, holds in terms.items() if holds)}".strip()


def _may_gain_by_an_empty_trip(problem: Problem) -> bool:
    """To load nearer the stops lowers exposure, and on roads a way by a branch may be shorter."""
    is_straight = isinstance(problem.travel, GreatCircle | Planar)
    has_a_reason = problem.rules.security.risk_limit < math.inf or not is_straight
    return len(problem.reload_sites) > 1 and has_a_reason


def gap_in_words(cost: float, bound: float) -> str:
    """Rounded up. Empty where the bound says too little to be of use."""
    if bound >= target_for(cost):
        return "Proved optimal"
    if cost > bound * (1 + _WIDEST_USEFUL_GAP):
        return ""
    return f"At most {math.ceil(1000 * (cost / bound - 1)) / 10:.1f}% above the best possible"
