"""Carries the arrival times of earlier days into the security rules of the next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem import Problem
from engine.model.security import MOST_REMEMBERED, Security

Arrivals = Mapping[str, tuple[float, ...]]  # by site id, the latest first


def arrivals_in(evaluation: Evaluation) -> Arrivals:
    """The times at which service starts at each stop of the plan."""
    halts = (halt for journey in evaluation.journeys for halt in journey.stops)
    return by_site((halt.site.id, halt.start_min) for halt in halts)


def by_site(visits: Iterable[tuple[str, float]]) -> Arrivals:
    """Groups pairs of site id and minute by site, the latest first."""
    found = defaultdict(list)
    for site_id, minute in visits:
        found[site_id].append(minute)
    return {site_id: tuple(sorted(times, reverse=True)) for site_id, times in found.items()}


def with_past_arrivals(security: Security, days: Iterable[Arrivals]) -> Security:
    """The security rules with these days' arrivals added. Give the earliest day first."""
    past = dict(security.past_arrivals)
    for day in days:
        past |= {s: (*times, *past.get(s, ()))[:MOST_REMEMBERED] for s, times in day.items()}
    return replace(security, past_arrivals=past)


def with_security(problem: Problem, security: Security) -> Problem:
    """The problem with these security rules. It is the same object if they have not changed."""
    if security == problem.rules.security:
        return problem
    return replace(problem, rules=replace(problem.rules, security=security))
