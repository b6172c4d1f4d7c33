"""Converts a warm start to the kernel's solution, and a solution back to a plan."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from engine.model.daily_times import window_index
from engine.model.evaluator.journey import evaluate_route
from engine.model.plan import Plan, Route, Visit
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel import arrays
from engine.solvers.search.kernel.arrays import NONE, Instance, Solution
from engine.solvers.search.warm_start import StartVisit, VisitMatcher
from engine.solvers.vehicle_names import name_routes


class _StartRoute(NamedTuple):
    """A route of the starting solution: its base, its locked visits, and those that follow."""

    base: int
    locked: list[StartVisit]
    free: list[StartVisit]


class Translator:
    """Converts between plans and solutions of one encoding, and keeps the vehicles' names."""

    def __init__(self, encoding: Encoding, instance: Instance) -> None:
        self._encoding, self._instance, self._problem = encoding, instance, encoding.problem
        self._names: dict[int, tuple[str, str]] = {}  # by route: its vehicle and that one's type

    def solution(self, start: Plan | None) -> Solution:
        """A starting solution: the locks, and as much of the plan as agrees with them.

        The kernel repairs the rest.
        """
        encoding, subproblem = self._encoding, self._encoding.subproblem
        given = {route.vehicle: route for route in (start.routes if start else ())}
        spare = dict(subproblem.spare)
        for route in subproblem.kept:
            given.pop(route.vehicle, None)
        held = [
            Route(r.vehicle, r.vehicle_type, r.beginning) for r in subproblem.reservations.values()
        ]
        tails = [_tail(given.pop(route.vehicle, None), route) for route in held]

        routes = [_StartRoute(base, [], []) for base in range(len(encoding.bases))]
        matcher = VisitMatcher(encoding, self._instance)
        for route, tail in zip([*held, *given.values()], [*tails, *given.values()], strict=True):
            base = self._base_of(route, route.visits or tail.visits)
            if route.vehicle not in subproblem.departures:
                if base is None or spare[route.vehicle_type] == 0:
                    continue
                spare[route.vehicle_type] = (left := spare[route.vehicle_type]) and left - 1
            self._names[len(routes)] = route.vehicle, route.vehicle_type
            locked = self._locked_steps(route.vehicle)
            routes.append(_StartRoute(base or 0, locked, matcher.match(len(routes), tail.visits)))
        routes = [route._replace(free=matcher.keep_complete(route.free)) for route in routes]
        if self._problem.has_several_turns:
            routes = [self._in_best_turns(*numbered) for numbered in enumerate(routes)]
        return self._linked(routes)

    def plan(self, solution: Solution) -> Plan:
        """The solution as a plan, together with the locked routes."""
        links = solution.links[["next", "visit", "units"]].tolist()
        found = []
        for route_id in np.flatnonzero(solution.routes["stops"]).tolist():
            base_id, first, last = solution.routes[["base", "first", "last"]][route_id].tolist()
            steps, node = [], links[first][0]
            while node != last:
                node, visit_id, units = links[node]
                steps.append(StartVisit(visit_id, units))
            found.append(self._route(route_id, base_id, steps))
        subproblem = self._encoding.subproblem
        return name_routes(
            self._problem, [*subproblem.kept, *found], subproblem.reservations.keys()
        )

    def _route(self, route_id: int, base_id: int, steps: Sequence[StartVisit]) -> Route:
        vehicle, start, end, *_ = self._encoding.bases[base_id]
        name, named_type = self._names.get(route_id, ("", ""))
        visits = (Visit(start.id), *map(self._visit, steps), Visit(end.id))
        return Route(name if named_type == vehicle.name else "", vehicle.name, visits)

    def _visit(self, step: StartVisit) -> Visit:
        orders, site = self._encoding.orders, self._encoding.visited[step.visit]
        if step.visit >= len(orders):
            return Visit(site.id, reload=True)
        quantity = step.units if orders[step.visit].quantity else 0.0
        return Visit(site.id, None if quantity == site.order_size else quantity)

    def _base_of(self, route: Route, visits: Sequence[Visit]) -> int | None:
        bases = self._encoding.bases
        departure = self._encoding.subproblem.departures.get(route.vehicle)
        fitting = [
            index
            for index, base in enumerate(bases)
            if base.vehicle.name == route.vehicle_type and base.departure is departure
        ]
        at_home = [index for index in fitting if visits and bases[index].start.id == visits[0].id]
        return next(iter(at_home or fitting), None)

    def _locked_steps(self, vehicle: str) -> list[StartVisit]:
        units = self._instance.visits["units"]
        return [StartVisit(v, units[v]) for v in self._encoding.locked_visits.get(vehicle, ())]

    def _in_best_turns(self, route_id: int, route: _StartRoute) -> _StartRoute:
        """The route with each visit in the turn of its window that the evaluator chooses."""
        encoding, steps = self._encoding, [*route.locked, *route.free]
        base = encoding.bases[route.base]
        vehicle = self._problem.vehicle_type(base.vehicle.name)
        halts = evaluate_route(self._problem, self._route(route_id, route.base, steps)).halts
        first, *turns, last = (
            min(
                window_index(h.site, vehicle, h.start_min), encoding.turn_count(h.site, vehicle) - 1
            )
            for h in halts
        )
        steps = [
            step._replace(turn=turn)
            if step.visit < len(encoding.orders)
            else StartVisit(step.visit + turn)
            for step, turn in zip(steps, turns, strict=True)
        ]
        last = last if vehicle.returns else 0
        base = base._replace(start_turn=0 if base.departure else first, end_turn=last)
        base_id = encoding.bases.index(base) if steps else route.base
        return _StartRoute(base_id, steps[: len(route.locked)], steps[len(route.locked) :])

    def _linked(self, routes: Sequence[_StartRoute]) -> Solution:
        encoding, visits = self._encoding, self._instance.visits
        solution = self._empty_solution(routes)
        links, records = solution.links, solution.routes
        used: dict[int, int] = defaultdict(int)
        reload_nodes = count(self._instance.config["first_reload_node"][0])
        reservations = list(encoding.subproblem.reservations.values())
        for route_id, (base_id, locked, free) in enumerate(routes):
            nodes = [records["first"][route_id]]
            for visit_id, units, turn in (*locked, *free):
                if visit_id < len(encoding.orders):
                    part = used[visit_id]
                    node = visits["second_node"][visit_id] + part - 1 if part else visit_id
                    used[visit_id] += 1
                    records["stops"][route_id] += 1
                else:
                    node = next(reload_nodes)
                links[node] = 0, 0, visits["site"][visit_id], visit_id, route_id, turn, 0, units
                nodes.append(node)
            for node, following in pairwise([*nodes, records["last"][route_id]]):
                links["next"][node], links["previous"][following] = following, node
            records["base"][route_id], records["anchor"][route_id] = base_id, nodes[len(locked)]
            if (held := route_id - len(encoding.bases)) >= 0:
                solution.spare[encoding.bases[base_id].type_id] -= 1
            if 0 <= held < len(reservations):
                is_begun = bool(reservations[held].beginning)
                records["keeps"][route_id] = arrays.KEEPS_DEPOTS if is_begun else arrays.KEEPS_TYPE
        unserved = [order for order in range(len(encoding.orders)) if not used[order]]
        np.add.at(solution.unserved, visits["level"][unserved], 1)
        solution.totals["unserved"], solution.totals["routes"] = len(unserved), len(routes)
        return solution

    def _empty_solution(self, given: Sequence[_StartRoute]) -> Solution:
        instance, subproblem = self._instance, self._encoding.subproblem
        parts, routes_given = int(instance.config["first_reload_node"][0]), len(given)
        counts = [subproblem.spare[vehicle.name] for vehicle in self._problem.fleet]
        counts += [1] * len(subproblem.departures)
        spare = np.array(
            [parts + routes_given if n is None else min(n, 2**30) for n in counts], np.int64
        )
        route_count = routes_given + min(int(spare.sum()), parts) + 1
        visits_given = sum(len(route.locked) + len(route.free) for route in given)
        reload_nodes = 3 * parts + visits_given if self._problem.rules.reload else 0
        first_depot_node = parts + reload_nodes

        routes = np.zeros(route_count, arrays.ROUTE)
        routes["base"] = NONE
        routes["first"] = routes["anchor"] = first_depot_node + 2 * np.arange(route_count)
        routes["last"] = routes["first"] + 1
        links = np.zeros(first_depot_node + 2 * route_count, arrays.LINK)
        links["route"] = NONE
        links["next"][routes["first"]] = routes["last"]
        links["previous"][routes["last"]] = routes["first"]
        peak_count = len(links) if instance.config["has_load_profile"][0] else 0
        return Solution(
            np.zeros(1, arrays.TOTALS),
            routes,
            links,
            np.zeros(len(links) if instance.config["has_times"][0] else 0, arrays.TIMES),
            np.zeros((peak_count, instance.capacities.shape[1], 3)),
            instance.stocks.copy(),
            np.zeros(len(links) if instance.config["has_exposure"][0] else 0, arrays.EXPOSURE),
            spare,
            np.zeros(instance.visits["level"].max() + 1, np.int64),
        )


def _tail(given: Route | None, held: Route) -> Route:
    """What a warm start's route has after the beginning that is locked for its vehicle."""
    visits = given.visits if given else ()
    return Route(
        held.vehicle, held.vehicle_type, (*visits[:1], *visits[max(1, len(held.visits)) :])
    )
