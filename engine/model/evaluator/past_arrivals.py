"""Earlier days' arrivals, as the memory of the next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem import Problem
from engine.model.security import MOST_REMEMBERED, Security

Arrivals = Mapping[str, tuple[float, ...]]  # by site id, the latest first


def arrivals_in(evaluation: Evaluation) -> Arrivals:
    halts = (halt for journey in evaluation.journeys for halt in journey.stops)
    return by_site((halt.site.id, halt.start_min) for halt in halts)


def by_site(calls: Iterable[tuple[str, float]]) -> Arrivals:
    found = defaultdict(list)
    for site_id, minute in calls:
        found[site_id].append(minute)
    return {site_id: tuple(sorted(times, reverse=True)) for site_id, times in found.items()}


def remembering(security: Security, days: Iterable[Arrivals]) -> Security:
    """After these days, the earliest first."""
    past = dict(security.past_arrivals)
    for day in days:
        past |= {s: (*times, *past.get(s, ()))[:MOST_REMEMBERED] for s, times in day.items()}
    return replace(security, past_arrivals=past)


def with_security(problem: Problem, security: Security) -> Problem:
    if security == problem.rules.security:
        return problem
    return replace(problem, rules=replace(problem.rules, security=security))
