"""Converts a warm start to the kernel's solution, and a solution back to a plan."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.model.plan import Plan, Route, Visit
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel import arrays
from engine.solvers.search.kernel.arrays import NONE, Instance, Solution
from engine.solvers.search.warm_start import StartVisit, VisitMatcher
from engine.solvers.vehicle_names import name_routes


class Translator:
    """Converts between plans and solutions of one encoding, and keeps the vehicles' names."""

    def __init__(self, encoding: Encoding, instance: Instance) -> None:
        self._encoding, self._instance, self._problem = encoding, instance, encoding.problem
        self._parts = int(instance.config["max_parts"][0])
        self._names: dict[int, tuple[str, str]] = {}  # by route: its vehicle and that one's type

    def solution(self, start: Plan | None) -> Solution:
        """A starting solution: the locks, and as much of the plan as agrees with them.

        The kernel repairs the rest.
        """
        encoding, subproblem = self._encoding, self._encoding.subproblem
        routes: list[tuple[int, list[StartVisit]]] = [
            (base, []) for base in range(len(encoding.bases))
        ]
        given = {route.vehicle: route for route in (start.routes if start else ())}
        spare = dict(subproblem.spare)
        for route in subproblem.kept:
            given.pop(route.vehicle, None)
        held = [
            Route(r.vehicle, r.vehicle_type, r.beginning) for r in subproblem.reservations.values()
        ]
        tails = [_tail(given.pop(route.vehicle, None), route) for route in held]

        matcher = VisitMatcher(encoding, self._instance)
        for route, tail in zip([*held, *given.values()], [*tails, *given.values()], strict=True):
            if (base := encoding.own_bases.get(route.vehicle)) is None:
                base = self._base_of(route.vehicle_type, route.visits or tail.visits)
                if base is None or spare[route.vehicle_type] == 0:
                    continue
                spare[route.vehicle_type] = (left := spare[route.vehicle_type]) and left - 1
            self._names[len(routes)] = route.vehicle, route.vehicle_type
            routes.append((base, matcher.match(len(routes), tail.visits)))
        routes = [(base, matcher.keep_complete(steps)) for base, steps in routes]
        return self._linked(routes)

    def plan(self, solution: Solution) -> Plan:
        """The solution as a plan, together with the locked routes."""
        encoding = self._encoding
        links = solution.links[["next", "visit", "units"]].tolist()
        found = []
        for route_id in np.flatnonzero(solution.routes["stops"]).tolist():
            base_id, first, last = solution.routes[["base", "first", "last"]][route_id].tolist()
            vehicle, start, end, *_ = encoding.bases[base_id]
            visits, node = [Visit(start.id)], links[first][0]
            while node != last:
                node, visit_id, units = links[node]
                visits.append(self._visit(visit_id, units))
            name, named_type = self._names.get(route_id, ("", ""))
            name = name if named_type == vehicle.name else ""
            found.append(Route(name, vehicle.name, (*visits, Visit(end.id))))
        reserved = encoding.subproblem.reservations.keys()
        return name_routes(self._problem, [*encoding.subproblem.kept, *found], reserved)

    def _visit(self, visit_id: int, units: float) -> Visit:
        orders = self._encoding.orders
        if visit_id >= len(orders):
            return Visit(self._problem.reload_sites[visit_id - len(orders)].id, reload=True)
        site, quantity = orders[visit_id].site, units if orders[visit_id].quantity else 0.0
        return Visit(site.id, None if quantity == site.demand else quantity)

    def _base_of(self, vehicle_type: str, visits: Sequence[Visit]) -> int | None:
        encoding = self._encoding
        bases = encoding.bases[: len(encoding.bases) - len(encoding.own_bases)]
        fitting = [index for index, base in enumerate(bases) if base.vehicle.name == vehicle_type]
        at_home = [index for index in fitting if visits and bases[index].start.id == visits[0].id]
        return next(iter(at_home or fitting), None)

    def _linked(self, routes: Sequence[tuple[int, list[StartVisit]]]) -> Solution:
        solution, visits = self._empty_solution(len(routes)), self._instance.visits
        links, records = solution.links, solution.routes
        used: dict[int, int] = defaultdict(int)
        next_reload_node = len(self._encoding.orders) * self._parts
        reservations = list(self._encoding.subproblem.reservations.values())
        for route_id, (base_id, steps) in enumerate(routes):
            held = route_id - len(self._encoding.bases)
            fixed = self._fixed_steps(held) if 0 <= held < len(reservations) else []
            nodes = [records["first"][route_id]]
            for visit_id, units in (*fixed, *steps):
                is_order = visit_id < len(self._encoding.orders)
                node = visit_id * self._parts + used[visit_id] if is_order else next_reload_node
                used[visit_id] += 1
                next_reload_node += not is_order
                links[node] = 0, 0, visits["site"][visit_id], visit_id, route_id, 0, units
                records["stops"][route_id] += is_order
                nodes.append(node)
            for node, following in pairwise([*nodes, records["last"][route_id]]):
                links["next"][node], links["previous"][following] = following, node
            records["base"][route_id], records["anchor"][route_id] = base_id, nodes[len(fixed)]
            if held >= 0:
                solution.spare[self._instance.bases["vehicle_type"][base_id]] -= 1
            if 0 <= held < len(reservations):
                is_begun = bool(reservations[held].beginning)
                records["keeps"][route_id] = arrays.KEEPS_BASE if is_begun else arrays.KEEPS_TYPE
        unserved = [order for order in range(len(self._encoding.orders)) if not used[order]]
        np.add.at(solution.unserved, visits["level"][unserved], 1)
        solution.totals["unserved"], solution.totals["routes"] = len(unserved), len(routes)
        return solution

    def _fixed_steps(self, reservation: int) -> list[StartVisit]:
        encoding = self._encoding
        held = list(encoding.subproblem.reservations.values())[reservation]
        orders, steps = iter(held.fixed_orders), []
        for visit in held.beginning[1:]:
            site = self._problem.site(visit.id)
            if visit.reload or not site.is_stop:
                steps.append((encoding.reload_visit_id(site), 0.0))
            else:
                order = next(orders)
                steps.append((encoding.order_index[order], order.quantity or 1.0))
        return steps

    def _empty_solution(self, routes_given: int) -> Solution:
        instance, subproblem = self._instance, self._encoding.subproblem
        parts = len(self._encoding.orders) * self._parts
        counts = [subproblem.spare[vehicle.name] for vehicle in self._problem.fleet]
        counts += [1] * len(subproblem.departures)
        spare = np.array(
            [parts + routes_given if n is None else min(n, 2**30) for n in counts], np.int64
        )
        route_count = routes_given + min(int(spare.sum()), parts) + 1
        fixed_visits = sum(len(held.beginning) for held in subproblem.reservations.values())
        reload_nodes = 2 * parts + fixed_visits if self._problem.rules.reload else 0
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
            np.zeros((peak_count, instance.capacities.shape[1], 2)),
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
