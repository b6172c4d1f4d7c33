"""The relocate and swap neighbourhood of some tours, with all its moves priced at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats, Indices
from engine.solvers.classic.insertion_points import InsertionPoints, ascending
from engine.solvers.classic.network import Network, Tour

_CLIENTS_PER_BLOCK = 256


class Move(NamedTuple):
    """A relocation of one client, or a swap of two.

    `cell` is its flat index in `Neighbourhood.changes`. `tours` are the changed tours, by their
    number.
    """

    cell: int
    clients: tuple[int, ...]
    tours: dict[int, Tour]


def nearest_clients(network: Network, most: int) -> Indices:
    """A row for each client, with up to `most` other clients: the nearest by km there and back."""
    clients = np.arange(len(network.clients))
    found = np.empty((len(clients), max(0, min(most, len(clients) - 1))), np.intp)
    for first in range(0, len(clients), _CLIENTS_PER_BLOCK):
        rows = clients[first : first + _CLIENTS_PER_BLOCK, np.newaxis]
        km = np.where(
            rows == clients, np.inf, network.km(rows, clients) + network.km(clients, rows)
        )
        found[rows[:, 0]] = np.argsort(km, axis=1, kind="stable")[:, : found.shape[1]]
    return found


class Neighbourhood:
    """Every move of a client next to a neighbour or to an empty tour, and swap with a neighbour.

    `changes` is the change in cost, without wages. It has a row for each client: its relocations,
    and then its swaps. Those that overload a van or break a lock are infinite. `others` has the
    neighbour in each move. Unless `within_routes`, only moves between tours are allowed.
    """

    def __init__(
        self, network: Network, tours: Sequence[Tour], neighbours: Indices, *, within_routes: bool
    ) -> None:
        self._network, self._tours, self._neighbours = network, tours, neighbours
        points = self._points = InsertionPoints(network, tours)
        ending_at_clients = np.flatnonzero(points.after < len(network.clients))
        self._point_before = point_before = np.full(len(network.clients), -1)  # -1 if on no tour
        point_before[points.after[ending_at_clients]] = ending_at_clients
        self._before, self._after = points.before[point_before], points.after[point_before + 1]
        self._detours = network.detour_km(self._before, network.clients, self._after)
        self._is_unlocked = (point_before >= 0) & (points.opening_cost[point_before] < np.inf)
        self._may_leave = self._is_unlocked & ~network.is_pinned

        empty = np.flatnonzero(np.take([not tour.nodes for tour in tours], points.tour))
        idle = np.broadcast_to(empty, (len(point_before), len(empty)))
        self._targets = np.hstack([point_before[neighbours], point_before[neighbours] + 1, idle])
        self.changes = np.hstack(
            [self._relocation_costs(within_routes), self._swap_costs(within_routes)]
        )
        itself = np.broadcast_to(np.arange(len(point_before))[:, np.newaxis], idle.shape)
        self.others = np.hstack([neighbours, neighbours, itself, neighbours])
        self.is_swap = np.arange(self.changes.shape[1]) >= self._targets.shape[1]

    @property
    def is_resequencing(self) -> NDArray[np.bool_]:
        """For each entry of `changes`, whether the client stays on the same trip."""
        trips = self._points.trip[np.hstack([self._targets, self._point_before[self._neighbours]])]
        return np.asarray(trips == self._points.trip[self._point_before, np.newaxis])

    def best_first(self, scores: Floats) -> Iterator[Move]:
        """The moves with a finite score, lowest first. `scores` has the shape of `changes`."""
        for index in ascending(scores):
            client, column = divmod(index, scores.shape[1])
            clients: tuple[int, ...]
            if not self.is_swap[column]:
                clients = (client,)
                changed = self._relocated(client, self._targets.item(client, column))
            else:
                other = self.others.item(index)
                clients, changed = (client, other), self._swapped(client, other)
            tours = {
                number: self._network.without_empty_trips(self._tours[number].through(nodes))
                for number, nodes in changed.items()
            }
            yield Move(index, clients, tours)

    def _relocation_costs(self, within_routes: bool) -> Floats:
        points, targets = self._points, self._targets
        point_before = self._point_before[:, np.newaxis]
        clients = np.arange(len(point_before))[:, np.newaxis]
        opening_costs = [
            points.opening_cost_of(tour) if len(tour.nodes) == 1 else 0.0 for tour in self._tours
        ]
        opening_saved = np.take(opening_costs, points.tour[point_before])
        saved = points.cost_per_km[point_before] * self._detours[clients] + opening_saved
        is_same_tour = points.tour[targets] == points.tour[point_before]
        is_elsewhere = (
            within_routes
            & self._is_unlocked[clients]
            & (targets != point_before)
            & (targets != point_before + 1)
        )
        is_allowed = np.where(is_same_tour, is_elsewhere, self._may_leave[clients])
        has_room = points.room[targets] >= self._network.loads[clients]
        is_allowed &= has_room | (points.trip[targets] == points.trip[point_before])
        is_neighbour_routed = self._point_before[self._neighbours] >= 0
        is_allowed[:, : 2 * self._neighbours.shape[1]] &= np.tile(is_neighbour_routed, 2)
        return np.where(is_allowed, points.cost(clients, targets) - saved, np.inf)

    def _swap_costs(self, within_routes: bool) -> Floats:
        points, point_before, loads = self._points, self._point_before, self._network.loads
        clients, others = np.arange(len(point_before))[:, np.newaxis], self._neighbours

        def replacement_cost(entering: Indices, leaving: Indices) -> Floats:
            detour = self._network.detour_km(self._before[leaving], entering, self._after[leaving])
            has_room = points.room[point_before][leaving] >= loads[entering] - loads[leaving]
            change = points.cost_per_km[point_before][leaving] * (detour - self._detours[leaving])
            return np.where(has_room & self._may_leave[leaving], change, np.inf)

        groups = (points.trip if within_routes else points.tour)[point_before]
        changes = replacement_cost(clients, others) + replacement_cost(others, clients)
        return np.where(groups[clients] != groups[others], changes, np.inf)

    def _relocated(self, client: int, point: int) -> dict[int, list[int]]:
        from_tour, origin = self._tour_and_position(self._point_before[client])
        to_tour, target = self._tour_and_position(point)
        changed = {number: list(self._tours[number].nodes) for number in (from_tour, to_tour)}
        del changed[from_tour][origin]
        changed[to_tour].insert(target - (from_tour == to_tour and origin < target), client)
        return changed

    def _swapped(self, client: int, other: int) -> dict[int, list[int]]:
        places = (
            self._tour_and_position(self._point_before[client]),
            self._tour_and_position(self._point_before[other]),
        )
        changed = {number: list(self._tours[number].nodes) for number, _ in places}
        for (number, position), entering in zip(places, (other, client), strict=True):
            changed[number][position] = entering
        return changed

    def _tour_and_position(self, point: int) -> tuple[int, int]:
        return self._points.tour.item(point), self._points.position.item(point)
