"""Finds the changes to a path that keep its length, all at once with numpy.

`km[i, j]` is the distance from the path's i-th visit to its j-th, and may differ by direction. Each
function lists first the changes that reach furthest along the path, since those matter most.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.solvers.safety.risk import NOISE


class Segment(NamedTuple):
    """The visits from `first` up to but not including `end`. An empty one is a gap to move into."""

    first: int
    end: int
    is_reversed: bool = False

    @property
    def cuts(self) -> tuple[int, int]:
        """The visits before which the path is cut to take it out."""
        return self.first, self.end

    def of(self, path: tuple[int, ...]) -> tuple[int, ...]:
        return path[self.first : self.end][:: -1 if self.is_reversed else 1]


def free_reversals(km: Floats) -> Iterator[Segment]:
    """The segments that are as long in reverse. The path's two ends stay."""
    ahead, back = _km_so_far(km)
    first, last = np.array(np.triu_indices(len(km) - 2, 1)) + 1
    now = ahead[last + 1] - ahead[first - 1]
    turned = km[first - 1, last] + back[last] - back[first] + km[first, last + 1]
    free = np.flatnonzero(np.abs(turned - now) <= NOISE * ahead[-1])
    for index in _longest_first(free, (ahead[last] - ahead[first])[free]):
        yield Segment(int(first[index]), int(last[index]) + 1, is_reversed=True)


def free_swaps(
    km: Floats, rates: Floats, ones: list[Segment], others: list[Segment]
) -> Iterator[tuple[Segment, Segment]]:
    """The pairs of one of `ones` and a later one of `others` that change places at no cost.

    A swap with a gap is a relocation. `rates[i]` is the cost of a km for the i-th visit's vehicle.
    """
    ahead, back = _km_so_far(km)

    def extra_cost(slots: Indices, fillings: Indices) -> Floats:
        """For each slot, a row of what it adds to the cost to have each filling there instead."""
        before, after = slots[0, :, np.newaxis] - 1, slots[1, :, np.newaxis]
        first, end, is_reversed = fillings
        last = end - 1
        head, tail = np.where(is_reversed, last, first), np.where(is_reversed, first, last)
        inner = np.where(is_reversed, back[last] - back[first], ahead[last] - ahead[first])
        filled = km[before[:, 0]][:, head] + inner + km.T[after[:, 0]][:, tail]
        filled[:, first == end] = km[before, after]
        extra: Floats = rates[after] * (filled - (ahead[after] - ahead[before]))
        return extra

    left, right = np.array(ones, np.intp).T, np.array(others, np.intp).T
    extra = extra_cost(left, right)
    change = extra + (extra if ones is others else extra_cost(right, left)).T
    one, other = np.nonzero(np.abs(change) <= NOISE * ahead[-1] * rates.max())
    moved = (left[1] - left[0])[one] + (right[1] - right[0])[other]
    apart = np.flatnonzero((left[1, one] < right[0, other]) & (moved > 0))
    reach = ahead[right[1, other[apart]] - 1] - ahead[left[0, one[apart]]]
    for index in _longest_first(apart, reach):
        yield ones[one[index]], others[other[index]]


def free_detours(legs: Floats, there: Floats, onward: Floats) -> Iterable[tuple[int, int]]:
    """The legs that pass a site, with that site. `there` and `onward` have a row for each leg."""
    is_free = np.abs(there + onward - legs[:, np.newaxis]) <= NOISE * legs.sum()
    return ((leg, site) for leg, site in np.argwhere(is_free).tolist())


def _km_so_far(km: Floats) -> tuple[Floats, Floats]:
    """The km from the path's start to each visit, and the same with every leg driven backwards."""
    sums = np.zeros((2, len(km)))
    np.cumsum((km.diagonal(1), km.diagonal(-1)), axis=1, out=sums[:, 1:])
    return sums[0], sums[1]


def _longest_first(indices: Indices, lengths: Floats) -> Indices:
    return indices[np.argsort(-lengths, kind="stable")]
