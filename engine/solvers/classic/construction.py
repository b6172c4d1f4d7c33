"""Route construction under the rules that the papers leave out.

These are several depots, reloads, stocks, priorities and too few vans. A method routes the stops
that are nearest to each depot. Its routes are given to the vans, as further trips if reloading is
on. What is left over goes in by cheapest insertion.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, permutations

from engine.model.evaluator.evaluation import evaluate
from engine.model.plan import Plan, Visit
from engine.model.problem import Problem
from engine.model.travel import GreatCircle, Planar
from engine.solvers.classic.insertion import inserted
from engine.solvers.classic.network import BasedVehicle, Client, Network, Tour
from engine.solvers.classic.savings_pairs import SavingsPairs
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.subproblem import Subproblem

_MOST_STRANDED = 30  # clients that no van can serve alone, to be tried in every pair


@dataclass(eq=False)
class DepotArea:
    """The clients that are routed from one depot, with the largest van that starts there."""

    checker: TourChecker
    van: BasedVehicle
    clients: list[int]

    @cached_property
    def pairs(self) -> SavingsPairs:
        return SavingsPairs(self.checker.network, self.clients, self.van)


TourBuilder = Callable[[DepotArea, SpareVehicles], Iterable[Tour]]


class Construction:
    """Builds tours for a problem's free orders, from a method that routes one depot's clients.

    `kept_cost` is the cost of the locked routes, which are not among the tours.
    """

    def __init__(self, problem: Problem) -> None:
        subproblem = Subproblem(problem)
        orders = [
            o for o in subproblem.free_orders if o.site.id not in subproblem.followers.values()
        ]
        clients = [_client(subproblem, order.site.id, order.quantity) for order in orders]
        network = self.network = Network(problem, clients, subproblem.kept)
        self.checker, self.spare_vehicles = TourChecker(network), SpareVehicles(network)
        self.kept_cost = (
            evaluate(problem, Plan(tuple(subproblem.kept))).cost if subproblem.kept else 0.0
        )
        self._full_loads = {client for client, order in enumerate(orders) if order.is_full_load}
        self._priorities = [_priority(subproblem, client) for client in clients]
        self._home_depots = {
            client: home
            for client in network.clients
            if (home := self._home_depot(client)) is not None
        }
        self._areas: dict[frozenset[int], list[DepotArea]] = {}

    def build(self, builder: TourBuilder | None) -> list[Tour]:
        """Builds tours with `builder`, or by cheapest insertion alone if it is None.

        A stop that needs several loads gets all of them or none.
        """
        wanted = set(self.network.clients)
        while True:
            tours = (
                self._by_priority(builder, wanted) if builder else self.with_inserted([], wanted)
            )
            tours = self._with_loops(tours, wanted)
            missing = self.missing(tours)
            short_sites = {self.network.site(client).id for client in missing}
            begun = {
                client for client in wanted - missing if self.network.site(client).id in short_sites
            }
            if not begun:
                return tours
            wanted -= begun | {client for client in missing if self.is_partial_delivery(client)}

    def missing(self, tours: Iterable[Tour]) -> set[int]:
        """The clients that are on none of these tours."""
        return set(self.network.clients).difference(*(tour.nodes for tour in tours))

    def is_partial_delivery(self, client: int) -> bool:
        """Whether the client is only a part of its stop's loads, such as one full load."""
        return self.network.visits[client][0].quantity is not None

    def rank(self, tours: Sequence[Tour]) -> tuple[list[float], float]:
        """A sort key, lower is better: the unserved priorities, highest first, then the cost."""
        unserved = sorted(
            (self._priorities[client] for client in self.missing(tours)), reverse=True
        )
        return unserved, round(self.checker.total(tours), 7)

    def with_inserted(self, tours: Sequence[Tour], clients: Collection[int]) -> list[Tour]:
        """The tours with these clients added by cheapest insertion.

        The most important go first, then full loads, then the farthest from their depot.
        """

        def urgency(client: int) -> tuple[float, bool, float]:
            km = (
                self.network.km(self._home_depots[client], client)
                if client in self._home_depots
                else 0
            )
            return self._priorities[client], client in self._full_loads, float(km)

        return inserted(
            self.checker,
            tours,
            sorted(sorted(clients), key=urgency, reverse=True),
            self.spare_vehicles,
        )

    def _by_priority(self, builder: TourBuilder, wanted: set[int]) -> list[Tour]:
        """Routes the clients so that none is left out for a less important one.

        While that happens, it starts again without the lowest priority. The clients that were held
        back are inserted at the end.
        """
        possible = wanted & self._home_depots.keys()
        for least_priority in sorted({self._priorities[client] for client in possible}):
            clients = frozenset(
                client for client in possible if self._priorities[client] >= least_priority
            )
            tours = self._assign_vans(self._trips(builder, clients))
            tours = self.with_inserted(tours, clients & self.missing(tours))
            if all(
                self._priorities[client] == least_priority
                for client in clients & self.missing(tours)
            ):
                return self.with_inserted(tours, wanted - clients)
        return self.with_inserted([], wanted)

    def _trips(self, builder: TourBuilder, clients: frozenset[int]) -> Iterator[Tour]:
        """A trip of its own for each full load, then the builder's trips for each depot."""
        spare_vehicles = self.spare_vehicles.after()
        if self.network.reloads:
            spare_vehicles.stop_counting(spare_vehicles.largest_first())
        for client in sorted(clients & self._full_loads):
            trips = (
                Tour(van, (client,))
                for van in spare_vehicles.largest_first(self._home_depots[client])
            )
            if trip := next(filter(self.checker.fits, trips), None):
                spare_vehicles.take(trip.van)
                yield trip
        if clients not in self._areas:
            self._areas[clients] = self._areas_of(clients - self._full_loads)
        for area in self._areas[clients]:
            yield from builder(area, spare_vehicles)

    def _assign_vans(self, trips: Iterable[Tour]) -> list[Tour]:
        """Gives each trip to a van, in the cheapest way. A trip that fits none is dropped.

        It takes its own van or else the smallest that fits, or follows another trip after a reload.
        """
        tours: list[Tour] = []
        spare_vehicles = self.spare_vehicles.after()
        for trip in trips:
            smallest_first = spare_vehicles.largest_first(trip.van.start)[::-1]
            vans = [trip.van, *smallest_first] if spare_vehicles.has(trip.van) else smallest_first
            fitting = filter(self.checker.fits, (Tour(van, trip.nodes) for van in vans))
            alone = next((t for t in fitting if self.checker.stocks.cover([*tours, t])), None)
            options = [
                *self._as_further_trip(tours, trip),
                *([(len(tours), alone)] if alone else []),
            ]
            if len(options) > 1:
                options.sort(
                    key=lambda o: (
                        self.checker.cost(o[1]) - self.checker.total(tours[o[0] : o[0] + 1])
                    )
                )
            if options:
                number, tour = options[0]
                if number == len(tours):
                    spare_vehicles.take(tour.van)
                tours[number : number + 1] = [tour]
        return tours

    def _as_further_trip(self, tours: Sequence[Tour], trip: Tour) -> Iterator[tuple[int, Tour]]:
        """Each tour that can add the trip after a reload: its number, and the longer tour."""
        for number, tour in enumerate(tours if self.network.reloads else ()):
            for reload in self.network.nearest_reloads(tour.nodes[-1], trip.nodes[0]):
                longer = tour.through((*tour.nodes, reload, *trip.nodes))
                all_tours = chain(tours[:number], [longer], tours[number + 1 :])
                if self.checker.fits(longer) and self.checker.stocks.cover(all_tours):
                    yield number, longer

    def _with_loops(self, tours: list[Tour], wanted: set[int]) -> list[Tour]:
        """Gives spare vans the clients that can be served in pairs, though neither alone."""
        for first, second in self._loops:
            if {first, second} <= wanted & self.missing(tours):
                vans = self.spare_vehicles.after(tours).largest_first()
                fitting = filter(self.checker.fits, (Tour(van, (first, second)) for van in vans))
                if loop := next(
                    (t for t in fitting if self.checker.stocks.cover([*tours, t])), None
                ):
                    tours = self.with_inserted(
                        [*tours, loop], wanted & self.missing([*tours, loop])
                    )
        return tours

    @cached_property
    def _loops(self) -> list[tuple[int, ...]]:
        """Those pairs, the most important first. On roads, a way by another stop may be shorter."""
        if isinstance(self.network.problem.travel, GreatCircle | Planar):
            return []
        stranded = [client for client in self.network.clients if client not in self._home_depots]
        stranded.sort(key=lambda client: -self._priorities[client])
        vans = self.spare_vehicles.largest_first()
        pairs = permutations(stranded[:_MOST_STRANDED], 2)
        return [pair for pair in pairs if any(self.checker.fits(Tour(van, pair)) for van in vans)]

    def _home_depot(self, client: int) -> int | None:
        """The nearest depot from which some van can serve the client, or None."""
        vans = self.spare_vehicles.largest_first()
        vans.sort(key=lambda van: self.network.km([van.start, client], [client, van.end]).sum())
        return next((van.start for van in vans if self.checker.fits(Tour(van, (client,)))), None)

    def _areas_of(self, clients: Iterable[int]) -> list[DepotArea]:
        by_depot = defaultdict(list)
        for client in sorted(clients):
            by_depot[self._home_depots[client]].append(client)
        largest = self.spare_vehicles.largest_first
        return [DepotArea(self.checker, largest(depot)[0], own) for depot, own in by_depot.items()]


def _priority(subproblem: Subproblem, client: Client) -> float:
    """The highest priority among a client's stops.

    It is infinite for the rest of a delivery that a locked route has begun.
    """
    own = max(subproblem.problem.site(visit.id).priority for visit in client)
    return math.inf if client[0].id in subproblem.begun else own


def _client(subproblem: Subproblem, stop_id: str, quantity: float) -> Client:
    """The visit to a stop, followed by the visits that pair locks tie to it."""
    visits = [
        Visit(
            stop_id, None if quantity == subproblem.problem.site(stop_id).order_size else quantity
        )
    ]
    while visits[-1].id in subproblem.followers:
        visits.append(Visit(subproblem.followers[visits[-1].id]))
    return tuple(visits)
