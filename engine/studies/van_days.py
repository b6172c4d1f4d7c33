"""Groups a plan's routes into van-days over a collection cycle, as in Akyüz (1991), section 5.5.

He groups by hand, by the routes' hours. Here a search finds the fewest vans and then the least
overtime, and each van-day is put to the evaluator as one route, so windows and breaks count too.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count

from engine.base.errors import InputError
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from engine.model.locks import Locks
from engine.model.plan import Route
from engine.model.problem import Problem
from engine.model.times import TOLERANCE_MIN

_MOST_STEPS = 3000  # of the search, for each number of vans
_MOST_ROUTES = 300

RouteGroup = tuple[int, ...]  # routes, in the order in which they are driven


@dataclass(frozen=True)
class Cycle:
    """A collection cycle, in whose `days` every route is driven once.

    A van's day is `day_hours` long, and any more is overtime.
    """

    days: int = 1
    day_hours: float = 8.0
    most_overtime_hours: float = 2.0


@dataclass(frozen=True)
class VanDay:
    """The routes that one van drives on one day of the cycle, which counts from 1.

    `fault` is the first rule that they break, in words, or empty.
    """

    van: str
    day: int
    routes: tuple[str, ...]
    hours: float
    overtime_hours: float
    fault: str = ""


@dataclass(frozen=True)
class Grouping:
    """A plan's routes as van-days. `is_fewest` says it is proved that no fewer vans would do."""

    cycle: Cycle
    van_days: tuple[VanDay, ...]
    is_fewest: bool

    @property
    def van_count(self) -> int:
        return len({van_day.van for van_day in self.van_days})

    @property
    def overtime_hours(self) -> float:
        return sum(van_day.overtime_hours for van_day in self.van_days)


def group_routes(evaluation: Evaluation, cycle: Cycle) -> Grouping:
    """Groups the routes into van-days. They share a van only if their type and depots match."""
    if len(evaluation.journeys) > _MOST_ROUTES:
        raise InputError(f"Van-days are made from up to {_MOST_ROUTES} routes.")
    problem = _with_long_days(evaluation.problem, cycle)
    alike = defaultdict(list)
    for route in (route for route in evaluation.plan.routes if len(route.visits) > 2):
        alike[route.vehicle_type, route.visits[0].id, route.visits[-1].id].append(route)
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    van_days, is_fewest = [], True
    for (vehicle_type, *_), routes in alike.items():
        packing = _Packing(problem, routes, cycle)
        groups, is_proved = packing.fewest()
        is_fewest &= is_proved
        van_count = math.ceil(len(groups) / cycle.days)
        vans = [f"{vehicle_type} no. {next(numbers[vehicle_type])}" for _ in range(van_count)]
        van_days += [
            packing.van_day(group, vans[place % van_count], place // van_count + 1)
            for place, group in enumerate(groups)
        ]
    return Grouping(cycle, tuple(sorted(van_days, key=lambda each: each.day)), is_fewest)


def _with_long_days(problem: Problem, cycle: Cycle) -> Problem:
    """The problem with the cycle's day in place of the shift, and reloading between routes."""
    longest_min = 60 * (cycle.day_hours + cycle.most_overtime_hours)
    fleet = tuple(replace(v, end_min=math.inf, max_duration_min=longest_min) for v in problem.fleet)
    return replace(problem, fleet=fleet, rules=replace(problem.rules, reload=True), locks=Locks())


class _Packing:
    """Bin packing of routes with one vehicle type and the same depots into van-days."""

    def __init__(self, problem: Problem, routes: Sequence[Route], cycle: Cycle) -> None:
        self._problem, self._cycle = problem, cycle
        self._routes = sorted(
            routes, key=lambda route: -_least_hours(evaluate_route(problem, route))
        )
        self._least = [_least_hours(evaluate_route(problem, route)) for route in self._routes]
        self._longest = cycle.day_hours + cycle.most_overtime_hours
        self._outcome = cache(self._hours_and_fault)
        self._steps = 0

    def fewest(self) -> tuple[list[RouteGroup], bool]:
        """The groups for the fewest vans found, and whether that number is proved least."""
        hours = sum(min(least, self._longest) for least in self._least)
        vans, is_proved = max(1, math.ceil(hours / self._longest / self._cycle.days - 1e-9)), True
        while (groups := self._best(vans * self._cycle.days)) is None:
            vans, is_proved = vans + 1, is_proved and self._steps < _MOST_STEPS
        return groups, is_proved

    def van_day(self, group: RouteGroup, van: str, day: int) -> VanDay:
        hours, fault = self._outcome(group)
        names = tuple(self._routes[index].vehicle for index in group)
        return VanDay(van, day, names, hours, self._overtime([group]), fault)

    def _best(self, most_days: int) -> list[RouteGroup] | None:
        """The groups with the least overtime in at most `most_days` van-days, or None.

        The search is depth first, and takes the longest route first.
        """
        best: list[RouteGroup] | None = None
        least_overtime, self._steps = math.inf, 0

        def place(route: int, groups: list[RouteGroup]) -> None:
            nonlocal best, least_overtime
            self._steps += 1
            if self._overtime(groups) >= least_overtime - 1e-9 or self._steps >= _MOST_STEPS:
                return
            if route == len(self._routes):
                best, least_overtime = groups, self._overtime(groups)
                return
            if len(groups) < most_days:
                place(route + 1, [*groups, (route,)])
            for index in sorted(range(len(groups)), key=lambda n: self._outcome(groups[n])):
                for joined in self._joined(groups[index], route):
                    place(route + 1, [*groups[:index], joined, *groups[index + 1 :]])

        place(0, [])
        return best

    def _joined(self, group: RouteGroup, route: int) -> list[RouteGroup]:
        """The group with the route at each feasible place: shortest day first, each length once."""
        is_round_trip = self._routes[0].visits[0] == self._routes[0].visits[-1]
        is_too_long = sum(self._least[n] for n in (*group, route)) > self._longest + TOLERANCE_MIN
        if is_too_long or not is_round_trip or self._steps >= _MOST_STEPS:
            return []
        orders = ((*group[:at], route, *group[at:]) for at in range(len(group) + 1))
        feasible = {round(self._outcome(o)[0], 6): o for o in orders if not self._outcome(o)[1]}
        return [feasible[hours] for hours in sorted(feasible)]

    def _overtime(self, groups: Sequence[RouteGroup]) -> float:
        return sum(max(0.0, self._outcome(group)[0] - self._cycle.day_hours) for group in groups)

    def _hours_and_fault(self, group: RouteGroup) -> tuple[float, str]:
        routes = [self._routes[index] for index in group]
        visits = (routes[0].visits[0], *(visit for route in routes for visit in route.visits[1:]))
        journey = evaluate_route(self._problem, replace(routes[0], visits=visits))
        faults = route_violations(self._problem, journey)
        return journey.timetable.duration_min / 60, faults[0].message if faults else ""


def _least_hours(journey: Journey) -> float:
    """A route's hours of driving and service on the way, which no place in a day can shorten."""
    spans = journey.timetable.spans()
    busy = (s for s in spans if s.activity == "driving" or (s.activity == "service" and s.call))
    return sum(span.end_min - span.start_min for span in busy) / 60
