"""Numbers what the search works with: orders, reloads, vehicle bases and sites."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from engine.model.daily_times import turns_for
from engine.model.freeze import Departure, PastLoading
from engine.model.pruning import is_delivery
from engine.model.site import Site
from engine.model.vehicle import VehicleType
from engine.solvers.search.proximity import in_map_order
from engine.solvers.subproblem import ReservedVehicle, Subproblem

_MOST_TURNS = 7  # of one window in one shift


class VehicleBase(NamedTuple):
    """A vehicle type at its depots, in one turn of each one's window.

    `type_id` indexes `Solution.spare`. A vehicle on the road has bases and a `type_id` of its own.
    """

    vehicle: VehicleType
    start: Site
    end: Site
    type_id: int
    start_turn: int = 0
    end_turn: int = 0
    departure: Departure | None = None


class Reload(NamedTuple):
    """Loading again at a site, in one turn of its window, or else as it was in the `past`."""

    site: Site
    turn: int = 0
    earliest_min: float = 0.0
    past: PastLoading | None = None


class Encoding:
    """Numbers a subproblem's visits, bases and sites.

    The visits are the orders, the reloads that any vehicle may make, the locked reloads, and then
    each base's start and end. A site's reloads follow each other, one for each turn.

    Attributes:
        locked_visits: By reserved vehicle, the visits after its start that cannot change.
        reserved_routes: By reserved vehicle, the index of its route.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        problem = self.problem = subproblem.problem
        self.subproblem = subproblem
        reservations = subproblem.reservations
        fixed = [order for held in reservations.values() for order in held.fixed_orders]
        self.orders = in_map_order([*fixed, *subproblem.free_orders])
        self.order_index = {order: index for index, order in enumerate(self.orders)}
        self.fixed_orders = set(fixed)

        self.reloads: list[Reload] = []
        now_min = problem.locks.freeze.until_min if problem.locks.freeze else 0.0
        self.reload_index = {
            site.id: self._add_reloads(site, now_min) for site in problem.loading_sites
        }
        self.free_reload_count = len(self.reloads)
        self.locked_visits = {
            name: list(self._locked_visits(held, now_min)) for name, held in reservations.items()
        }

        self.bases = [
            base
            for type_id, vehicle in enumerate(problem.fleet)
            if subproblem.spare[vehicle.name] != 0
            for ends in problem.depot_pairs(vehicle)
            for base in self._in_each_turn(
                VehicleBase(problem.vehicle_today(vehicle.name), *ends, type_id)
            )
        ]
        for type_id, departure in enumerate(subproblem.departures.values(), len(problem.fleet)):
            self.bases += self._in_each_turn(self._own_base(departure, type_id))
        self.reserved_routes = {name: len(self.bases) + n for n, name in enumerate(reservations)}

    @cached_property
    def visited(self) -> list[Site]:
        """The site of each visit."""
        depots = (depot for base in self.bases for depot in (base.start, base.end))
        return [*(each.site for each in self.orders), *(r.site for r in self.reloads), *depots]

    @cached_property
    def past_loadings(self) -> dict[int, PastLoading]:
        """By visit, the loadings that have begun."""
        past = [reload.past for reload in self.reloads]
        for base in self.bases:
            past += [next(iter(base.departure.loadings), None) if base.departure else None, None]
        return {n: loading for n, loading in enumerate(past, len(self.orders)) if loading}

    @cached_property
    def open_ends(self) -> list[int]:
        """The visits that end the day of a vehicle that does not return."""
        bases = enumerate(self.bases)
        return [self.start_visit(index) + 1 for index, base in bases if not base.vehicle.returns]

    def start_visit(self, base_id: int) -> int:
        """The visit that starts the base's day. The next one ends it."""
        return len(self.orders) + len(self.reloads) + 2 * base_id

    def turn_count(self, site: Site, vehicle: VehicleType) -> int:
        """How many turns of the site's window the search tries for a vehicle of this type."""
        if not site.is_daily:
            return 1
        return min(_MOST_TURNS, len(turns_for(site, self.problem.vehicle_type(vehicle.name))))

    def _add_reloads(self, site: Site, earliest_min: float, past: PastLoading | None = None) -> int:
        """Adds the site's reloads, and returns the visit of the first."""
        turns = max(self.turn_count(site, vehicle) for vehicle in self.problem.fleet)
        self.reloads += [Reload(site, turn, earliest_min, past) for turn in range(turns)]
        return len(self.orders) + len(self.reloads) - turns

    def _locked_visits(self, held: ReservedVehicle, now_min: float) -> Iterator[int]:
        departure = self.subproblem.departures.get(held.vehicle)
        loadings = departure.loadings if departure else ()
        orders, past = iter(held.fixed_orders), iter(loadings[1:])
        for visit in held.beginning[1:]:
            if is_delivery(self.problem, visit):
                yield self.order_index[next(orders)]
            else:  # a freeze that does not know its loadings may have had this one at any time
                earliest_min = now_min if loadings else 0.0
                yield self._add_reloads(self.problem.site(visit.id), earliest_min, next(past, None))

    def _own_base(self, departure: Departure, type_id: int) -> VehicleBase:
        driven, problem = departure.driven, self.problem
        vehicle = problem.vehicle_today(driven.vehicle_type, driven.vehicle)
        start = problem.site(driven.visits[0].id)
        end = problem.site(vehicle.end_depot or start.id)
        loaded = replace(vehicle, capacity=min(vehicle.cash_limit, departure.load))
        return VehicleBase(loaded, start, end, type_id, departure=departure)

    def _in_each_turn(self, base: VehicleBase) -> Iterator[VehicleBase]:
        starts = 1 if base.departure else self.turn_count(base.start, base.vehicle)
        returns = base.vehicle.returns
        ends = self.turn_count(base.end, base.vehicle) if returns else 1
        for first, last in product(range(starts), range(ends)):
            if first <= last or base.start is not base.end or not returns:
                yield base._replace(start_turn=first, end_turn=last)
