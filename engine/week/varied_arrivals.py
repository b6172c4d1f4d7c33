"""Keeps each day's arrivals away from those of the days before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from engine.base.wording import amount, money
from engine.model.evaluator.past_arrivals import arrivals_in, remembering, with_security
from engine.model.security import Security
from engine.week.model import PlannedDay, Week
from engine.week.time_budget import TimeBudget

_PLANNING_SHARE = 0.5


def with_unpredictable_arrivals(
    plan: Callable[[Security, TimeBudget], Week], security: Security, budget: TimeBudget
) -> Week:
    """Days and amounts are chosen without the rule. The days are then routed again, in order."""
    early = replace(budget, seconds=budget.seconds * _PLANNING_SHARE)
    early.on_progress = lambda news: budget.on_progress(
        news._replace(fraction=news.fraction * _PLANNING_SHARE)
    )
    free = plan(replace(security, arrival_gap_min=0), early)
    seed = free.terms.seed
    days = tuple(_in_turn(free.days, security, budget, budget.after(0.5), seed))
    is_baseline = free.days == free.baseline
    baseline = days if is_baseline else tuple(_in_turn(free.baseline, security, budget, 1, seed))
    before, after = (sum(day.evaluation.cost for day in each) for each in (free.days, days))
    note = (
        f"With arrivals {amount(security.arrival_gap_min)} minutes from the last ones, the routes "
        f"cost {money(after)}; without that rule, {money(before)}."
    )
    return replace(free, days=days, baseline=baseline, notes=(*free.notes, note))


def _in_turn(
    days: Sequence[PlannedDay], security: Security, budget: TimeBudget, until: float, seed: int
) -> Iterator[PlannedDay]:
    for number, day in enumerate(days):
        stops = [len(later.problem.stops) for later in days[number:]]
        end = budget.fraction + (until - budget.fraction) * stops[0] / max(1, sum(stops))
        mindful = replace(day, problem=with_security(day.problem, security))
        (routed,) = budget.searched([mindful], end, "Keeping arrivals apart", seed)
        security = remembering(security, [arrivals_in(routed.evaluation)])
        yield routed
