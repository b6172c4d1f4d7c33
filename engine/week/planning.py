"""The entry point for planning a week, from a schedule or from stocks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError
from engine.base.wording import listed
from engine.forecast.history import Withdrawals, dates_from
from engine.intake.draft import Draft
from engine.model.evaluator.past_arrivals import with_security
from engine.model.security import Security
from engine.solvers.runner import check_settings
from engine.solvers.search.best import wait_until_ready
from engine.week.advancing import advance
from engine.week.from_stocks import plan_from_stocks
from engine.week.model import Week, WeekTerms
from engine.week.schedule import scheduled_week
from engine.week.stocked_sites import StockedSites, stocked_sites
from engine.week.switch import switch
from engine.week.time_budget import TimeBudget, WeekProgress
from engine.week.varied_arrivals import with_unpredictable_arrivals


def prepare(draft: Draft, terms: WeekTerms, history: Withdrawals | None) -> Week | StockedSites:
    """The input for `plan_week`. Raises `InputError` at once for what cannot be planned.

    With a history, the week is planned from stocks. Without one, it is planned from the schedule.
    """
    check_settings(terms.seconds, terms.seed, None)
    if staying_out := [vehicle.name for vehicle in draft.fleet_in_use if not vehicle.returns]:
        raise InputError(
            "A week cannot be planned with routes that end at their last stop. "
            f"Let these vans return to a depot: {listed(staying_out)}."
        )
    if history is None:
        return scheduled_week(draft, terms)
    if terms.method == "switch":
        raise InputError("Switch needs a dated schedule. To plan from a history, use best.")
    return stocked_sites(draft, history, dates_from(terms.start or history.next_day, terms.days))


def plan_week(
    given: Week | StockedSites,
    terms: WeekTerms,
    on_progress: Callable[[WeekProgress], None] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Week:
    """Plans a week within `terms.seconds`. A `Week` is planned afresh from its baseline."""
    if terms.method == "best" or terms.router == "best":
        wait_until_ready(lambda note: on_progress(WeekProgress(0, note)), should_stop)
    budget = TimeBudget(terms.seconds, on_progress, should_stop)
    problem = given.problem if isinstance(given, StockedSites) else given.baseline[0].problem
    security = problem.rules.security
    if security.arrival_gap_min:
        week = with_unpredictable_arrivals(partial(_planned, given, terms), security, budget)
    else:
        week = _at_its_safest(_planned(given, terms, security, budget))
    return replace(week, notes=(*week.notes, *_stock_notes(week)))


def _planned(
    given: Week | StockedSites, terms: WeekTerms, security: Security, budget: TimeBudget
) -> Week:
    if isinstance(given, StockedSites):
        problem = with_security(given.problem, security)
        return plan_from_stocks(replace(given, problem=problem), terms, budget)
    days = tuple(replace(d, problem=with_security(d.problem, security)) for d in given.baseline)
    week = replace(given, terms=terms, days=days, baseline=days, moves=(), notes=())
    return switch(week, budget) if terms.method == "switch" else advance(week, budget)


def _at_its_safest(week: Week) -> Week:
    baseline = tuple(day.at_its_safest() for day in week.baseline)
    sides = zip(week.days, week.baseline, baseline, strict=True)
    days = tuple(safe if day is same else day.at_its_safest() for day, same, safe in sides)
    return replace(week, days=days, baseline=baseline)


def _stock_notes(week: Week) -> list[str]:
    """Says how the stocks that vehicles load from were read, as an ATM's is read otherwise."""
    problems = [day.problem for day in week.days]
    labels = [s.label for p in problems for s in (*p.depots, *p.reload_sites) if s.stock]
    note = f"Vans may load up to its stock on each day afresh at: {listed(dict.fromkeys(labels))}."
    return [note] if labels else []
