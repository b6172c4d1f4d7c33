"""Cuts: inequalities that every plan keeps, and that a solution of a relaxed model may violate.

Mızrak Özfırat (2008) also forbids the reverse of each route that she rejects. With windows, or legs
that differ by direction, the reverse may be the optimum, so these cuts never do.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.solvers.exact.arcs import Arcs
from engine.solvers.integer_program import Constraints

CutKind = Literal["subtour", "capacity", "window", "overtime", "other"]


class Cut(Protocol):
    """An inequality: its coefficients, times the arcs' values, add up to at least `least`.

    `coefficients` gives them for the arcs whose indices are in `among`.
    """

    @property
    def kind(self) -> CutKind: ...

    @property
    def least(self) -> float: ...

    def coefficients(self, arcs: Arcs, among: Indices) -> Floats: ...


@dataclass(frozen=True)
class EntryCut:
    """A subtour or capacity cut: enough trips enter a set of stops, each weighted by its van."""

    kind: CutKind
    stops: frozenset[int]
    least: float
    weights: tuple[float, ...]

    def coefficients(self, arcs: Arcs, among: Indices) -> Floats:
        inside = np.zeros(arcs.depot + 1, bool)
        inside[list(self.stops)] = True
        stays = inside[arcs.tail[among]] & (arcs.is_direct[among] | (self.kind == "subtour"))
        return np.asarray(
            (inside[arcs.head[among]] & ~stays) * np.take(self.weights, arcs.van[among])
        )


@dataclass(frozen=True)
class TournamentCut:
    """An infeasible-path cut: no van serves these stops straight after each other.

    All forward arcs among them count, since only that very path can use as many as it has.
    """

    kind: CutKind
    stops: tuple[int, ...]

    @property
    def least(self) -> float:
        return 2 - len(self.stops)

    def coefficients(self, arcs: Arcs, among: Indices) -> Floats:
        place = np.full(arcs.depot + 1, np.nan)
        place[list(self.stops)] = range(len(self.stops))
        is_forward = place[arcs.tail[among]] < place[arcs.head[among]]
        return np.where(is_forward & arcs.is_direct[among], -1.0, 0.0)


@dataclass(frozen=True)
class RouteCut:
    """A no-good cut: not all the arcs of a route, or a plan, that breaks a rule are used."""

    kind: CutKind
    path: tuple[int, ...]

    @property
    def least(self) -> float:
        return 1 - len(self.path)

    def coefficients(self, arcs: Arcs, among: Indices) -> Floats:
        return np.where(np.isin(among, self.path), -1.0, 0.0)


def rows_of(cuts: Sequence[Cut], arcs: Arcs, among: Indices) -> Constraints:
    """The cuts as constraints, with a column for each arc in `among`."""
    matrix = np.array([cut.coefficients(arcs, among) for cut in cuts], float)
    return Constraints.of(
        matrix.reshape(len(cuts), len(among)), [cut.least for cut in cuts], math.inf
    )


def entry_cuts(arcs: Arcs, stops: frozenset[int]) -> Iterator[EntryCut]:
    """The cuts on the trips that enter a set of stops and, in a mixed fleet, on their capacity."""
    totals, plain = arcs.loads[:, list(stops)].sum(axis=1), (1.0,) * len(arcs.vans)
    trips = float(trips_needed(arcs, totals[:, np.newaxis])[0])
    yield EntryCut("subtour", stops, 1, plain)
    if trips > 1:
        yield EntryCut("capacity", stops, trips, plain)
    for total, capacities in zip(totals, arcs.capacities, strict=True):
        sizes = np.minimum(capacities, total)
        if 0 < sizes.min() < sizes.max():
            yield EntryCut("capacity", stops, total / sizes.max(), tuple(sizes / sizes.max()))
            for unit in np.unique(sizes)[:-1]:
                least = math.ceil(total / unit - 1e-7)
                yield EntryCut("capacity", stops, least, tuple(np.ceil(sizes / unit)))


def trips_needed(arcs: Arcs, totals: Floats) -> Floats:
    """The fewest trips that carry each column of loads, on the largest vans that the fleet has."""
    needed = np.ones(totals.shape[1])
    for loads, capacities in zip(totals, arcs.capacities, strict=True):
        sizes = {van.vehicle: size for van, size in zip(arcs.vans, capacities, strict=True) if size}
        trips, left = np.zeros(len(loads)), loads - 1e-7
        for vehicle in sorted(sizes, key=sizes.__getitem__, reverse=True):
            spare = math.inf if arcs.network.reloads else arcs.spare_vehicles.spare(vehicle)
            size = min(sizes[vehicle], loads.max() + 1)
            taken = np.minimum(np.ceil(np.maximum(left, 0) / size), spare)
            trips, left = trips + taken, left - taken * size
        needed = np.maximum(needed, trips)
    return np.asarray(needed, float)
