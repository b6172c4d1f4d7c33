"""A wider search than Switch: groups of visits, any number of days earlier, routed by `best`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.errors import InputError
from engine.model.evaluator.journey import Journey
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.site import Site
from engine.solvers.runner import run_methods
from engine.week.evaluation import rank_week
from engine.week.model import PlannedDay, Week
from engine.week.schedule import VisitSchedule
from engine.week.switch import switch
from engine.week.time_budget import TimeBudget

_LONGEST_STRING = 6
_SWITCH_SHARE = 0.6
_ITERATIONS = 600
_OPTIMISM = 0.15  # the estimate ignores what routing again may gain


class _Candidate(NamedTuple):
    """A move of some ATMs' visits from the day `origin` to `target`, with its estimated gain."""

    gain: float
    ids: tuple[str, ...]
    origin: int
    target: int


def advance(week: Week, budget: TimeBudget) -> Week:
    """Brings a schedule's visits forward where that saves more than it costs in interest.

    Switch runs first, and its result stands if the search does not beat it.
    """
    seed, switched = week.terms.seed, None
    with suppress(InputError):  # its router may not honour a rule that `best` does
        switched = switch(week, budget, _SWITCH_SHARE)

    def route(problem: Problem, earlier: Plan) -> Plan:
        parameters = {"iterations": _ITERATIONS}
        return run_methods(problem, start=earlier, parameters=parameters, seed=seed, workers=1)

    routed = budget.route_days(
        (switched or week).baseline, budget.after(0.25), "Routing each day", seed
    )
    schedule, until = VisitSchedule(week, routed, route), budget.after(0.8)
    while _moved_some(schedule, budget, until):
        pass
    found = [schedule.week]
    if switched and switched.moves:
        found.append(replace(switched, baseline=tuple(routed), notes=week.notes))
    unpolished = [each for each in found if each.moves]
    for left, each in zip(range(len(unpolished), 0, -1), unpolished, strict=True):
        days = budget.route_days(each.days, budget.after(1 / left), "Polishing the routes", seed)
        found.append(replace(each, days=tuple(days)))
    is_cut = switched and switched.notes
    note = "Time ran short, so this week may be no better than a full Switch's."
    return replace(min(found, key=rank_week), notes=(note,) if is_cut else ())


def _moved_some(schedule: VisitSchedule, budget: TimeBudget, until: float) -> bool:
    """Tries a round of moves, the highest estimated gain first. Returns whether any was kept.

    Estimates that a move has made stale wait for the next round.
    """
    doing, candidates = "Trying groups of visits on earlier days", list[_Candidate]()
    for origin in range(len(schedule.days)):
        for target in schedule.open_days_before(origin):
            if budget.has_time(until, doing):
                candidates += _candidates(schedule, origin, target)
    moved: set[tuple[str, int]] = set()
    for _, ids, origin, target in sorted(candidates, reverse=True):
        visits = {(atm, origin) for atm in ids}
        if moved.isdisjoint(visits) and budget.has_time(until, doing):
            stops = [schedule.days[origin].problem.site(atm) for atm in ids]
            if schedule.try_moving(stops, origin, target):
                moved |= visits
    return bool(moved)


def _candidates(schedule: VisitSchedule, origin: int, target: int) -> Iterator[_Candidate]:
    """The moves that might gain: strings of a route's stops, whole routes and the whole day."""
    journeys, day = schedule.days[origin].evaluation.journeys, schedule.days[target]
    movable = {
        s.id for s in schedule.days[origin].problem.stops if schedule.may_move(s, origin, target)
    }
    for journey in journeys:
        for stops, saved in _strings(journey, day.problem):
            gain = saved * (1 + _OPTIMISM) - schedule.interest(stops, origin, target)
            ids = tuple(dict.fromkeys(stop.id for stop in stops))
            if (
                gain > 0
                and movable.issuperset(ids)
                and (gain := gain - _insertion_cost(day, stops, journey)) > 0
            ):
                yield _Candidate(gain, ids, origin, target)
    if len(journeys) > 1 and movable:
        yield _Candidate(0.0, tuple(sorted(movable)), origin, target)


def _strings(journey: Journey, problem: Problem) -> Iterator[tuple[list[Site], float]]:
    """The whole route and its strings of consecutive stops, each with its removal saving."""
    halts, rate = journey.halts, _cost_per_km(journey, problem)
    sites, driven = [halt.site for halt in halts], np.cumsum([halt.leg_km for halt in halts])
    direct = problem.travel.matrix(sites).km
    yield [halt.site for halt in journey.stops], journey.cost
    for first in range(1, len(halts) - 1):
        for end in range(first + 1, min(first + _LONGEST_STRING + 1, len(halts))):
            if halts[end - 1].purpose != "stop" or end - first == len(journey.stops):
                break
            km = driven[end] - driven[first - 1] - direct[first - 1, end]
            yield sites[first:end], rate * km + _service_cost(journey, sites[first:end])


def _insertion_cost(day: PlannedDay, stops: Sequence[Site], like: Journey) -> float:
    """Estimates the cost of inserting the stops that the day lacks, at the rates of `like`.

    Each goes on its nearest leg, or all go as a string on one, whichever is cheaper.
    """
    new = [stop for stop in stops if stop.id not in day.deliveries]
    if not new:
        return 0.0
    depot = like.halts[0].site
    path = [halt.site for journey in day.evaluation.journeys for halt in journey.halts]
    path = path or [depot, depot]
    travel, sites = day.problem.travel, [*path, *new]
    legs, inserted = np.arange(len(path) - 1), np.arange(len(path), len(sites))[:, np.newaxis]
    there, back = (
        travel.between(sites, legs, inserted).km,
        travel.between(sites, inserted, legs + 1).km,
    )
    direct = travel.between(sites, legs, legs + 1).km
    apart = (there + back - direct).min(axis=1).sum()
    ends = np.minimum(there[0] + back[-1], there[-1] + back[0])
    together = (ends - direct).min() + travel.along(new).km.sum()
    return float(_cost_per_km(like, day.problem) * min(apart, together) + _service_cost(like, new))


def _cost_per_km(journey: Journey, problem: Problem) -> float:
    """The cost of a km on this route, with the wages for driving it."""
    vehicle = journey.vehicle_type
    return vehicle.cost_per_km + vehicle.cost_per_hour / 60 * problem.travel.minutes_per_km(
        vehicle.speed_kmh
    )


def _service_cost(journey: Journey, stops: Sequence[Site]) -> float:
    return journey.vehicle_type.cost_per_hour / 60 * sum(stop.service_min for stop in stops)
