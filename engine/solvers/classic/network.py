"""A problem as the heuristics see it: numbered nodes, and tours through them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats, Indices
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel.source import Legs
from engine.model.vehicle import VehicleType
from engine.solvers.vehicle_names import name_routes

Client = tuple[Visit, ...]  # a delivery, or several that are locked back to back


@dataclass(frozen=True, eq=False)
class BasedVehicle:
    """A vehicle type at a start and an end depot, which the heuristics call a van.

    `start` and `end` are nodes. The first `locked` nodes of its tour stay where they are.
    """

    vehicle: VehicleType
    start: int
    end: int
    name: str = ""
    locked: int = 0


class Tour(NamedTuple):
    """A van's route, as the client and reload nodes between its depots."""

    van: BasedVehicle
    nodes: tuple[int, ...] = ()

    @property
    def path(self) -> tuple[int, ...]:
        """The nodes with the start and end depots."""
        return (self.van.start, *self.nodes, self.van.end)

    def through(self, nodes: Iterable[int]) -> "Tour":
        """The same van's tour through other nodes."""
        return Tour(self.van, tuple(nodes))


class Network:
    """A problem's clients, reload sites and depots as nodes, numbered in that order.

    `visits` and `loads`, the cash to deliver, are by node. The `kept` routes are added to every
    plan as they are.
    """

    def __init__(self, problem: Problem, clients: Sequence[Client], kept: Sequence[Route]) -> None:
        self.problem, self.kept = problem, kept
        reloads = [(Visit(site.id, reload=True),) for site in problem.reload_sites]
        self.visits = [*clients, *reloads, *((Visit(depot.id),) for depot in problem.depots)]
        self.clients = range(len(clients))
        self.reloads = range(len(clients), len(clients) + len(reloads))
        self.depots = {depot.id: self.reloads.stop + n for n, depot in enumerate(problem.depots)}
        self.loads = np.zeros(len(self.visits))
        self.loads[: len(clients)] = [sum(map(self._load, client)) for client in clients]

        pinned = {pin.stop for pin in problem.locks.pins}
        self.is_pinned = np.array([any(v.id in pinned for v in client) for client in clients], bool)

        ids = dict.fromkeys(visit.id for visits in self.visits for visit in visits)
        self.site_index = {site_id: index for index, site_id in enumerate(ids)}
        self.legs = problem.travel.matrix([problem.site(site_id) for site_id in ids])
        self._entries = np.array([self.site_index[visits[0].id] for visits in self.visits])
        self._exits = np.array([self.site_index[visits[-1].id] for visits in self.visits])

    def site(self, node: int) -> Site:
        """The site of a node's first visit."""
        return self.problem.site(self.visits[node][0].id)

    def km(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The km between nodes. The two arguments broadcast against each other."""
        return np.asarray(self.legs.km[self._exits.take(origins), self._entries.take(destinations)])  # type: ignore[arg-type]

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> Legs:
        """The legs between nodes, with their km and any travel times."""
        return self.legs[
            np.take(self._exits, np.asarray(origins)),
            np.take(self._entries, np.asarray(destinations)),
        ]

    def detour_km(self, before: ArrayLike, node: ArrayLike, after: ArrayLike) -> Floats:
        """The km added by visiting `node` between two others."""
        return self.km(before, node) + self.km(node, after) - self.km(before, after)

    def nearest_reloads(self, before: int, after: int) -> list[int]:
        """From each of the `reload_groups`, the node with the shortest detour between two nodes."""
        detours = ((group, self.detour_km(before, group, after)) for group in self.reload_groups)
        return list(dict.fromkeys(group.item(km.argmin()) for group, km in detours))

    @cached_property
    def reload_groups(self) -> list[Indices]:
        """The sets of reload nodes whose nearest member is worth trying.

        The first has every loading site. If the nearest may not do, since a branch takes no pickups
        or a stock runs out, each depot is a further set.
        """
        problem = self.problem
        useful = {site.id for site in problem.loading_sites}
        nodes = [node for node in self.reloads if self.site(node).id in useful]
        depots = [node for node in nodes if self.site(node).kind == "depot"]
        may_not_do = problem.limited_sources or (problem.pickup_dimensions and depots != nodes)
        fallbacks = [[depot] for depot in depots if may_not_do and len(nodes) > 1]
        return [np.array(group) for group in (nodes, *fallbacks) if group]

    @cached_property
    def coordinates(self) -> Floats:
        """Each node's x and y. Longitudes are scaled so that local angles are true."""
        coordinates = np.array(
            [(site.x, site.y) for site in map(self.site, range(len(self.visits)))]
        )
        if self.problem.travel.is_geographic:
            lon, lat = coordinates[-1]
            coordinates[:, 0] = ((coordinates[:, 0] - lon + 180) % 360 - 180) * np.cos(
                np.radians(lat)
            )
        return coordinates.astype(float)

    def without_empty_trips(self, tour: Tour) -> Tour:
        """The tour without the unlocked reloads that begin or end a trip with no clients."""
        if not self.reloads:
            return tour
        kept = list(tour.nodes[: tour.van.locked])
        for node in tour.nodes[tour.van.locked :]:
            if node in self.clients or (kept and kept[-1] in self.clients):
                kept.append(node)
        is_dangling = len(kept) > tour.van.locked and kept[-1] in self.reloads
        return tour.through(kept[:-1] if is_dangling else kept)

    def route(self, tour: Tour) -> Route:
        visits = tuple(visit for node in tour.path for visit in self.visits[node])
        return Route(tour.van.name, tour.van.vehicle.name, visits)

    def plan(self, tours: Iterable[Tour]) -> Plan:
        """The plan of the kept routes and the tours that are not empty, with named vehicles."""
        return name_routes(self.problem, [*self.kept, *(self.route(t) for t in tours if t.nodes)])

    def _load(self, visit: Visit) -> float:
        demand = self.problem.site(visit.id).demand
        return visit.quantity if demand and visit.quantity is not None else demand
