"""Filling the kernel's structured arrays, with margins for floating-point noise.

The margins are well inside the evaluator's own.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.solvers.search.kernel.arrays import Array

TIME_MARGIN = 1e-7

FieldValues = dict[str, Any]


def with_margin(limit: float) -> float:
    return limit * (1 + 4e-13) + 2e-8


def records(dtype: np.dtype[Any], rows: Sequence[FieldValues]) -> Array:
    """A structured array of the rows. A field that a row lacks is 0, and an unknown one raises."""
    array = np.zeros(len(rows), dtype)
    for name in {name for row in rows for name in row}:
        array[name] = [row.get(name, 0) for row in rows]
    return array
