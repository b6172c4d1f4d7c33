"""The constraints that every arc model starts from: Mızrak Özfırat's (6.2b) to (6.2e), by van."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from engine.base.array_types import Floats, Indices
from engine.model.site import MAIN
from engine.solvers.exact.arcs import LIMIT_FACTOR, Arcs, Mask
from engine.solvers.integer_program import Constraints, stacked


def routing_rows(arcs: Arcs) -> Constraints:
    """The visit, flow conservation, fleet, stock, duration and km constraints, over all arcs."""
    limits = [*_fleet(arcs), *_stocks(arcs), *_duration_and_km(arcs)]
    return stacked([_visits(arcs), _continuity(arcs), *limits])


def summed(rows: Indices, values: Floats | Mask, row_count: int) -> sparse.csr_array:
    """A sparse matrix with a column for each value, which is put in the row given by `rows`.

    A value whose row is `row_count` or more, such as the depot's, is left out.
    """
    columns = np.flatnonzero((rows < row_count) & (values != 0))
    entries = np.asarray(values[columns], float), (rows[columns], columns)
    return sparse.csr_array(entries, shape=(row_count, len(values)))


def _visits(arcs: Arcs) -> Constraints:
    """Each stop is entered once, or at least once if it may be split."""
    entering = summed(arcs.head, np.ones(len(arcs)), arcs.depot)
    return Constraints.of(entering, 1, np.where(arcs.may_split[:-1], math.inf, 1))


def _continuity(arcs: Arcs) -> Constraints:
    """The van that reaches a stop leaves it."""
    vans, ones = len(arcs.vans), np.ones(len(arcs))
    entering, leaving = (
        summed(end * vans + arcs.van, ones, arcs.depot * vans) for end in (arcs.head, arcs.tail)
    )
    return Constraints.of(entering - leaving, 0, 0)


def _fleet(arcs: Arcs) -> Iterator[Constraints]:
    """No more vans of a type leave their depots than are free."""
    for vehicle in arcs.network.problem.fleet:
        if vehicle.count is not None:
            is_of_type = np.array([van.vehicle is vehicle for van in arcs.vans])[arcs.van]
            yield Constraints.of(
                [is_of_type & arcs.is_start], 0, arcs.spare_vehicles.spare(vehicle)
            )


def _stocks(arcs: Arcs) -> Iterator[Constraints]:
    """With no reloading, the vans of a depot deliver no more than its stock."""
    cash = (arcs.loads[0] * ~arcs.may_split)[arcs.head]
    unit = cash.max(initial=0)  # cash amounts would dwarf the solver's tolerances
    for depot in arcs.network.problem.limited_sources if unit and not arcs.network.reloads else ():
        is_its = np.array([arcs.network.site(van.start) is depot for van in arcs.vans])[arcs.van]
        yield Constraints.of([cash * is_its / unit], 0, depot.supply_in(MAIN) * LIMIT_FACTOR / unit)


def _duration_and_km(arcs: Arcs) -> Iterator[Constraints]:
    """All vans of a kind together work no longer, and drive no further, than they may."""
    for number, van in enumerate(arcs.vans):
        limits = (
            (arcs.elapsed_min, arcs.longest_day_min(van)),
            (arcs.km, van.vehicle.max_km * LIMIT_FACTOR),
        )
        for use, limit in limits:
            if limit < math.inf:
                yield Constraints.of(
                    [(use - limit * arcs.is_start) * (arcs.van == number)], -math.inf, 0
                )
