"""What a lower bound says about a plan: that it is optimal, or the most by which it is not."""

import math

from engine.base.translation import _
from engine.base.wording import listed, percent
from engine.model.evaluator.evaluation import Evaluation

_TOLERANCE = 1e-6  # of the cost: a bound this near to it is a proof
_WIDEST_USEFUL_GAP = 0.25


def proving_bound(cost: float) -> float:
    """The lowest bound that proves a plan of this cost optimal."""
    return cost * (1 - _TOLERANCE)


def bounds_apply_to(evaluation: Evaluation) -> bool:
    """Whether a bound holds for the plan: it serves a stop, and breaks no rule."""
    return bool(evaluation.journeys) and not evaluation.violations


def verdict(evaluation: Evaluation, bound: float | None) -> str:
    """The plan's optimality gap in words, with the terms on which it holds. It may be empty."""
    if bound is None or not bounds_apply_to(evaluation):
        return ""
    words, problem = gap_in_words(evaluation.cost, bound), evaluation.problem
    terms = {
        _("for the stops that it serves"): evaluation.unserved,
        _("with these locks"): problem.locks,
    }
    held = listed(term for term, holds in terms.items() if holds)
    return _("{gap} {terms}", gap=words, terms=held) if words and held else words


def gap_in_words(cost: float, bound: float) -> str:
    """The optimality gap in words, rounded up. Empty if the bound is too weak to be of use."""
    if bound >= proving_bound(cost):
        return _("Proved optimal")
    if cost > bound * (1 + _WIDEST_USEFUL_GAP):
        return ""
    gap = math.ceil(1000 * (cost / bound - 1)) / 1000
    return _("At most {gap} above the best possible", gap=percent(gap, 1))
