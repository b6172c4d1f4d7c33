"""Tabu search with reloads at branches: Koç, Erbaş and Özceylan (2018), section 3.

Stops are inserted one at a time. Then the best resequencing, move or swap is made, even if it costs
more, and the stops that it moved are tabu for a while. The paper runs a commercial package and
prints no settings, so the tenure and the penalty on much-repeated moves are ours.
"""

import math
import random
from collections.abc import Iterator

import numpy as np

from engine.base.array_types import Floats
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.classic.construction import Construction
from engine.solvers.classic.enhanced_two_opt import enhanced_two_opt
from engine.solvers.classic.insertion_points import LEAST_GAIN
from engine.solvers.classic.neighbourhood import Neighbourhood, nearest_clients
from engine.solvers.classic.network import Tour
from engine.solvers.method import Run

_NEIGHBOURS = 25
_REPORT_EVERY_S = 0.25
_RETRY_UNSERVED_EVERY = 20
# A resequencing that gains nothing is so cheap that it would stall the search.
_RESEQUENCING_PENALTY_LEGS = 10


def solve(problem: Problem, run: Run) -> Plan:
    construction = Construction(problem)
    network, best = construction.network, construction.build(None)
    run.finish_stage("Insertion", network.plan(best))
    search = _TabuSearch(construction, best, run)
    best_rank = construction.rank(best)
    reported_s = 0.0
    while best and run.fraction(search.iteration) < 1 and not run.should_stop():
        if not search.step(best_rank[1]):
            break
        if (rank := construction.rank(search.tours)) < best_rank:
            best, best_rank = search.tours, rank
        if run.elapsed_s - reported_s > _REPORT_EVERY_S:
            reported_s = run.elapsed_s
            run.report(run.fraction(search.iteration), network.plan(best))
    run.finish_stage("Resequence, move and swap", network.plan(best))
    return network.plan(best)


class _TabuSearch:
    """The state of a tabu search: the current tours, the tabu list and the move frequencies."""

    def __init__(self, construction: Construction, tours: list[Tour], run: Run) -> None:
        self._construction, self._checker, self._run = construction, construction.checker, run
        network = self._network = construction.network
        self.tours, self.iteration = tours, 0
        self._neighbours, self._rng = nearest_clients(network, _NEIGHBOURS), random.Random(run.seed)
        self._tenure = min(int(run.parameters["tenure"]), len(network.clients) // 3)
        self._tabu_until = np.zeros(len(network.clients))
        # How often each client has been moved next to each other one, or swapped with it.
        self._move_counts = np.zeros((len(network.clients),) * 2, np.int32)
        km = sum(
            network.km(t.path[:-1], t.path[1:]).sum() * t.van.vehicle.cost_per_km for t in tours
        )
        self._mean_leg_cost = km / max(1, len(network.clients))

    def step(self, best_cost: float) -> bool:
        """Makes the best admissible move, if any. Returns whether there is anything left to try."""
        self.iteration += 1
        idle = self._construction.spare_vehicles.after(self.tours).largest_first()
        checker, tours = self._checker, [*self.tours, *map(Tour, idle)]
        neighbourhood = Neighbourhood(self._network, tours, self._neighbours, within_routes=True)
        for move in neighbourhood.best_first(self._scores(neighbourhood, best_cost)):
            moved = (move.tours.get(number, tour) for number, tour in enumerate(tours))
            if all(map(checker.fits, move.tours.values())) and checker.stocks.cover(moved):
                self._move_counts[move.clients[0], neighbourhood.others.item(move.cell)] += 1
                tenure = self._rng.randint(
                    math.ceil(self._tenure / 2), math.ceil(self._tenure * 1.5)
                )
                self._tabu_until[list(move.clients)] = self.iteration + 1 + tenure
                self._apply(tours, move.tours)
                return True
        return bool((self._tabu_until > self.iteration).any())

    def _scores(self, neighbourhood: Neighbourhood, best_cost: float) -> Floats:
        """Each move's change in cost, plus a penalty if it gains nothing. Infinite if it is tabu.

        By aspiration, a tabu move is allowed if it beats the best plan so far.
        """
        changes = neighbourhood.changes
        clients = np.arange(len(neighbourhood.changes))[:, np.newaxis]
        is_tabu_client = self._tabu_until > self.iteration
        is_tabu = is_tabu_client[clients] | (
            neighbourhood.is_swap & is_tabu_client[neighbourhood.others]
        )
        beats_incumbent = self._checker.total(self.tours) + changes < best_cost * (1 - LEAST_GAIN)
        frequency = self._move_counts[clients, neighbourhood.others] / math.sqrt(
            1 + self.iteration / len(clients)
        )
        penalties = self._mean_leg_cost * (
            frequency + _RESEQUENCING_PENALTY_LEGS * neighbourhood.is_resequencing
        )
        scores = changes + np.where(changes > -LEAST_GAIN, penalties, 0)
        return np.where(is_tabu & ~beats_incumbent, np.inf, scores)

    def _apply(self, tours: list[Tour], changed: dict[int, Tour]) -> None:
        """Applies a move, and replaces each changed tour by its cheapest variant.

        At intervals it also tries to insert the unserved clients, and runs 2-opt.
        """
        for number, tour in changed.items():
            tours[number] = tour
        for number in changed:
            others = [tour for n, tour in enumerate(tours) if tour.nodes and n != number]
            fitting = filter(self._checker.fits, self._variants(tours[number], others))
            options = (tour for tour in fitting if self._checker.stocks.cover([*others, tour]))
            tours[number] = min([tours[number], *options], key=self._checker.cost)
        self.tours = [tour for tour in tours if tour.nodes]
        if self.iteration % _RETRY_UNSERVED_EVERY == 0:
            construction = self._construction
            missing = [
                client
                for client in construction.missing(self.tours)
                if not construction.is_partial_delivery(client)
            ]
            self.tours = enhanced_two_opt(
                self._checker, construction.with_inserted(self.tours, missing), self._run
            )

    def _variants(self, tour: Tour, others: list[Tour]) -> Iterator[Tour]:
        """The same stops on another van, or with a reload dropped or moved to the nearest site."""
        vans = self._construction.spare_vehicles.after(others).largest_first()
        yield from (Tour(van, tour.nodes) for van in vans if van is not tour.van)
        nodes, path, reloads = tour.nodes, tour.path, self._network.reloads
        for at in (at for at, node in enumerate(nodes) if node in reloads):
            yield tour.through((*nodes[:at], *nodes[at + 1 :]))
            for nearest in self._network.nearest_reloads(path[at], path[at + 2]):
                yield tour.through((*nodes[:at], nearest, *nodes[at + 1 :]))
