"""The one way to plan a week."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.errors import InputError
from engine.forecast.history import Withdrawals
from engine.intake.draft import Draft
from engine.model.security import Security
from engine.solvers.running import check_settings
from engine.solvers.search.best import wait_until_ready
from engine.studies.recent import with_security
from engine.week.advancing import advance
from engine.week.clock import Clock, News
from engine.week.model import Terms, Week
from engine.week.schedule import scheduled_week
from engine.week.stocked import Stocked, stocked
from engine.week.stocks import plan_from_stocks
from engine.week.switch import switch
from engine.week.unpredictable import with_unpredictable_arrivals


def prepare(draft: Draft, terms: Terms, history: Withdrawals | None) -> Week | Stocked:
    """Refuses at once what cannot be planned. With a history, the week is planned from stocks."""
    check_settings(terms.seconds, terms.seed, None)
    if history is None:
        return scheduled_week(draft, terms)
    if terms.method == "switch":
        raise InputError("Switch needs a dated schedule. To plan from a history, use best.")
    return stocked(draft, history)


def plan_week(
    given: Week | Stocked,
    terms: Terms,
    on_progress: Callable[[News], None] = lambda news: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Week:
    """A `Week` is planned afresh from its baseline."""
    if terms.method == "best" or terms.router == "best":
        wait_until_ready(lambda note: on_progress(News(0, note)), should_stop)
    clock = Clock(terms.seconds, on_progress, should_stop)
    security = (given if isinstance(given, Stocked) else given.baseline[0]).problem.rules.security
    if security.arrival_gap_min:
        return with_unpredictable_arrivals(partial(_planned, given, terms), security, clock)
    return _planned(given, terms, security, clock)


def _planned(given: Week | Stocked, terms: Terms, security: Security, clock: Clock) -> Week:
    if isinstance(given, Stocked):
        problem = with_security(given.problem, security)
        return plan_from_stocks(replace(given, problem=problem), terms, clock)
    days = tuple(replace(d, problem=with_security(d.problem, security)) for d in given.baseline)
    week = replace(given, terms=terms, days=days, baseline=days, moves=(), notes=())
    return switch(week, clock) if terms.method == "switch" else advance(week, clock)
