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

_TOKEN = 1e-9  # a demand that takes no room, and keeps a branch a stop
_BUNDLES_IN_A_DAY = 30  # amounts are whole bundles, a power of ten, at least this many to a day


def plan_from_stocks(given: StockedSites, terms: WeekTerms, budget: TimeBudget) -> Week:
    budget.has_time(1, "Forecasting")
    start = terms.start or given.history.next_day
    dates = dates_from(start, terms.days)
    is_open = [not terms.is_closed(date) for date in dates]
    if not any(is_open):
        raise InputError("Every day of the week is closed.")
    machines, needs, notes = _forecast_machines(given, terms, start)
    bundle, problem = _bundle(machines), terms.priced(given.problem)
    sites = [problem.site(machine.id) for machine in machines]
    roads = network_for(problem, sites, bundle)
    levels = {
        sacrifice: [
            _delivery_bounds(m, n, is_open, terms, bundle)
            for m, n in zip(machines, own, strict=True)
        ]
        for sacrifice, own in needs.items()
    }
    sacrifice = _least_sacrifice(roads, levels, is_open, budget)
    all_bounds = levels[sacrifice]
    notes += [f"The fleet is short, so this week does without {sacrifice}."] * bool(sacrifice)
    wanted = zip(machines, needs[sacrifice], all_bounds, strict=True)
    if small := [
        m.label for m, need, has in wanted if (need - m.stock > np.add(has.least, bundle)).any()
    ]:
        notes.append(
            f"Size or closed days keep these below their safety stock or cover: {listed(small)}."
        )

    def days_of(amounts: Sequence[Sequence[float]], plans: Sequence[Plan]) -> list[PlannedDay]:
        return [
            PlannedDay(
                date,
                _asking(problem, sites, [own[day] for own in amounts], date),
                plans[day],
                is_open[day],
            )
            for day, date in enumerate(dates)
        ]

    regular = list(_at_fixed_intervals(problem, sites, all_bounds, is_open, terms.interval_days))
    unrouted = days_of(regular, [Plan()] * len(dates))
    baseline = budget.searched(
        unrouted, budget.after(0.15), "Routing the fixed-interval policy", terms.seed
    )

    solution = replenish(
        roads, all_bounds, is_open, budget, budget.after(0.8), terms.seed, baseline
    )
    # What found no place is left to the routing, which may reload or split, or else says why not.
    amounts = [own or regular[atm] for atm, own in enumerate(solution.amounts)]
    days = budget.searched(
        days_of(amounts, plans_of(solution, roads)), 1, "Polishing the routes", terms.seed
    )
    name, notes = f"{problem.name}, {dates[0]} to {dates[-1]}", [*given.notes, *notes]
    week = Week(name, terms, False, tuple(machines), tuple(days), tuple(baseline), (), tuple(notes))
    return min(week, replace(week, days=week.baseline), key=rank_week)


def _least_sacrifice(
    roads: WeekNetwork,
    levels: Mapping[str, Sequence[DeliveryBounds]],
    is_open: Sequence[bool],
    budget: TimeBudget,
) -> str:
    """A short fleet gives up the cover, and then safety stock, before it lets an ATM run dry."""
    placeless = {}
    for sacrifice, all_bounds in levels.items():
        for until in (0, budget.after(0.1)):
            placeless[sacrifice] = replenish(roads, all_bounds, is_open, budget, until, 0).rank()[0]
            if not placeless[sacrifice]:
                return sacrifice
    return min(placeless, key=placeless.__getitem__)


