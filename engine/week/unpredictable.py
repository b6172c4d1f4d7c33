"""Keeps each day's arrivals away from those of the days before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from engine.model.security import Security
from engine.studies.recent import arrivals_in, remembering, with_security
from engine.week.clock import Clock
from engine.week.model import Day, Week
from engine.wording import amount, money

_PLANNING_SHARE = 0.5


def with_unpredictable_arrivals(
    plan: Callable[[Security, Clock], Week], security: Security, clock: Clock
) -> Week:
    """Days and amounts are chosen without the rule. The days are then routed again, in order."""
    early = replace(clock, seconds=clock.seconds * _PLANNING_SHARE)
    early.on_progress = lambda news: clock.on_progress(
        news._replace(fraction=news.fraction * _PLANNING_SHARE)
    )
    free = plan(replace(security, arrival_gap_min=0), early)
    seed = free.terms.seed
    days = tuple(_in_turn(free.days, security, clock, clock.after(0.5), seed))
    is_baseline = free.days == free.baseline
    baseline = days if is_baseline else tuple(_in_turn(free.baseline, security, clock, 1, seed))
    before, after = (sum(day.evaluation.cost for day in each) for each in (free.days, days))
    note = (
        f"With arrivals {amount(security.arrival_gap_min)} minutes from the last ones, the routes "
        f"cost {money(after)}; without that rule, {money(before)}."
    )
    return replace(free, days=days, baseline=baseline, notes=(*free.notes, note))


def _in_turn(
    days: Sequence[Day], security: Security, clock: Clock, until: float, seed: int
) -> Iterator[Day]:
    for number, day in enumerate(days):
        stops = [len(later.problem.stops) for later in days[number:]]
        end = clock.fraction + (until - clock.fraction) * stops[0] / max(1, sum(stops))
        mindful = replace(day, problem=with_security(day.problem, security))
        (routed,) = clock.searched([mindful], end, "Keeping arrivals apart", seed)
        security = remembering(security, [arrivals_in(routed.evaluation)])
        yield routed
