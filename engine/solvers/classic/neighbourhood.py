"""The moves of one job to another place, and the swaps of two, priced all at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats, Indices
from engine.solvers.classic.insertion_points import InsertionPoints, ascending
from engine.solvers.classic.network import Network, Tour

_CLIENTS_PER_BLOCK = 256


class Move(NamedTuple):
    """`cell` is its flat index in `changes`. `tours` are the changed ones, by their number."""

    cell: int
    clients: tuple[int, ...]
    tours: dict[int, Tour]


def nearest_clients(network: Network, most: int) -> Indices:
    """A row for each job, with the others that are nearest there and back."""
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
    """A job may go next to one of its `partners`, or to an empty tour, or swap with a partner.

    `changes` has a row for each job: its moves, and then its swaps. Those that overload a van or
    break a lock are infinite. `others` has the partner in each.
    """

    def __init__(
        self, network: Network, tours: Sequence[Tour], partners: Indices, *, within_routes: bool
    ) -> None:
        self._network, self._tours, self._partners = network, tours, partners
        gaps = self._gaps = InsertionPoints(network, tours)
        ending_at_clients = np.flatnonzero(gaps.after < len(network.clients))
        self._own = own = np.full(len(network.clients), -1)  # each job's gap is the one before it
        own[gaps.after[ending_at_clients]] = ending_at_clients
        self._before, self._after = gaps.before[own], gaps.after[own + 1]
        self._detours = network.detour_km(self._before, network.clients, self._after)
        self._is_free = (own >= 0) & (gaps.fee[own] < np.inf)
        self._may_leave = self._is_free & ~network.is_pinned

        empty = np.flatnonzero(np.take([not tour.nodes for tour in tours], gaps.tour))
        idle = np.broadcast_to(empty, (len(own), len(empty)))
        self._targets = np.hstack([own[partners], own[partners] + 1, idle])
        self.changes = np.hstack([self._moves(within_routes), self._swaps(within_routes)])
        itself = np.broadcast_to(np.arange(len(own))[:, np.newaxis], idle.shape)
        self.others = np.hstack([partners, partners, itself, partners])
        self.is_swap = np.arange(self.changes.shape[1]) >= self._targets.shape[1]

    @property
    def is_resequencing(self) -> NDArray[np.bool_]:
        trips = self._gaps.trip[np.hstack([self._targets, self._own[self._partners]])]
        return np.asarray(trips == self._gaps.trip[self._own, np.newaxis])

    def best_first(self, scores: Floats) -> Iterator[Move]:
        for index in ascending(scores):
            client, column = divmod(index, scores.shape[1])
            clients: tuple[int, ...]
            if not self.is_swap[column]:
                clients, changed = (
                    (client,),
                    self._moved(client, self._targets.item(client, column)),
                )
            else:
                other = self.others.item(index)
                clients, changed = (client, other), self._swapped(client, other)
            tidy = self._network.without_empty_trips
            tours = {n: tidy(self._tours[n].through(nodes)) for n, nodes in changed.items()}
            yield Move(index, clients, tours)

    def _moves(self, within_routes: bool) -> Floats:
        gaps, own, targets = self._gaps, self._own[:, np.newaxis], self._targets
        clients = np.arange(len(own))[:, np.newaxis]
        fees = [gaps.idle_fee(tour) if len(tour.nodes) == 1 else 0.0 for tour in self._tours]
        saved = gaps.rate[own] * self._detours[clients] + np.take(fees, gaps.tour[own])
        is_at_home = gaps.tour[targets] == gaps.tour[own]
        is_elsewhere = (
            within_routes & self._is_free[clients] & (targets != own) & (targets != own + 1)
        )
        is_allowed = np.where(is_at_home, is_elsewhere, self._may_leave[clients])
        has_room = gaps.room[targets] >= self._network.loads[clients]
        is_allowed &= has_room | (gaps.trip[targets] == gaps.trip[own])
        is_allowed[:, : 2 * self._partners.shape[1]] &= np.tile(self._own[self._partners] >= 0, 2)
        return np.where(is_allowed, gaps.cost(clients, targets) - saved, np.inf)

    def _swaps(self, within_routes: bool) -> Floats:
        gaps, own, loads = self._gaps, self._own, self._network.loads
        clients, others = np.arange(len(own))[:, np.newaxis], self._partners

        def taking_over(newcomer: Indices, leaver: Indices) -> Floats:
            detour = self._network.detour_km(self._before[leaver], newcomer, self._after[leaver])
            has_room = gaps.room[own][leaver] >= loads[newcomer] - loads[leaver]
            change = gaps.rate[own][leaver] * (detour - self._detours[leaver])
            return np.where(has_room & self._may_leave[leaver], change, np.inf)

        groups = (gaps.trip if within_routes else gaps.tour)[own]
        changes = taking_over(clients, others) + taking_over(others, clients)
        return np.where(groups[clients] != groups[others], changes, np.inf)

    def _moved(self, client: int, gap: int) -> dict[int, list[int]]:
        (giver, origin), (taker, target) = self._place(self._own[client]), self._place(gap)
        changed = {number: list(self._tours[number].nodes) for number in (giver, taker)}
        del changed[giver][origin]
        changed[taker].insert(target - (giver == taker and origin < target), client)
        return changed

    def _swapped(self, client: int, other: int) -> dict[int, list[int]]:
        places = self._place(self._own[client]), self._place(self._own[other])
        changed = {number: list(self._tours[number].nodes) for number, _ in places}
        for (number, position), newcomer in zip(places, (other, client), strict=True):
            changed[number][position] = newcomer
        return changed

    def _place(self, gap: int) -> tuple[int, int]:
        return self._gaps.tour.item(gap), self._gaps.position.item(gap)
