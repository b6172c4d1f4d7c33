"""A week as the replenishment search holds it."""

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
    """By day, the vans' loops; and by ATM, its amount on each day, or None if it has no place."""

    def __init__(
        self, roads: WeekNetwork, all_bounds: Sequence[DeliveryBounds], is_open: Sequence[bool]
    ) -> None:
        self._roads, self._bounds, self._is_open = roads, all_bounds, is_open
        self.routes: list[list[DayRoute]] = [[] for _ in is_open]
        self.amounts: list[list[float] | None] = [None] * len(all_bounds)
        self._holding = 0.0
        self._eager = [atm for atm, bounds in enumerate(all_bounds) if bounds.holding < 0]
        self._eager.sort(key=lambda atm: all_bounds[atm].holding)

    def copy(self) -> "WeekSolution":
        twin = copy(self)
        twin.routes, twin.amounts = [list(routes) for routes in self.routes], list(self.amounts)
        return twin

    def rank(self) -> tuple[int, float]:
        cost = self._holding + sum([route.cost for routes in self.routes for route in routes])
        for atm, amounts in self.topped_up().items():
            bounds = self._bounds[atm]
            cost += holding_cost(bounds, amounts) - holding_cost(bounds, self.amounts[atm] or ())
        return self.amounts.count(None), cost

    def follow(self, days: Sequence[PlannedDay]) -> None:
        """Takes over the routes, unless they reload, split a delivery or leave one out."""
        network = self._roads.network
        atms = {network.site(atm).id: atm for atm in network.clients}
        vans = {(x.tour.van.vehicle.name, x.tour.van.start): x.tour.van for x in self._roads.idle}
        for day in days:
            calls = sum(len(journey.halts) - 2 for journey in day.evaluation.journeys)
            if day.evaluation.unserved or calls != len(day.deliveries):
                return
        for routes, day in zip(self.routes, days, strict=False):
            for journey in day.evaluation.journeys:
                van = vans[journey.vehicle_type.name, network.depots[journey.halts[0].site.id]]
                tour = Tour(van, tuple(atms[halt.site.id] for halt in journey.stops))
                routes.append(DayRoute(self._roads, tour, sum(h.quantity for h in journey.stops)))
        for site_id, atm in atms.items() if days else ():
            amounts = self.amounts[atm] = [day.deliveries.get(site_id, 0.0) for day in days]
            self._holding += holding_cost(self._bounds[atm], amounts)

    def remove(self, atms: Collection[int]) -> None:
        for day, routes in enumerate(self.routes):
            for index, route in enumerate(routes):
                if leaving := [atm for atm in route.tour.nodes if atm in atms]:
                    tour = route.tour.through([atm for atm in route.tour.nodes if atm not in atms])
                    freed = sum(amounts[day] for atm in leaving if (amounts := self.amounts[atm]))
                    routes[index] = DayRoute(self._roads, tour, route.load - freed)
            routes[:] = [route for route in routes if route.tour.nodes]
        for atm in atms:
            self._holding -= holding_cost(self._bounds[atm], self.amounts[atm] or ())
            self.amounts[atm] = None

    def insert(self, atm: int, tilts: Sequence[float]) -> None:
        """`tilts` multiply each day's costs, to make it try what it would not."""
        bounds = self._bounds[atm]
        offers = [list(self._offers(atm, day, tilt)) for day, tilt in enumerate(tilts)]
        # The rules are slow to check, so only the calls that are chosen meet them.
        while choice := cheapest(bounds, offers):
            dearer = [
                day for day, route in enumerate(choice.calls) if route and _is_dearer(route, atm)
            ]
            if not dearer:
                self._make(atm, choice)
                return
            for day in dearer:
                offers[day] = list(self._offers(atm, day, tilts[day]))

    def topped_up(self) -> dict[int, list[float]]:
        """An ATM in which cash costs less than in the vault takes all that the vans can bring."""
        if not self._eager:
            return {}
        homes = [
            {atm: route for route in routes for atm in route.tour.nodes} for routes in self.routes
        ]
        rooms, found = {route: route.room for routes in self.routes for route in routes}, {}
        for atm in self._eager:
            total, found[atm] = 0.0, list(self.amounts[atm] or ())
            for day, amount in enumerate(found[atm]):
                if route := homes[day].get(atm):
                    more = min(amount + rooms[route], self._bounds[atm].most[day] - total)
                    rooms[route] -= more - amount
                    found[atm][day], total = more, total + more
        return found

    def _make(self, atm: int, choice: VisitPattern[DayRoute]) -> None:
        for routes, old, amount in zip(self.routes, choice.calls, choice.amounts, strict=True):
            if old and (tour := old.tour_with(atm)):
                at = routes.index(old) if old.tour.nodes else len(routes)
                routes[at : at + 1] = [DayRoute(self._roads, tour, old.load + amount)]
        self.amounts[atm] = choice.amounts
        self._holding += holding_cost(self._bounds[atm], choice.amounts)

    def _offers(self, atm: int, day: int, tilt: float) -> Iterator[VisitOption[DayRoute]]:
        """The cheapest, and then any dearer one with more room, until one has room for all."""
        least, most, _ = self._bounds[atm]
        wanted = min(most[day], least[-1]) - (least[day - 1] if day else 0.0)
        if wanted <= 0 or not self._is_open[day]:
            return
        routes, room = [*self.routes[day], *self._roads.spare(self.routes[day])], 0.0
        for route in sorted([x for x in routes if x.room > 0], key=lambda route: route.price(atm)):
            if room >= wanted or route.price(atm) == math.inf:
                return
            if route.room > room:
                room = route.room
                yield VisitOption(route.price(atm) * tilt, room, route)


def _is_dearer(route: DayRoute, atm: int) -> bool:
    """Whether the rules raise the price of the call."""
    hoped = route.price(atm)
    route.tour_with(atm)
    return route.price(atm) > hoped
