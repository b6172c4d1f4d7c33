"""Nearest-neighbour lists, and memory layouts that keep near sites together."""

from collections.abc import Sequence

import numpy as np

from engine.solvers.orders import Order
from engine.solvers.search.kernel.arrays import Array

_ROWS_PER_BLOCK = 256
_CELL_SIZE = 8


def in_map_order(orders: Sequence[Order]) -> list[Order]:
    """Sorts orders by recursive bisection of the map, so that near ones are near in memory."""
    points = np.array([(order.site.x, order.site.y) for order in orders]).reshape(-1, 2)

    def halved(indices: Array) -> list[int]:
        if len(indices) <= _CELL_SIZE:
            return list(indices.tolist())
        axis = np.ptp(points[indices], axis=0).argmax()
        along = indices[np.argsort(points[indices, axis], kind="stable")]
        return halved(along[: len(along) // 2]) + halved(along[len(along) // 2 :])

    return [orders[index] for index in halved(np.arange(len(orders)))]


def transposed(matrix: Array) -> Array:
    """A contiguous transpose, or the matrix itself if it is symmetric, which saves memory."""
    blocks = [slice(at, at + _ROWS_PER_BLOCK) for at in range(0, len(matrix), _ROWS_PER_BLOCK)]
    is_symmetric = all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T)
        for index, rows in enumerate(blocks)
        for columns in blocks[index:]
    )
    return matrix if is_symmetric else np.ascontiguousarray(matrix.T)


def nearest(
    km: Array,
    km_to: Array,
    origins: Array,
    targets: Array,
    most: int,
    *,
    itself_first: bool = False,
) -> Array:
    """For each origin, the positions in `targets` of the `most` nearest, by round-trip km."""
    count = min(most, len(targets))
    found = np.empty((len(origins), count), np.int32)
    for first in range(0, len(origins) if count else 0, _ROWS_PER_BLOCK):
        rows = origins[first : first + _ROWS_PER_BLOCK]
        trips = (km[rows] if km_to is km else km[rows] + km_to[rows]).take(targets, axis=1)
        if itself_first:
            trips[np.arange(len(rows)), first + np.arange(len(rows))] = -1
        few = np.sort(np.argpartition(trips, count - 1, axis=1)[:, :count], axis=1)
        ranks = np.argsort(np.take_along_axis(trips, few, axis=1), axis=1, kind="stable")
        found[first : first + len(rows)] = np.take_along_axis(few, ranks, axis=1)
    return found
