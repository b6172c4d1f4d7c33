"""A problem as arcs: each is one van's leg between two stops, or from or to its depot."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats, Indices
from engine.model.plan import Plan
from engine.model.site import Site
from engine.model.times import TOLERANCE_MIN
from engine.solvers.classic.network import BasedVehicle, Network, Tour
from engine.solvers.classic.spare_vehicles import SpareVehicles
from engine.solvers.exact.reloads import drive, has_shortcuts, least_by_reloads
from engine.solvers.features import Feature, features_of
from engine.solvers.sources import full_reload_sites

Mask = NDArray[np.bool_]

DIRECT = -1
LIMIT_FACTOR = 1 + 1e-9  # the evaluator forgives this much of a limit


class _ArcBlock(NamedTuple):
    """Some arcs, as parallel arrays. The fields mean what they do in `Arcs`."""

    van: NDArray[Any]
    tail: NDArray[Any]
    head: NDArray[Any]
    via: NDArray[Any]
    km: NDArray[Any]
    minutes: NDArray[Any]


class Arcs:
    """The arcs of the routing models, as parallel arrays: `van`, `tail`, `head`, `cost` and more.

    Stops are numbered by their place in `clients`, and `depot`, the next number, stands for every
    van's own. `van` is an index into `vans`.

    An arc reloads at the node `via`, unless that is `DIRECT`. Its `minutes` run from the start of
    the work at its tail to the start of that at its head, and are the least possible. Arcs that a
    window or a capacity rules out are left out: this is Mızrak Özfırat's matrix M.

    With `is_relaxed`, stops may be split as the rules allow, and one optimistic reload stands for
    any number at any sites. Such arcs give a bound for every plan, but no plan.

    A window that comes round every day spans all the turns that the fleet meets.
    """

    def __init__(
        self, network: Network, clients: Sequence[int], *, is_relaxed: bool = False
    ) -> None:
        self.network, self.clients, self.depot = network, np.array(clients), len(clients)
        self.spare_vehicles, problem = SpareVehicles(network), network.problem
        self.vans = self.spare_vehicles.largest_first()
        self._absolute = problem.in_absolute_time()
        self.sites = [self._site(client) for client in clients]
        self.may_split = np.array(
            [is_relaxed and problem.may_split(s) for s in self.sites] + [False]
        )
        self.loads, self.capacities = self._loads_and_capacities()
        self._is_relaxed = is_relaxed

        blocks = [block for number in range(len(self.vans)) for block in self._blocks(number)]
        every = _ArcBlock(*map(np.concatenate, zip(*blocks, strict=True)))
        every = _chosen(every, self._can_carry(every))
        self.earliest, self.latest = self._windows(every)
        ready, due = self._ready_and_due(every)
        self.van, self.tail, self.head, self.via, self.km, self.minutes = kept = _chosen(
            every, ready + every.minutes <= due + TOLERANCE_MIN
        )
        self.ready, self.due = self._ready_and_due(kept)
        self.is_start, self.is_end = self.tail == self.depot, self.head == self.depot
        self.is_direct = ~self.is_start & ~self.is_end & (self.via == DIRECT)
        self.elapsed_min = self._with_waiting()
        self.cost = self.of_van("cost_per_km") * self.km + self.of_van("fixed_cost") * self.is_start
        self.cost += self.of_van("cost_per_hour") / 60 * self.elapsed_min

    def __len__(self) -> int:
        return len(self.van)

    @property
    def has_windows(self) -> bool:
        """Whether the stops' time windows can constrain a route."""
        return any(site.close_min < math.inf for site in self.sites) or (
            any(site.open_min for site in self.sites) and bool(np.isfinite(self.due).any())
        )

    def of_van(self, attribute: str) -> Floats:
        """For each arc, an attribute of its van's vehicle type."""
        values = np.array([getattr(van.vehicle, attribute) for van in self.vans], float)
        return values.take(self.van)

    def longest_day_min(self, van: BasedVehicle) -> float:
        """The longest that the van's route can last, given its shift and its depots' hours."""
        first, last = self._hours(van)
        return min(van.vehicle.max_duration_min, last - first) + TOLERANCE_MIN

    @cached_property
    def savings(self) -> Floats:
        """The km that serving two stops together saves, from the first van's depot."""
        km, van, clients = self.network.km, self.vans[0], self.clients
        return (
            km(clients, van.end)[:, np.newaxis]
            + km(van.start, clients)
            - km(clients[:, np.newaxis], clients)
        )

    def driven_in(self, plan: Plan) -> Mask:
        """Marks the arcs that join the same sites as one of the plan's legs, whatever the van."""
        numbers = {site.id: number for number, site in enumerate(self.sites)}
        is_driven = np.zeros((self.depot + 1, self.depot + 1), bool)
        for route in plan.routes:
            stops = (numbers[v.id] for v in route.visits if v.id in numbers and not v.reload)
            for leg in pairwise([self.depot, *stops, self.depot]):
                is_driven[leg] = True
        return np.asarray(is_driven[self.tail, self.head])

    def paths(self, chosen: Indices) -> tuple[list[list[int]], list[list[int]]]:
        """Chains the chosen arcs into routes from depot to depot, and subtours with no depot."""
        onward = {int(self.tail[arc]): int(arc) for arc in chosen if not self.is_start[arc]}

        def walk(arc: int) -> list[int]:
            path = [arc]
            while (head := int(self.head[path[-1]])) in onward:
                path.append(onward.pop(head))
            return path

        routes, subtours = [walk(int(arc)) for arc in chosen if self.is_start[arc]], []
        while onward:
            subtours.append(walk(onward.popitem()[1]))
        return routes, subtours

    def tour(self, path: Sequence[int]) -> Tour:
        """The tour that drives a path of arcs from depot to depot."""
        nodes = (int(n) for arc in path[:-1] for n in (self.via[arc], self.clients[self.head[arc]]))
        return Tour(self.vans[self.van[path[0]]], tuple(node for node in nodes if node != DIRECT))

    def _loads_and_capacities(self) -> tuple[Floats, Floats]:
        """The loads by stop and the capacities by van.

        Each has a row for what is delivered in each dimension, and one for what is collected.
        """
        problem = self.network.problem
        quantities = (self.network.visits[client][0].quantity for client in self.clients)
        shares = list(map(Site.share_of, self.sites, quantities))
        rows = [
            (
                [
                    *np.multiply(shares, [getattr(site, f"{way}_in")(name) for site in self.sites]),
                    0,
                ],
                name,
            )
            for way, names in (
                ("demand", problem.dimensions),
                ("pickup", problem.pickup_dimensions),
            )
            for name in names
        ]
        sizes = [[van.vehicle.limit_in(name) for van in self.vans] for _, name in rows]
        return np.array([loads for loads, _ in rows], float), np.array(sizes, float) * LIMIT_FACTOR

    def _site(self, node: int) -> Site:
        return self._absolute.site(self.network.site(node).id)

    def _hours(self, van: BasedVehicle) -> tuple[float, float]:
        """A van's earliest start and latest end, in minutes."""
        start, end = self._site(van.start), self._site(van.end)
        return max(van.vehicle.start_min, start.open_min), min(van.vehicle.end_min, end.close_min)

    def _blocks(self, number: int) -> Iterator[_ArcBlock]:
        """One van's arcs: from its depot, to its depot, between stops, and through reloads."""
        network, van, count = self.network, self.vans[number], self.depot
        origins, ends = np.append(self.clients, van.start), np.append(self.clients, van.end)
        work = np.array([self._site(node).service_min for node in origins])
        stops, depot = np.arange(count), np.full(count, count)
        tails, heads = np.divmod(np.arange(count * count), count)
        tails, heads = np.concatenate([depot, stops, tails]), np.concatenate([stops, depot, heads])
        is_between_stops = (tails != count) & (heads != count)

        def block(via: int, legs: Floats, is_wanted: Mask) -> _ArcBlock:
            fields = np.broadcast_arrays(number, tails, heads, via, legs[0], legs[1] + work[tails])
            return _chosen(_ArcBlock(*fields), is_wanted)

        direct = drive(network, van, origins[tails], ends[heads])
        if self._is_relaxed and network.reloads:
            least = least_by_reloads(network, van, self.clients.tolist())[:, tails, heads]
            direct = np.where(is_between_stops, direct, np.minimum(direct, least))
            yield block(DIRECT, direct, tails != heads)
            is_wanted = is_between_stops & ((tails != heads) | self.may_split[tails])
            yield block(network.reloads[0], least, is_wanted)
            return
        yield block(DIRECT, direct, tails != heads)

        def through(node: int) -> Floats:
            legs = drive(network, van, origins, node)[:, tails]
            legs[1] += network.problem.reload_min_at(network.site(node))
            return legs + drive(network, van, node, ends)[:, heads]

        is_wanted = is_between_stops & (tails != heads)
        if network.reloads and self._may_drive_out_empty(van):
            is_wanted |= tails == count
        for node, legs, is_useful in self._reloads(through):
            yield block(node, legs, is_wanted & is_useful)

    def _may_drive_out_empty(self, van: BasedVehicle) -> bool:
        """Whether it could pay to load the first stop's goods at a reload."""
        return (
            bool(self.network.problem.limited_sources)
            or any(site.release_min for site in self.network.problem.stops)
            or has_shortcuts(self.network, van)
        )

    def _reloads(self, through: Callable[[int], Floats]) -> Iterator[tuple[int, Floats, Mask]]:
        """Each reload node, the km and minutes through it, and the pairs of stops it is kept for.

        Where only total km and minutes matter, a site is left out if one that can serve any trip
        dominates it on both.
        """
        nodes, problem = self.network.reloads, self._absolute
        sites, features = list(map(self._site, nodes)), features_of(self.network.problem)
        has_hours = any(site.open_min or site.close_min < math.inf for site in sites)
        timed = {Feature.BREAKS, Feature.RELEASE_TIMES, Feature.SEVERAL_TURNS}
        is_plain = not has_hours and not features & timed
        full = set(full_reload_sites(problem))
        may_dominate = np.array([is_plain and site in full for site in sites])
        ways = np.array([through(node) for node in nodes])
        for place, legs in enumerate(ways):
            is_no_worse, is_better = (ways <= legs).all(axis=1), (ways < legs).any(axis=1)
            is_better[:place] = True  # of equals, the first stays
            yield nodes[place], legs, ~(is_no_worse & is_better)[may_dominate].any(axis=0)

    def _can_carry(self, arcs: _ArcBlock) -> Mask:
        fits = np.ones(len(arcs.van), bool)
        for loads, capacities in zip(self.loads * ~self.may_split, self.capacities, strict=True):
            ends = loads[arcs.tail], loads[arcs.head]
            together = np.where(arcs.via == DIRECT, np.add(*ends), np.maximum(*ends))
            fits &= together <= capacities[arcs.van] + 1e-7
        return fits

    def _windows(self, arcs: _ArcBlock) -> tuple[Floats, Floats]:
        """When work at each stop can start, given the quickest ways from a depot and back."""
        opens = np.array([max(site.open_min, site.release_min) for site in self.sites] + [0.0])
        closes = np.array([site.close_min for site in self.sites] + [math.inf])
        earliest, latest = np.full(len(opens), math.inf), np.full(len(opens), -math.inf)
        for _ in opens:
            self.earliest, self.latest = earliest.copy(), latest.copy()
            ready, due = self._ready_and_due(arcs)
            np.minimum.at(earliest, arcs.head, np.maximum(ready + arcs.minutes, opens[arcs.head]))
            np.maximum.at(latest, arcs.tail, np.minimum(due - arcs.minutes, closes[arcs.tail]))
            if np.array_equal([earliest, latest], [self.earliest, self.latest]):
                break
        return earliest, latest

    def _ready_and_due(self, arcs: _ArcBlock) -> tuple[Floats, Floats]:
        """The earliest start at each arc's tail, and the latest at its head."""
        first, last = np.array([self._hours(van) for van in self.vans]).T
        ready = np.where(arcs.tail == self.depot, first[arcs.van], self.earliest[arcs.tail])
        return ready, np.where(arcs.head == self.depot, last[arcs.van], self.latest[arcs.head])

    def _with_waiting(self) -> Floats:
        """Each arc's minutes, with the waiting that the windows at its ends make unavoidable."""
        between_stops = ~self.is_start & ~self.is_end
        least_elapsed = (
            self.earliest[self.head[between_stops]] - self.latest[self.tail[between_stops]]
        )
        elapsed: Floats = self.minutes.copy()
        elapsed[between_stops] = np.maximum(elapsed[between_stops], least_elapsed - TOLERANCE_MIN)
        return elapsed


def _chosen(arcs: _ArcBlock, mask: Mask) -> _ArcBlock:
    return _ArcBlock(*(values[mask] for values in arcs))
