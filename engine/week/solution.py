"""A solution of the replenishment search, with its removal and insertion of ATMs."""

import math
from collections.abc import Collection, Iterator, Sequence
from copy import copy

from engine.solvers.classic.network import Tour
from engine.week.day_route import DayRoute, WeekNetwork
from engine.week.model import PlannedDay
from engine.week.visit_patterns import (
    DeliveryBounds,
    VisitOption,
    VisitPattern,
    cheapest,
    holding_cost,
)


class WeekSolution:
    """Each day's `routes`, and each ATM's `amounts` by day, which are None while it is unserved."""

    def __init__(
        self,
        week_network: WeekNetwork,
        all_bounds: Sequence[DeliveryBounds],
        is_open: Sequence[bool],
    ) -> None:
        self._week_network, self._bounds, self._is_open = week_network, all_bounds, is_open
        self.routes: list[list[DayRoute]] = [[] for _ in is_open]
        self.amounts: list[list[float] | None] = [None] * len(all_bounds)
        self._holding = 0.0
        self._atms_to_top_up = [atm for atm, bounds in enumerate(all_bounds) if bounds.holding < 0]
        self._atms_to_top_up.sort(key=lambda atm: all_bounds[atm].holding)

    def copy(self) -> "WeekSolution":
        duplicate = copy(self)
        duplicate.routes, duplicate.amounts = (
            [list(routes) for routes in self.routes],
            list(self.amounts),
        )
        return duplicate

    def rank(self) -> tuple[int, float]:
        """A sort key, lower for a better solution: unserved ATMs, then routing and holding cost."""
        cost = self._holding + sum([route.cost for routes in self.routes for route in routes])
        for atm, amounts in self.topped_up().items():
            bounds = self._bounds[atm]
            cost += holding_cost(bounds, amounts) - holding_cost(bounds, self.amounts[atm] or ())
        return self.amounts.count(None), cost

    def adopt_routes(self, days: Sequence[PlannedDay]) -> None:
        """Takes over these days' routes, unless any reloads, splits a delivery or omits one."""
        network = self._week_network.network
        atms = {network.site(atm).id: atm for atm in network.clients}
        vehicles = {
            (route.tour.van.vehicle.name, route.tour.van.start): route.tour.van
            for route in self._week_network.idle
        }
        for day in days:
            visit_count = sum(len(journey.halts) - 2 for journey in day.evaluation.journeys)
            if day.evaluation.unserved or visit_count != len(day.deliveries):
                return
        for routes, day in zip(self.routes, days, strict=False):
            for journey in day.evaluation.journeys:
                vehicle = vehicles[
                    journey.vehicle_type.name, network.depots[journey.halts[0].site.id]
                ]
                tour = Tour(vehicle, tuple(atms[halt.site.id] for halt in journey.stops))
                routes.append(
                    DayRoute(self._week_network, tour, sum(halt.quantity for halt in journey.stops))
                )
        for site_id, atm in atms.items() if days else ():
            amounts = self.amounts[atm] = [day.deliveries.get(site_id, 0.0) for day in days]
            self._holding += holding_cost(self._bounds[atm], amounts)

    def remove(self, atms: Collection[int]) -> None:
        """Removes all the week's visits to these ATMs."""
        for day, routes in enumerate(self.routes):
            for index, route in enumerate(routes):
                if leaving := [atm for atm in route.tour.nodes if atm in atms]:
                    tour = route.tour.through([atm for atm in route.tour.nodes if atm not in atms])
                    freed = sum(amounts[day] for atm in leaving if (amounts := self.amounts[atm]))
                    routes[index] = DayRoute(self._week_network, tour, route.load - freed)
            routes[:] = [route for route in routes if route.tour.nodes]
        for atm in atms:
            self._holding -= holding_cost(self._bounds[atm], self.amounts[atm] or ())
            self.amounts[atm] = None

    def insert(self, atm: int, day_weights: Sequence[float]) -> None:
        """Gives an ATM its cheapest feasible visit pattern. It stays unserved if there is none.

        `day_weights` multiply each day's insertion costs, to diversify the search.
        """
        bounds = self._bounds[atm]
        options = [
            list(self._visit_options(atm, day, weight)) for day, weight in enumerate(day_weights)
        ]
        # The rules are slow to check, so only the chosen visits are checked.
        while pattern := cheapest(bounds, options):
            dearer = [
                day for day, route in enumerate(pattern.routes) if route and _is_dearer(route, atm)
            ]
            if not dearer:
                self._apply_pattern(atm, pattern)
                return
            for day in dearer:
                options[day] = list(self._visit_options(atm, day, day_weights[day]))

    def topped_up(self) -> dict[int, list[float]]:
        """The amounts, by ATM, for those in which cash costs less to hold than in the vault.

        Each takes all that its vehicles can bring.
        """
        if not self._atms_to_top_up:
            return {}
        route_of = [
            {atm: route for route in routes for atm in route.tour.nodes} for routes in self.routes
        ]
        rooms, found = {route: route.room for routes in self.routes for route in routes}, {}
        for atm in self._atms_to_top_up:
            total, found[atm] = 0.0, list(self.amounts[atm] or ())
            for day, amount in enumerate(found[atm]):
                if route := route_of[day].get(atm):
                    more = min(amount + rooms[route], self._bounds[atm].most[day] - total)
                    rooms[route] -= more - amount
                    found[atm][day], total = more, total + more
        return found

    def _apply_pattern(self, atm: int, pattern: VisitPattern[DayRoute]) -> None:
        for routes, old, amount in zip(self.routes, pattern.routes, pattern.amounts, strict=True):
            if old and (tour := old.tour_with(atm)):
                at = routes.index(old) if old.tour.nodes else len(routes)
                routes[at : at + 1] = [DayRoute(self._week_network, tour, old.load + amount)]
        self.amounts[atm] = pattern.amounts
        self._holding += holding_cost(self._bounds[atm], pattern.amounts)

    def _visit_options(self, atm: int, day: int, weight: float) -> Iterator[VisitOption[DayRoute]]:
        """The day's cheapest insertion, then dearer ones with more room, until one has enough."""
        least, most, _ = self._bounds[atm]
        wanted = min(most[day], least[-1]) - (least[day - 1] if day else 0.0)
        if wanted <= 0 or not self._is_open[day]:
            return
        routes, room = [*self.routes[day], *self._week_network.spare(self.routes[day])], 0.0
        rooms = self._rooms(routes)
        for route in sorted(
            [route for route in routes if rooms[route] > 0],
            key=lambda route: route.insertion_cost(atm),
        ):
            if room >= wanted or route.insertion_cost(atm) == math.inf:
                return
            if rooms[route] > room:
                room = rooms[route]
                yield VisitOption(route.insertion_cost(atm) * weight, room, route)

    def _rooms(self, routes: Sequence[DayRoute]) -> dict[DayRoute, float]:
        """The further cash that each of a day's routes can hold, and its depot can give."""
        rooms = {route: route.room for route in routes}
        for depot, stock in self._week_network.stocks.items():
            own = [route for route in routes if route.tour.van.start == depot]
            left = stock - sum(route.load for route in own)
            rooms |= {route: min(route.room, left) for route in own}
        return rooms


def _is_dearer(route: DayRoute, atm: int) -> bool:
    """Checks the rules for the insertion, and says whether they raise its cost."""
    estimate = route.insertion_cost(atm)
    route.tour_with(atm)
    return route.insertion_cost(atm) > estimate
