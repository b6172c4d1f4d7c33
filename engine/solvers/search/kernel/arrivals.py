"""How many of a route's stops must be reached at a barred time, whenever the van leaves.

The van may leave later, or have its break on another leg, where that makes its day no longer. Up to
64 delays are tried at once, one in each bit of a word.
"""

import math

import numpy as np

from engine.solvers.search.kernel.arrays import NONE, Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.timing import day_with_break, owes_break

_DELAYS = 63
_ALL, _NO_BITS, _ONE = np.uint64(2**_DELAYS - 1), np.uint64(0), np.uint64(1)
_LONGEST_DELAY_MIN = 620.0
_AS_SHORT_MIN = 1e-8
_MOST_COUNTED = 15


@compiled
def fewest_clashes(instance: Instance, solution: Solution, route: Struct) -> int:
    """The route's times must be fresh."""
    base, times, length = instance.bases[route.base], solution.times, route.minutes
    end, start_cap = times[route.last].ready, times[route.last].start_cap
    if base.break_min == 0 or not owes_break(base, end, max(route.worked, end - start_cap)):
        return _clashes(instance, solution, route, end - length, start_cap, NONE)

    fewest, node = _MOST_COUNTED, route.first
    while node != route.last and fewest > 0 and times[node].ready <= base.break_closes:
        here, node = times[node], solution.links[node].next
        own_length, end, start_cap = day_with_break(base, route, here, times[node])
        if own_length <= length + _AS_SHORT_MIN:
            fewest = min(fewest, _clashes(instance, solution, route, end - length, start_cap, node))
    return fewest


@compiled
def _clashes(
    instance: Instance,
    solution: Solution,
    route: Struct,
    start: float,
    start_cap: float,
    break_before: int,
) -> int:
    base, links, times = instance.bases[route.base], solution.links, solution.times
    slack = min(_LONGEST_DELAY_MIN, max(0.0, start_cap - start))
    per_min = (_DELAYS - 1) / max(slack, 1e-9)
    allowed = _ALL
    if base.break_min > 0 and break_before == NONE:
        owed_until = base.break_closes - start
        allowed = _ONE | (
            _ALL & ~_between(owed_until - route.minutes - 1e-3, owed_until + 1e-3, per_min)
        )

    # Each delay's count of clashes, as four binary digits.
    ones = twos = fours = eights = _NO_BITS
    node, now, worked = route.first, start, 0.0
    while node != route.last:
        here = times[node]
        now += here.worked_before - worked
        if node == break_before:
            now = max(now, base.break_opens) + base.break_min
        now, worked, carry = max(now, here.opens), here.worked_before, _NO_BITS
        barred = instance.barred[links[node].call]
        for index in range(len(barred)):
            if barred[index, 0] >= now + slack:
                break
            if barred[index, 1] > now:
                carry |= _between(barred[index, 0] - now, barred[index, 1] - now, per_min)
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, node = eights | carry, links[node].next

    fewest = 0
    for digit in (eights, fours, twos, ones):
        without = allowed & ~digit
        fewest, allowed = 2 * fewest + (without == _NO_BITS), without if without else allowed
    return fewest


@inlined
def _between(first_min: float, last_min: float, per_min: float) -> np.uint64:
    """The delays strictly between the two."""
    first = math.floor(min(max(first_min * per_min, -1.0), _DELAYS - 1.0)) + 1
    end = math.ceil(min(max(last_min * per_min, 0.0), float(_DELAYS)))
    return ((_ONE << np.uint64(end)) - _ONE) & ~((_ONE << np.uint64(first)) - _ONE)
