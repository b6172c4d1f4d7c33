"""Keeps each day's arrivals away from those of the days before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from engine.base import notation
from engine.base.wording import amount, money
from engine.model.evaluator.past_arrivals import arrivals_in, with_past_arrivals, with_security
from engine.model.security import Security
from engine.week.model import PlannedDay, Week
from engine.week.time_budget import TimeBudget

_PLANNING_SHARE = 0.5


def with_unpredictable_arrivals(
    plan: Callable[[Security, TimeBudget], Week], security: Security, budget: TimeBudget
) -> Week:
    """Plans a week under the rule that keeps arrival times apart.

    `plan` chooses days and amounts without the rule. The days are then routed again, in order.
    """
    early = replace(budget, seconds=budget.seconds * _PLANNING_SHARE)
    early.on_progress = lambda progress: budget.on_progress(
        progress._replace(fraction=progress.fraction * _PLANNING_SHARE)
    )
    relaxed = plan(replace(security, arrival_gap_min=0), early)
    seed = relaxed.terms.seed
    days = tuple(_routed_in_order(relaxed.days, security, budget, budget.after(0.5), seed))
    is_baseline = relaxed.days == relaxed.baseline
    baseline = (
        days
        if is_baseline
        else tuple(_routed_in_order(relaxed.baseline, security, budget, 1, seed))
    )
    before, after = (sum(day.evaluation.cost for day in each) for each in (relaxed.days, days))
    with notation.of(relaxed):
        note = (
            f"With arrivals {amount(security.arrival_gap_min)} minutes from the last ones, the "
            f"routes cost {money(after)}; without that rule, {money(before)}."
        )
    return replace(relaxed, days=days, baseline=baseline, notes=(*relaxed.notes, note))


def _routed_in_order(
    days: Sequence[PlannedDay], security: Security, budget: TimeBudget, until: float, seed: int
) -> Iterator[PlannedDay]:
    """Routes the days in order, each against the arrival times of those before it."""
    for number, day in enumerate(days):
        stops = [len(later.problem.stops) for later in days[number:]]
        end = budget.fraction + (until - budget.fraction) * stops[0] / max(1, sum(stops))
        constrained = replace(day, problem=with_security(day.problem, security))
        (routed,) = budget.route_days([constrained], end, "Keeping arrivals apart", seed)
        routed = routed.at_its_safest()  # which can move the arrivals
        security = with_past_arrivals(security, [arrivals_in(routed.evaluation)])
        yield routed
