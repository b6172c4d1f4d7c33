"""Random numbers from a state of the thread's own, so that a seed repeats exactly."""

import numpy as np

from engine.solvers.search.kernel.arrays import Struct
from engine.solvers.search.kernel.jit import inlined

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_LOW_BITS = np.uint64(11)


@inlined
def uniform(state: Struct) -> float:
    """A random number in [0, 1): the high bits of Knuth's 64-bit congruential generator."""
    state.rng = state.rng * _MULTIPLIER + _INCREMENT
    return float(np.int64(state.rng >> _LOW_BITS)) * 2.0**-53


@inlined
def random_below(state: Struct, limit: float) -> int:
    """A random whole number, from 0 and below `limit`."""
    return int(uniform(state) * limit)


@inlined
def new_stamp(state: Struct) -> int:
    """A number that no `marks` array holds yet."""
    state.stamp += 1
    return int(state.stamp)