def network_for(problem: Problem, atms: Sequence[Site], bundle: float) -> WeekNetwork:
    """Vans hold whole bundles, so that every amount is one."""
    fleet = (
        replace(v, capacity=v.cash_limit // bundle * bundle) if v.cash_limit < math.inf else v
        for v in problem.fleet
    )
    sites = (*problem.depots, *(replace(atm, demand=_TOKEN) for atm in atms))
    return WeekNetwork(replace(problem, sites=sites, fleet=tuple(fleet)))


def plans_of(solution: WeekSolution, roads: WeekNetwork) -> list[Plan]:
    return [roads.network.plan(route.tour for route in routes) for routes in solution.routes]


def _forecast_machines(
    given: StockedSites, terms: WeekTerms, start: dt.date
) -> tuple[list[Atm], dict[str, np.ndarray], list[str]]:
    """With the cash that each must have had by each evening, by what is done without.

    Nothing from `start` on is used, so that those days can test the plan.
    """
    seen, days = given.history.before(start), terms.days
    skipped = (start - seen.next_day).days
    ahead = forecast(seen, skipped + days + terms.cover_days, terms.country)
    expected, safety = ahead.expected[:, skipped:], ahead.safety(terms.service_level, skipped)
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
    machines = [
        Atm(
            atm,
            given.problem.site(atm).label,
            tuple(expected[row, :days].tolist()),
            *given.stocks[atm],
            tuple(safety[row, :days].tolist()),
            tuple(actual[row].tolist()) if is_known.any() else (),
        )
        for row, atm in enumerate(seen.atms)
    ]
    return machines, needs, notes


def _bundle(machines: Sequence[Atm]) -> float:
    usual = median([sum(m.outflow) / len(m.outflow) for m in machines]) or _BUNDLES_IN_A_DAY
    return float(10.0 ** math.floor(math.log10(usual / _BUNDLES_IN_A_DAY)))


def _delivery_bounds(
    machine: Atm, needs: np.ndarray, is_open: Sequence[bool], terms: WeekTerms, bundle: float
) -> DeliveryBounds:
    """Follows it as if it were filled on every open day. What even that misses is not asked for."""
    least, most, brought, missed, stock = [0.0], [], 0.0, 0.0, machine.stock
    for outflow, need, works in zip(machine.outflow, needs.tolist(), is_open, strict=True):
        room = max(0.0, min(machine.max_stock, limits.LARGEST_NUMBER) - stock) * works
        filling = math.floor(room / bundle + 1e-9) * bundle
        most.append(brought := brought + filling)
        wanted = math.ceil((need - machine.stock - missed) / bundle - 1e-9) * bundle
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
    """Sectors of the town take turns. An ATM that would not last gets extra visits."""
    depot = problem.depots[0]
    angles = [math.atan2(site.y - depot.y, site.x - depot.x) for site in sites]
    turns = np.argsort(np.argsort(angles)) * interval // len(sites)
    counts = np.cumsum(is_open) - 1
    van_load = max(vehicle.cash_limit for vehicle in problem.fleet)
    for bounds, turn in zip(all_bounds, turns, strict=True):
        holding = 1 / (1 + len(is_open) * bounds.least[-1])  # just enough to use every turn
        costs = [0.0 if count % interval == turn else 1e3 for count in counts]
        offers = [
            [VisitOption(cost, van_load, True), VisitOption(cost + 1e6, math.inf, True)] * works
            for cost, works in zip(costs, is_open, strict=True)
        ]
        choice = cheapest(bounds._replace(holding=holding), offers)
        assert choice is not None
        yield choice.amounts


def _asking(
    problem: Problem, atms: Sequence[Site], amounts: Sequence[float], date: dt.date
) -> Problem:
    """The day's stops, with the depots and the branches at which vans may reload."""
    stops = {
        a.id: replace(a, demand=round(q, 9)) for a, q in zip(atms, amounts, strict=True) if q > 0
    }
    bases = (
        site for site in problem.sites if site.kind in ("depot", "branch") and site.id not in stops
    )
    idle = (replace(site, demand=0, pickup=0, other_demands={}, other_pickups={}) for site in bases)
    return replace(problem, sites=(*idle, *stops.values()), name=f"{problem.name}, {date}")
