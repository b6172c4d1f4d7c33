"""A week that is planned from each ATM's stock, size and forecast."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import counted, listed
from engine.forecast.forecasting import forecast
from engine.forecast.history import dates_from
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.site import Site
from engine.week.day_route import WeekNetwork
from engine.week.evaluation import rank_week
from engine.week.model import Atm, PlannedDay, Week, WeekTerms
from engine.week.replenishing import replenish
from engine.week.solution import WeekSolution
from engine.week.stocked_sites import StockedSites
from engine.week.time_budget import TimeBudget
from engine.week.visit_patterns import DeliveryBounds, VisitOption, cheapest

_TOKEN_DEMAND = 1e-9  # a demand that takes no room, and keeps a branch a stop
_BUNDLES_IN_A_DAY = 30  # amounts are whole bundles, a power of ten, at least this many to a day


def plan_from_stocks(given: StockedSites, terms: WeekTerms, budget: TimeBudget) -> Week:
    """Forecasts withdrawals, then chooses each ATM's days and amounts, and the routes.

    The baseline is a fixed-interval policy. It is also the result if the search does not beat it.
    """
    budget.has_time(1, "Forecasting")
    start = terms.start or given.history.next_day
    dates = dates_from(start, terms.days)
    is_open = [not terms.is_closed(date) for date in dates]
    if not any(is_open):
        raise InputError("Every day of the week is closed.")
    atms, needs, notes = _forecast_atms(given, terms, start)
    bundle, problem = _bundle(atms), terms.priced(given.problem)
    sites = [problem.site(atm.id) for atm in atms]
    week_network = network_for(problem, sites, bundle)
    levels = {
        sacrifice: [
            _delivery_bounds(atm, n, is_open, terms, bundle)
            for atm, n in zip(atms, own, strict=True)
        ]
        for sacrifice, own in needs.items()
    }
    sacrifice = _least_sacrifice(week_network, levels, is_open, budget)
    all_bounds = levels[sacrifice]
    if sacrifice:
        notes.append(f"The fleet is short, so this week does without {sacrifice}.")
    wanted = zip(atms, needs[sacrifice], all_bounds, strict=True)
    if short := [
        atm.label
        for atm, need, bounds in wanted
        if (need - atm.stock > np.add(bounds.least, bundle)).any()
    ]:
        notes.append(
            f"Size or closed days keep these below their safety stock or cover: {listed(short)}."
        )

    def days_of(amounts: Sequence[Sequence[float]], plans: Sequence[Plan]) -> list[PlannedDay]:
        return [
            PlannedDay(
                date,
                _day_problem(problem, sites, [own[day] for own in amounts], date),
                plans[day],
                is_open[day],
            )
            for day, date in enumerate(dates)
        ]

    regular = list(_at_fixed_intervals(problem, sites, all_bounds, is_open, terms.interval_days))
    unrouted = days_of(regular, [Plan()] * len(dates))
    baseline = budget.route_days(
        unrouted, budget.after(0.15), "Routing the fixed-interval policy", terms.seed
    )

    solution = replenish(
        week_network, all_bounds, is_open, budget, budget.after(0.8), terms.seed, baseline
    )
    # What found no place is left to the routing, which may reload or split, or else says why not.
    amounts = [own or regular[row] for row, own in enumerate(solution.amounts)]
    days = budget.route_days(
        days_of(amounts, plans_of(solution, week_network)), 1, "Polishing the routes", terms.seed
    )
    name, notes = f"{problem.name}, {dates[0]} to {dates[-1]}", [*given.notes, *notes]
    week = Week(name, terms, False, tuple(atms), tuple(days), tuple(baseline), (), tuple(notes))
    return min(week, replace(week, days=week.baseline), key=rank_week)


def _least_sacrifice(
    week_network: WeekNetwork,
    levels: Mapping[str, Sequence[DeliveryBounds]],
    is_open: Sequence[bool],
    budget: TimeBudget,
) -> str:
    """The first of the `levels` at which every ATM can be served, or else the most can.

    A short fleet gives up the cover, and then safety stock, before it lets an ATM run dry.
    """
    unserved = {}
    for sacrifice, all_bounds in levels.items():
        for until in (0, budget.after(0.1)):
            unserved[sacrifice] = replenish(
                week_network, all_bounds, is_open, budget, until, 0
            ).rank()[0]
            if not unserved[sacrifice]:
                return sacrifice
    return min(unserved, key=unserved.__getitem__)


def network_for(problem: Problem, atms: Sequence[Site], bundle: float) -> WeekNetwork:
    """The search's network. Limits are cut to whole bundles, so that all amounts are too."""
    fleet = (
        replace(v, capacity=v.cash_limit // bundle * bundle) if v.cash_limit < math.inf else v
        for v in problem.fleet
    )
    depots = (replace(d, stock=d.stock and d.stock // bundle * bundle) for d in problem.depots)
    sites = (*depots, *(replace(atm, demand=_TOKEN_DEMAND) for atm in atms))
    return WeekNetwork(replace(problem, sites=sites, fleet=tuple(fleet)))


def plans_of(solution: WeekSolution, week_network: WeekNetwork) -> list[Plan]:
    """The solution's plan for each day."""
    return [week_network.network.plan(route.tour for route in routes) for routes in solution.routes]


def _forecast_atms(
    given: StockedSites, terms: WeekTerms, start: dt.date
) -> tuple[list[Atm], dict[str, np.ndarray], list[str]]:
    """The ATMs with their forecasts, their cumulative needs, and notes for the planner.

    A need is the cash that an ATM must have had by each evening. The needs are keyed by the words
    for what is done without. No history from `start` on is used in the forecast, so that those days
    can test the plan.
    """
    seen, days = given.history.before(start), terms.days
    skipped = (start - seen.next_day).days
    ahead = forecast(seen, skipped + days + terms.cover_days, terms.country)
    expected, safety = ahead.expected[:, skipped:], ahead.safety_stock(terms.service_level, skipped)
    bare = expected.cumsum(axis=1)
    safe = bare + safety
    needs = {
        "": np.hstack([safe[:, : days - 1], safe[:, -1:]]),
        "cash left at its end": safe[:, :days],
        "safety stock, and without cash left at its end": bare[:, :days],
    }
    actual = given.history.during(start, days)
    is_known = ~np.isnan(actual)
    notes = list(ahead.notes)
    if is_known.any() and not is_known.all():
        gaps = counted(int((~is_known).sum()), "gap")
        notes.append(f"In the replay, the forecast stands in for {gaps} in the history.")
    actual = np.where(is_known, actual, expected[:, :days])
    atms = [
        Atm(
            atm_id,
            given.problem.site(atm_id).label,
            tuple(expected[row, :days].tolist()),
            *given.stocks[atm_id],
            tuple(safety[row, :days].tolist()),
            tuple(actual[row].tolist()) if is_known.any() else (),
        )
        for row, atm_id in enumerate(seen.atms)
    ]
    return atms, needs, notes


def _bundle(atms: Sequence[Atm]) -> float:
    """The unit of cash in which amounts are planned: a power of ten."""
    usual = median([sum(atm.outflow) / len(atm.outflow) for atm in atms]) or _BUNDLES_IN_A_DAY
    return float(10.0 ** math.floor(math.log10(usual / _BUNDLES_IN_A_DAY)))


def _delivery_bounds(
    atm: Atm, needs: np.ndarray, is_open: Sequence[bool], terms: WeekTerms, bundle: float
) -> DeliveryBounds:
    """An ATM's bounds on its cumulative deliveries, in whole bundles.

    It simulates filling the ATM on every open day. What even that misses is not asked for.
    """
    least, most, brought, missed, stock = [0.0], [], 0.0, 0.0, atm.stock
    for outflow, need, is_open_day in zip(atm.outflow, needs.tolist(), is_open, strict=True):
        room = max(0.0, min(atm.max_stock, limits.LARGEST_NUMBER) - stock) if is_open_day else 0.0
        filling = math.floor(room / bundle + 1e-9) * bundle
        most.append(brought := brought + filling)
        wanted = math.ceil((need - atm.stock - missed) / bundle - 1e-9) * bundle
        least.append(max(least[-1], min(wanted, brought)))
        missed += max(0.0, outflow - stock - filling)
        stock = max(0.0, stock + filling - outflow)
    return DeliveryBounds(least[1:], most, terms.daily_interest)


def _at_fixed_intervals(
    problem: Problem,
    sites: Sequence[Site],
    all_bounds: Sequence[DeliveryBounds],
    is_open: Sequence[bool],
    interval: int,
) -> Iterator[list[float]]:
    """Each ATM's daily amounts under the fixed-interval policy.

    Sectors round the depot take turns. An ATM that would not last gets extra visits.
    """
    depot = problem.depots[0]
    angles = [math.atan2(site.y - depot.y, site.x - depot.x) for site in sites]
    turns = np.argsort(np.argsort(angles)) * interval // len(sites)
    counts = np.cumsum(is_open) - 1
    largest_load = max(vehicle.cash_limit for vehicle in problem.fleet)
    for bounds, turn in zip(all_bounds, turns, strict=True):
        holding = 1 / (1 + len(is_open) * bounds.least[-1])  # just enough to use every turn
        costs = [0.0 if count % interval == turn else 1e3 for count in counts]
        options = [
            [VisitOption(cost, largest_load, True), VisitOption(cost + 1e6, math.inf, True)]
            if is_open_day
            else []
            for cost, is_open_day in zip(costs, is_open, strict=True)
        ]
        pattern = cheapest(bounds._replace(holding=holding), options)
        assert pattern is not None
        yield pattern.amounts


def _day_problem(
    problem: Problem, atms: Sequence[Site], amounts: Sequence[float], date: dt.date
) -> Problem:
    """One day's problem: its stops, with the depots and branches at which vehicles may reload."""
    stops = {
        a.id: replace(a, demand=round(q, 9)) for a, q in zip(atms, amounts, strict=True) if q > 0
    }
    bases = (
        site for site in problem.sites if site.kind in ("depot", "branch") and site.id not in stops
    )
    idle = (replace(site, demand=0, pickup=0, other_demands={}, other_pickups={}) for site in bases)
    return replace(problem, sites=(*idle, *stops.values()), name=f"{problem.name}, {date}")
